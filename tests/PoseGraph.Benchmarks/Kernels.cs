using System.Numerics;
using System.Runtime.CompilerServices;
using PoseGraph.Input;
using PoseGraph.IO.Graphs;
using PoseGraph.Linear;
using PoseGraph.Model;
using PoseGraph.Solving;

namespace PoseGraph.Benchmarks;

/// <summary>
/// The inner loops on one thread: the parser, the ordering, the edge passes, the factorization and the solve.
/// </summary>
internal static class Kernels
{
    private const int PeakRounds = 2_000_000;

    public static void Run(Bench bench)
    {
        Console.WriteLine("The target for torus3D.g2o is half of one core's FMA peak.\n");
        Bench.Head(
            "Graph", "Parser", "Analysis", "Gradient", "Linearisation", "Factorization", "GFLOP/s", "Of peak", "Solve");
        string[] names = ["2d/intel", "2d/city10000", "3d/parking-garage", "3d/sphere2500", "3d/torus3D"];
        foreach (string name in names)
        {
            Measure(Bench.Data($"data/{name}.g2o"));
        }
    }

    private static void Measure(string path)
    {
        byte[] text = File.ReadAllBytes(path);
        Graph graph = Bench.Read(path);
        var problem = Problem.Of(graph, new ProblemStructure(graph));
        BlockLayout layout = problem.Structure.Layout;
        (State state, double[] gradient, BlockMatrix matrix) =
            (new(graph.Vertices), new double[layout.Size], new(layout));
        var factor = new SparseCholesky(layout);
        double parsing = Bench.Fastest(() => GraphReader.Read(text, path, new ReadOptions(), new Diagnostics()));
        double evaluating = Bench.Fastest(() => problem.Evaluate(state, gradient));
        double linearizing = Bench.Fastest(() => problem.Linearize(state, gradient, matrix, curvature: 0));

        // A virtual core may be shared with another guest for seconds on end, so these two get a long while together.
        double[] times = Bench.Fastest(
            10,
            () => _ = factor.Factorize(matrix) ? 0 : throw new InvalidOperationException($"{path} is singular."),
            () => MultiplyAdds());
        (double factorizing, double peak) = (times[0], PeakRounds * 12 * 2.0 * Vector<double>.Count / times[1]);
        var step = new double[layout.Size];
        double solving = Bench.Fastest(() =>
        {
            gradient.CopyTo(step, 0);
            factor.Solve(step);
        });

        // Only the operations that the ordering needs count, not those spent on stored zeros.
        double rate = layout.Symbolic.ScalarOperations(graph.Relative.ResidualSize) / factorizing;
        Bench.Row(
            Path.GetFileName(path),
            $"{text.Length / parsing / 1e6:F0} MB/s",
            Duel.Time(Bench.Fastest(() => _ = new ProblemStructure(graph))),
            $"{1e9 * evaluating / graph.EdgeCount:F0} ns an edge",
            $"{1e9 * linearizing / graph.EdgeCount:F0} ns an edge",
            Duel.Time(factorizing),
            $"{rate / 1e9:F1}",
            $"{100 * rate / peak:F0}% of {peak / 1e9:F1}",
            $"{1e3 * solving:F2} ms");
    }

    /// <summary>Twelve independent chains in registers keep both FMA units full.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Vector<double> MultiplyAdds()
    {
        Vector<double> scale = new(1e-9 * Environment.ProcessorCount);
        Vector<double> sum0 = scale, sum1 = sum0 + scale, sum2 = sum1 + scale, sum3 = sum2 + scale;
        Vector<double> sum4 = sum3 + scale, sum5 = sum4 + scale, sum6 = sum5 + scale, sum7 = sum6 + scale;
        Vector<double> sum8 = sum7 + scale, sum9 = sum8 + scale, sum10 = sum9 + scale, sum11 = sum10 + scale;
        for (int round = 0; round < PeakRounds; round++)
        {
            (sum0, sum1, sum2, sum3) = (Step(sum0, scale), Step(sum1, scale), Step(sum2, scale), Step(sum3, scale));
            (sum4, sum5, sum6, sum7) = (Step(sum4, scale), Step(sum5, scale), Step(sum6, scale), Step(sum7, scale));
            (sum8, sum9, sum10, sum11) = (Step(sum8, scale), Step(sum9, scale), Step(sum10, scale), Step(sum11, scale));
        }

        return sum0 + sum1 + sum2 + sum3 + sum4 + sum5 + sum6 + sum7 + sum8 + sum9 + sum10 + sum11;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Step(Vector<double> sum, Vector<double> scale) =>
        Vector.MultiplyAddEstimate(sum, scale, scale);
}
