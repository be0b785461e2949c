using PoseGraph.Linear;
using PoseGraph.Model;
using PoseGraph.Solving;

namespace PoseGraph.Benchmarks;

/// <summary>Grid worlds of 100,000 and a million poses: the race, and how each phase grows.</summary>
internal static class Scale
{
    public static void Run(Bench bench)
    {
        Bench.Head(["Poses", .. Duel.Titles, "Our cost", "Over g2o's", "Target"]);
        Dictionary<string, double> small = Measure(bench, 100_000, iterations: 3, needed: 8, rounds: 3);
        Dictionary<string, double> large = Measure(bench, 1_000_000, iterations: 4, needed: 10, rounds: 0);
        Console.WriteLine();
        Bench.Head("From 100,000 poses to a million", "Growth");
        foreach (string measure in small.Keys)
        {
            Bench.Row(measure, $"{large[measure] / small[measure]:F1}×");
        }
    }

    private static Dictionary<string, double> Measure(Bench bench, int poses, int iterations, double needed, int rounds)
    {
        string path = bench.GridWorld(poses);
        var duel = new Duel(bench, path, $"-guess -i {iterations} -solver gn_fix3_2", rounds);
        bool isLean = 2 * duel.Ours.Megabytes <= duel.Theirs.Megabytes;
        Bench.Row(
        [
            $"{poses:N0}",
            .. duel.Cells,
            $"{duel.OurCost:F2}",
            bench.Excess(duel.OurCost, duel.TheirCost, 1e-6),
            $"{needed}× {Bench.Verdict(duel.Ratio >= needed)}, half the memory {Bench.Verdict(isLean)}",
        ]);

        Graph graph = Bench.Read(path);
        var problem = Problem.Of(graph, new ProblemStructure(graph, Environment.ProcessorCount));
        BlockLayout layout = problem.Structure.Layout;
        (State state, double[] gradient, BlockMatrix matrix) =
            (new(graph.Vertices), new double[layout.Size], new(layout));
        return new Dictionary<string, double>
        {
            ["Edges"] = graph.EdgeCount,
            ["Reading"] = (double)duel.Phases["read"]!,
            ["Writing"] = (double)duel.Phases["write"]!,
            ["Linearising"] = Bench.Fastest(() => problem.Linearize(state, gradient, matrix, curvature: 0)),
            ["The factor's operations"] = layout.Symbolic.Operations,
            ["Solving"] = (double)duel.Phases["solve"]!,
        };
    }
}
