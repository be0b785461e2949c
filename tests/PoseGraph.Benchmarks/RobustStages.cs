using PoseGraph.Model;
using PoseGraph.Robust;
using PoseGraph.Solving;
using PoseGraph.Workflows.Generation;

namespace PoseGraph.Benchmarks;

/// <summary>Switches each stage of <c>--robust</c> off in turn, on graphs whose wrong edges are known.</summary>
internal static class RobustStages
{
    private static readonly SolverOptions Options = new() { Threads = 1 };

    public static void Run(Bench _)
    {
        Case[] cases = [.. Cases()];
        Console.WriteLine($"{cases.Length} graphs, with {cases.Sum(each => each.Wrong.Length):N0} wrong edges\n");
        Bench.Head("Without", "Graphs changed", "Wrong edges kept", "Right edges rejected", "Time", "Most changed");
        (int[][] whole, double seconds) = Select(cases, Stages.All);
        foreach (Stages stage in Enum.GetValues<Stages>().Where(stage => stage != Stages.All))
        {
            (int[][] rejected, double own) =
                stage == Stages.None ? (whole, seconds) : Select(cases, Stages.All & ~stage);
            string[] changed =
                [.. cases.Where((_, index) => !rejected[index].SequenceEqual(whole[index])).Select(each => each.Name)];
            Bench.Row(
                $"{stage}",
                $"{changed.Length}",
                $"{cases.Zip(rejected).Sum(pair => pair.First.Wrong.Except(pair.Second).Count())}",
                $"{cases.Zip(rejected).Sum(pair => pair.Second.Except(pair.First.Wrong).Count())}",
                $"{own / seconds:F2}×",
                string.Join(
                    ", ", changed.CountBy(name => name).OrderBy(name => -name.Value).Take(3).Select(name => name.Key)));
        }
    }

    /// <summary>Gives the pose-to-pose edges that each case rejects, and the processor time of them all.</summary>
    private static (int[][] Rejected, double Seconds) Select(Case[] cases, Stages stages)
    {
        TimeSpan start = Environment.CpuUsage.TotalTime;
        int[][] rejected = Array.ConvertAll(cases, each => RejectedOf(each.Graph, stages));
        return (rejected, (Environment.CpuUsage.TotalTime - start).TotalSeconds);
    }

    private static int[] RejectedOf(Graph graph, Stages stages) =>
        [.. EdgeSelection.Of(graph, Options, stages).Mask.Excluded.Where(index => index.Set == 0)
            .Select(index => index.Edge)];

    private static IEnumerable<Case> Cases() =>
    [
        .. Appended("2d/MIT.g2o", "50% false", 15, (graph, seed) => Spoiling.WithFalseLoops(graph, 0.5, seed)),
        .. Appended("2d/MIT.g2o", "90% false", 5, (graph, seed) => Spoiling.WithFalseLoops(graph, 0.9, seed)),
        .. Appended("2d/CSAIL.g2o", "95% false", 3, (graph, seed) => Spoiling.WithFalseLoops(graph, 0.95, seed)),
        .. Appended("2d/intel.g2o", "80% false", 2, (graph, seed) => Spoiling.WithFalseLoops(graph, 0.8, seed)),
        .. Appended("course/INTEL.txt", "20% false", 2, (graph, seed) => Spoiling.WithFalseLoops(graph, 0.2, seed)),
        .. Appended("2d/MIT.g2o", "aliased", 10, (graph, seed) => Spoiling.WithAliasedRuns(graph, 2, seed)),
        .. Appended("2d/CSAIL.g2o", "aliased", 4, (graph, seed) => Spoiling.WithAliasedRuns(graph, 6, seed)),
        .. ((string[])["2d/input_INTEL.g2o", "2d/kitti_00.g2o", "toro/FR079.g2o", "course/MIT.txt",
            "frontends/g2o_pos_eval_graph.g2o"])
            .Select(file => new Case(Path.GetFileName(file), Read(file), [])),
        .. Enumerable.Range(1, 3).Select(seed => Spoiling.WithWrongOdometry(Read("2d/intel.g2o"), 3, seed))
            .Select(spoiled => new Case("intel.g2o wrong odometry", spoiled.Graph, spoiled.Wrong)),
        .. ((string[])["2d/intel.g2o", "2d/CSAIL.g2o", "course/INTEL.txt"]).Select(Read)
            .SelectMany(graph => Enumerable.Range(1, 4).Select(seed => Spoiling.AsTwoRuns(graph, seed)))
            .Select(graph => new Case("two runs", graph, [graph.Relative.Count - 1])),
        .. Generated("noisy", 10, new() { Poses = 400, Sigma = [0.1, 0.1, 0.1], LoopRate = 0.1, FalseLoops = 40 }),
        .. Generated("sparse", 20, new() { Poses = 300, Sigma = [0.05, 0.05, 0.02], LoopRate = 0.04, FalseLoops = 6 }),
        .. Generated("drifting", 5, new() { Poses = 3000, Sigma = [0.02, 0.02, 0.1], LoopRate = 0.1 }),
        .. Generated("tiny", 50, new() { Poses = 120, LoopRate = 0.1 }),
        .. Generated("3D", 2, new(World.Garage) { Poses = 300, FalseLoops = 150 }),
    ];

    private static Graph Read(string file) => Bench.Read(Bench.Data($"data/{file}"));

    private static IEnumerable<Case> Appended(string file, string fault, int seeds, Func<Graph, int, Graph> spoil)
    {
        Graph clean = Read(file);
        int count = clean.Relative.Count;
        return Enumerable.Range(1, seeds).Select(seed => spoil(clean, seed)).Select(graph =>
            new Case($"{Path.GetFileName(file)} {fault}", graph,
                [.. Enumerable.Range(count, graph.Relative.Count - count)]));
    }

    private static IEnumerable<Case> Generated(string name, int seeds, GeneratorOptions options) =>
        Enumerable.Range(1, seeds)
        .Select(seed => GraphGenerator.Generate(options with { Seed = seed }))
        .Select(made => new Case(name, made.Graph, made.FalseLoops));

    private sealed record Case(string Name, Graph Graph, int[] Wrong);
}
