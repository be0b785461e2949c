using System.Diagnostics;
using System.Globalization;
using System.Text.Json.Nodes;
using PoseGraph.Geometry;
using PoseGraph.Model;

namespace PoseGraph.Benchmarks;

/// <summary>
/// <c>follow</c> against the recorded times of iSAM2. Those are scaled to this machine by g2o, which ran beside iSAM2
/// then and runs beside us now.
/// </summary>
internal static class Following
{
    private const int Checks = 20;

    public static void Run(Bench bench)
    {
        Race(bench);
        Console.WriteLine();
        FalseLoops(bench);
        Console.WriteLine();
        LongDrive();
    }

    private static void Race(Bench bench)
    {
        var optima = Bench.Reference("graphs").ToDictionary(row => row[0], row => Number(row[1]));
        var flags = Bench.Reference("g2o").ToDictionary(row => row[0], row => row[1]);
        List<double> ratios = [];
        Bench.Head(
            "Graph", "iSAM2, scaled", "Whole process", "Ratio", "99th percentile", "Ratio", "Newest pose", "iSAM2's",
            "Excess cost", "Saved");
        foreach (string[] row in Bench.Reference("isam2"))
        {
            string path = Bench.Data($"data/{row[0]}");
            var g2o = new Launch(Bench.G2o, [.. flags[row[0]].Split(' '), "-o", bench.Scratch("theirs.g2o"), path]);
            var follow = new Launch(bench.PoseGraph, "follow", path, "-o", bench.Scratch("ours.g2o"));
            double[] seconds = Launch.Medians(Number(row[1]) > 10 ? 3 : 7, g2o, follow);
            double scale = seconds[0] / Number(row[6]);
            double ratio = scale * Number(row[1]) / seconds[1];
            if (Number(row[1]) > 0.5)
            {
                ratios.Add(ratio);
            }

            (Point3[] rows, JsonNode summary) = Follow(bench, path);
            double percentile = (double)summary["step_seconds"]!["p99"]!;
            double stepRatio = scale * Number(row[2]) / (1000 * percentile);
            double distance = DistanceFromOptimum(Bench.Read(path), rows);
            Bench.Row(
                Path.GetFileName(path),
                Duel.Time(scale * Number(row[1])),
                Duel.Time(seconds[1]),
                $"{ratio:F1}× {Bench.Verdict(ratio >= 1)}",
                $"{1000 * percentile:F2} ms",
                $"{stepRatio:F1}× {Bench.Verdict(stepRatio >= 5)}",
                $"{1000 * distance:F1} mm {Bench.Verdict(distance <= Math.Max(0.01, Number(row[5])))}",
                $"{1000 * Number(row[5]):F1} mm",
                bench.Excess((double)summary["online_cost"]!, optima[row[0]], 0.01),
                bench.Excess((double)summary["cost"]!, optima[row[0]], 1e-6));
        }
        double mean = Math.Exp(ratios.Average(Math.Log));
        Console.WriteLine(
            $"\nGeometric mean of the {ratios.Count} longest {mean:F1}×; target 10× {Bench.Verdict(mean >= 10)}");
    }

    private static void FalseLoops(Bench bench)
    {
        Bench.Head("Half the loops false", "Newest pose, median", "Saved map, worst", "Steps, clean", "Steps, robust");
        foreach (string name in (string[])["intel.g2o", "CSAIL.g2o", "kitti_00.g2o"])
        {
            string path = Bench.Data($"data/2d/{name}");
            string spoiled = bench.Scratch("spoiled.g2o");
            File.WriteAllText(
                spoiled, new Launch("python3", Bench.Data("tools/spoil.py"), path, "0.5", "1").Run().Output);
            (Point3[] clean, JsonNode plain) = Follow(bench, path, "-o", bench.Scratch("clean.g2o"));
            (Point3[] found, JsonNode robust) = Follow(bench, spoiled, "--robust", "-o", bench.Scratch("found.g2o"));
            double median = Median(clean.Zip(found, (one, other) => (one - other).Length));
            PoseList cleanMap = Bench.Read(bench.Scratch("clean.g2o")).Vertices.Poses;
            PoseList foundMap = Bench.Read(bench.Scratch("found.g2o")).Vertices.Poses;
            double worst = Enumerable.Range(0, cleanMap.Count)
                .Max(pose => (cleanMap.Position(pose) - foundMap.Position(pose)).Length);
            Bench.Row(
                name,
                $"{1000 * median:F1} mm {Bench.Verdict(median <= 0.1)}",
                $"{1000 * worst:F1} mm {Bench.Verdict(worst <= 0.05)}",
                Duel.Time((double)plain["step_seconds"]!["total"]!),
                Duel.Time((double)robust["step_seconds"]!["total"]!));
        }
    }

    private static void LongDrive()
    {
        Bench.Head("Drive", "Poses", "Median step without a loop", "All steps", "Memory");
        LongDrive("Odometry alone", loopEvery: ulong.MaxValue, [1, 1, 1]);
        LongDrive("Short loops, lidar weights", loopEvery: 50, [2500, 2500, 1e6]);
        LongDrive("Short loops, Ω = I", loopEvery: 50, [1, 1, 1]);
    }

    /// <summary>The robot never returns, so nothing bounds its uncertainty. It gives up after ten seconds.</summary>
    private static void LongDrive(string name, ulong loopEvery, double[] omega)
    {
        long before = GC.GetTotalMemory(forceFullCollection: true);
        var optimizer = new IncrementalOptimizer();
        var random = new Random(1);
        List<double> seconds = [];
        double total = 0;
        for (ulong pose = 1; pose <= 100_000 && total < 10; pose++)
        {
            long start = Stopwatch.GetTimestamp();
            optimizer.AddEdge(pose - 1, pose, new Pose2(1, 0, 0.004 * (random.NextDouble() - 0.5)), omega);
            if (pose % loopEvery == 0)
            {
                optimizer.AddEdge(pose - 20, pose, new Pose2(20, 0, 0), omega);
            }
            optimizer.Update();
            optimizer.Get<Pose2>(pose);
            double step = Stopwatch.GetElapsedTime(start).TotalSeconds;
            total += step;
            if (pose % loopEvery != 0)
            {
                seconds.Add(step);
            }
            if (pose is 1000 or 10_000 or 100_000 || total >= 10)
            {
                Bench.Row(
                    name,
                    $"{pose:N0}{(total >= 10 ? " SHORT" : "")}",
                    $"{1e6 * Median(seconds.TakeLast(500)):F2} µs",
                    Duel.Time(total),
                    $"{(GC.GetTotalMemory(forceFullCollection: true) - before) / 1e6:F1} MB");
            }
        }
    }

    private static (Point3[] Rows, JsonNode Summary) Follow(Bench bench, params string[] arguments)
    {
        JsonNode[] lines =
        [
            .. new Launch(bench.PoseGraph, ["follow", .. arguments, "--json"]).Run().Output
                .Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => JsonNode.Parse(line)!),
        ];
        return ([.. lines[..^1].Select(
            row => new Point3((double)row["x"]!, (double)row["y"]!, (double?)row["z"] ?? 0))], lines[^1]);
    }

    /// <summary>Gives the median over evenly spaced steps, against a batch solve of the graph up to each.</summary>
    private static double DistanceFromOptimum(Graph graph, Point3[] rows) =>
        Median(Enumerable.Range(1, Checks).Select(check =>
    {
        int newest = check * rows.Length / Checks - 1;
        EdgeSet edges = graph.Relative;
        List<GivenEdge> given =
        [
            .. Enumerable.Range(0, edges.Count).Where(edge => Math.Max(edges.From[edge], edges.To[edge]) <= newest)
                .Select(edge => GivenEdge.Of(graph, edges, edge)),
        ];
        Dictionary<Key, double[]> first = new() { [graph.KeyOf(0)] = graph.Vertices.ValueOf(0).ToArray() };
        var sofar = new FactorGraph(GivenEdge.Assemble(graph.Name, given, first, new()), new());
        return (sofar.Optimize().GetPose3(graph.PoseIds[newest]).Position - rows[newest]).Length;
    }));

    private static double Median(IEnumerable<double> values)
    {
        double[] sorted = [.. values.Order()];
        return (sorted[(sorted.Length - 1) / 2] + sorted[sorted.Length / 2]) / 2;
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
