using System.Text.Json.Nodes;

namespace PoseGraph.Benchmarks;

/// <summary>One sweep of 25 settings against the same settings as 25 processes, both without pictures.</summary>
internal static class Sweeps
{
    private const int Rounds = 7;

    public static void Run(Bench bench)
    {
        Bench.Head("INTEL.txt", "25 runs", "Sweep", "Ratio", "Cost above the run's", "Under 0.5");
        Measure(bench, "--gamma", "0.01..100:25");
        Measure(bench, "--gamma", "0.01..100:5", "--omega", "1,1,1..10000:5");
    }

    private static void Measure(Bench bench, params string[] settings)
    {
        string[] common = [Bench.Data("data/course/INTEL.txt"), "--no-plot", "--out-dir", bench.Scratch("sweep")];
        string[] sweep = ["sweep", .. common, .. settings];
        (JsonNode Row, string[] Job)[] singles =
        [
            .. bench.Json(sweep)["runs"]!.AsArray().Select(row => (row!, JobOf(row!))),
        ];
        string[][] jobs = [sweep, .. singles.Select(single => single.Job)];
        double[] times = Launch.Medians(Rounds, Array.ConvertAll(jobs, job => new Launch(bench.PoseGraph, job)));
        (double swept, double alone) = singles
            .Select(single => (Swept: (double)single.Row["cost"]!, Alone: (double)bench.Json(single.Job)["cost"]!))
            .MaxBy(costs => costs.Swept / costs.Alone);
        double ratio = times[0] / times[1..].Sum();
        Bench.Row(
            string.Join(' ', settings),
            Duel.Time(times[1..].Sum()),
            Duel.Time(times[0]),
            $"{ratio:F2}",
            bench.Excess(swept, alone, allowed: 0),
            Bench.Verdict(ratio < 0.5));

        string[] JobOf(JsonNode row) =>
            ["optimize", .. common, "--gamma", $"{row["gamma"]}", "--omega", string.Join(',', row["omega"]!.AsArray())];
    }
}
