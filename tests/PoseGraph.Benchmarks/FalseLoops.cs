using System.Text.Json.Nodes;
using PoseGraph.Model;
using PoseGraph.Search;
using PoseGraph.Solving;
using PoseGraph.Workflows;
using PoseGraph.Workflows.Evaluation;

namespace PoseGraph.Benchmarks;

/// <summary>
/// <c>--robust</c> on public graphs that <c>spoil.py</c> has given false loops, on clean ones, and on Bicocca.
/// </summary>
internal static class FalseLoops
{
    private const int Seeds = 10;

    /// <summary>Up to this share of false loops, a run may take this many plain runs of the clean file.</summary>
    private const double TimedShare = 0.5, MostRatio = 100;

    /// <summary>The share of loops that is false, and how many seeds must end within how many metres.</summary>
    private static readonly (string File, double Share, double Metres, int Needed)[] Rows =
    [
        ("2d/CSAIL.g2o", 0.5, 0.05, 10),
        ("2d/CSAIL.g2o", 0.9, 0.05, 10),
        ("2d/intel.g2o", 0.5, 0.05, 9),
        ("2d/intel.g2o", 0.8, 0.05, 9),
        ("2d/kitti_00.g2o", 0.5, 0.05, 9),
        ("2d/manhattanOlson3500_olson.g2o", 0.2, 0.05, 10),
        ("3d/sphere2500.g2o", 0.2, 0.05, 9),
        ("course/INTEL.txt", 0.2, 0.25, 9),
        ("2d/MIT.g2o", 0.5, 0.05, 0),
    ];

    public static void Run(Bench bench)
    {
        Bench.Head(
            "Graph", "False", "Seeds within", "Worst error", "Plain solve", "Robust solve", "Worst ratio", "Target");
        Array.ForEach(Rows, row => Spoiled(bench, row.File, row.Share, row.Metres, row.Needed));
        Console.WriteLine();
        Bench.Head("Clean graph", "Loops kept", "Map moved", "97% and 5 cm");
        Array.ForEach([.. Rows.Select(row => row.File).Distinct()], file => Clean(bench, file));
        Console.WriteLine();
        Bench.Head("Three wrong odometry edges", "Seeds within 5 cm", "Worst error");
        Array.ForEach(["2d/intel.g2o", "2d/manhattanOlson3500_olson.g2o"], WrongOdometry);
        Console.WriteLine();
        Bench.Head("Bicocca", "Rejected", "From the truth", "Solve", "auto within 1.2 m");
        Array.ForEach(["auto", "gnc", "dcs", "cauchy", "huber"], method => Bicocca(bench, method));
    }

    private static void Spoiled(Bench bench, string file, double share, double metres, int needed)
    {
        string clean = Bench.Data($"data/{file}"), spoiled = bench.Scratch("spoiled.g2o");
        double plain = LeastSeconds(bench, clean, "plain.csv");
        (double Error, double Seconds)[] runs = [.. Enumerable.Range(1, Seeds).Select(Run)];
        int within = runs.Count(run => run.Error <= metres);
        double ratio = runs.Max(run => run.Seconds) / plain;
        Bench.Row(
            Path.GetFileName(file),
            $"{100 * share:F0}%",
            $"{within} of {Seeds} in {100 * metres:F0} cm",
            $"{runs.Max(run => run.Error):F3} m",
            Duel.Time(plain),
            Duel.Time(runs.Select(run => run.Seconds).Order().ElementAt(Seeds / 2)),
            $"{ratio:F0}",
            Bench.Verdict(within >= needed && (share > TimedShare || ratio <= MostRatio)));

        (double, double) Run(int seed)
        {
            File.WriteAllText(
                spoiled,
                new Launch("python3", Bench.Evidence("tools/spoil.py"), clean, $"{share}", $"{seed}").Run().Output);
            double seconds = LeastSeconds(bench, spoiled, "robust.csv", "--robust");
            return (ErrorFrom(bench, bench.Scratch("plain.csv")), seconds);
        }
    }

    private static void Clean(Bench bench, string file)
    {
        int loops = (int)Solve(bench, Bench.Data($"data/{file}"), "plain.csv")["loops"]!;
        int kept = loops - (int)Solve(bench, Bench.Data($"data/{file}"), "robust.csv", "--robust")["rejected_loops"]!;
        double moved = ErrorFrom(bench, bench.Scratch("plain.csv"));
        Bench.Row(
            Path.GetFileName(file),
            $"{kept} of {loops}",
            $"{moved:F3} m",
            Bench.Verdict(kept >= 0.97 * loops && moved < 0.05));
    }

    private static void WrongOdometry(string file)
    {
        Graph clean = Bench.Read(Bench.Data($"data/{file}"));
        double[] errors = [.. Enumerable.Range(1, Seeds).Select(ErrorOf)];
        Bench.Row(Path.GetFileName(file), $"{errors.Count(error => error <= 0.05)} of {Seeds}", $"{errors.Max():F3} m");

        double ErrorOf(int seed)
        {
            (Graph spoiled, int[] wrong) = Spoiling.WithWrongOdometry(clean, 3, seed);
            var options = new SolverOptions { Robust = new() };
            Solution robust = WeightedSolve.Of(spoiled, null, new Weighting(), options).Solution;
            Solution without = Optimizer.Solve(EdgeMask.All(clean).With(wrong, kept: false).ApplyTo(clean), new());
            return PoseErrors.Distances(robust.Estimate.Poses, without.Estimate.Poses, Alignment.Rigid).Rmse;
        }
    }

    private static void Bicocca(Bench bench, string method)
    {
        string folder = Bench.Data("data/bicocca");
        JsonNode result = Solve(bench, $"{folder}/B25b_0.150.g2o", "robust.csv", "--robust-method", method);
        double error = ErrorFrom(
            bench,
            $"{folder}/Bicocca_2009-02-25b-GT-extended.csv",
            ["--timestamps", $"{folder}/B25b_timestamps.txt", "--max-time-difference", "0.1"]);
        Bench.Row(
            method,
            $"{result["rejected_loops"]} of {result["loops"]}",
            $"{error:F2} m",
            Duel.Time(SecondsOf(result)),
            method == "auto" ? Bench.Verdict(error <= 1.2) : "");
    }

    private static JsonNode Solve(Bench bench, string graph, string output, params string[] options) =>
        bench.Json(["optimize", graph, "--no-plot", "-o", bench.Scratch(output), .. options]);

    private static double LeastSeconds(Bench bench, string graph, string output, params string[] options) =>
        Enumerable.Range(0, 3).Min(_ => SecondsOf(Solve(bench, graph, output, options)));

    /// <summary>Without reading and writing, which would flatter the ratio.</summary>
    private static double SecondsOf(JsonNode result) => (double)result["seconds"]!["solve"]!;

    private static double ErrorFrom(Bench bench, string reference, params string[] options) =>
        (double)bench.Json(["evaluate", bench.Scratch("robust.csv"), reference, .. options])["ate"]!["rmse"]!;
}
