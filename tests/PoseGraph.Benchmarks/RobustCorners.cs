using System.Globalization;
using PoseGraph.Geometry;

namespace PoseGraph.Benchmarks;

/// <summary>How <c>--robust</c> and <c>check</c> grow with a graph, beside a plain <c>optimize</c> of it.</summary>
internal static class RobustCorners
{
    /// <summary>A command grows like the solve if its ratio to it rises by at most this factor.</summary>
    private const double MostRise = 1.5;

    public static void Run(Bench bench)
    {
        Bench.Head("Command", "Graph", "Over optimize", "At ten times the poses", "Target");
        (string Small, string Large) grids = (bench.GridWorld(10_000), bench.GridWorld(100_000));
        (string Small, string Large) buildings = (Building(bench, 30_000), Building(bench, 300_000));
        string[] robust = ["optimize", "--robust", .. Quiet(bench)];
        Compare(bench, "--robust", "Grid world of 10,000", grids, robust);
        Compare(bench, "--robust", "Building of 30,000", buildings, robust);
        Compare(bench, "--robust", "Hub of 5,000", (Hub(bench, 5_000), Hub(bench, 50_000)), robust, mostRatio: 30);

        // A launch fails unless it exits with 0, so these also show that clean graphs pass.
        Compare(bench, "check", "Grid world of 10,000", grids, ["check"]);
        Compare(bench, "check", "Building of 30,000", buildings, ["check"]);
        string multicue = Bench.Data("data/frontends/multicue_graph.g2o");
        double ratio = RatioOf(bench, multicue, ["check", "--ignore", "false_loops,loose_weights,reading_warnings"]);
        Bench.Row("check", "multicue_graph.g2o", $"{ratio:F1}×", "", $"100× {Bench.Verdict(ratio <= 100)}");
    }

    private static void Compare(
        Bench bench, string command, string name, (string Small, string Large) graphs, string[] arguments,
            double? mostRatio = null)
    {
        double small = RatioOf(bench, graphs.Small, arguments);
        double large = RatioOf(bench, graphs.Large, arguments);
        string target = mostRatio is null
            ? $"like the solve {Bench.Verdict(large <= MostRise * small)}"
            : $"{mostRatio}× {Bench.Verdict(large <= mostRatio)}";
        Bench.Row(command, name, $"{small:F1}×", $"{large:F1}×", target);
    }

    private static double RatioOf(Bench bench, string graph, string[] arguments)
    {
        double[] seconds = Launch.Medians(
            3,
            new Launch(bench.PoseGraph, ["optimize", graph, .. Quiet(bench)]),
            new Launch(bench.PoseGraph, [arguments[0], graph, .. arguments[1..]]));
        return seconds[1] / seconds[0];
    }

    private static string[] Quiet(Bench bench) => ["--no-plot", "-o", bench.Scratch("poses.csv")];

    private static string Building(Bench bench, int poses)
    {
        string path = bench.Scratch($"building{poses}.g2o");
        bench.Json("generate", "--poses", $"{poses}", "-o", path);
        return path;
    }

    /// <summary>Writes a chain of poses that are scattered at random, each also tied to the first.</summary>
    private static string Hub(Bench bench, int count)
    {
        var random = new Random(1);
        Pose2[] poses = [.. Enumerable.Range(0, count).Select(_ => Scatter(50, Math.PI))];
        string path = bench.Scratch($"hub{count}.g2o");
        File.WriteAllLines(
            path,
            Enumerable.Range(1, count - 1).Select(pose => Edge(pose - 1, pose))
                .Concat(Enumerable.Range(2, count - 2).Select(pose => Edge(0, pose))));
        return path;

        Pose2 Scatter(double metres, double radians) => new(Within(metres), Within(metres), Within(radians));

        double Within(double reach) => reach * (2 * random.NextDouble() - 1);

        string Edge(int from, int to)
        {
            (double x, double y, double theta) = poses[from].Between(poses[to]) * Scatter(0.1, 0.02);
            return string.Create(
                CultureInfo.InvariantCulture, $"EDGE_SE2 {from} {to} {x:F5} {y:F5} {theta:F5} 300 0 0 300 0 7500");
        }
    }
}
