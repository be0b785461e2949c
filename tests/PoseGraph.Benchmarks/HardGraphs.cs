using System.Text.Json.Nodes;

namespace PoseGraph.Benchmarks;

/// <summary>
/// Graphs that need the search, against release 0.1.0, whose native program <c>POSEGRAPH_OLD</c> names.
/// </summary>
internal static class HardGraphs
{
    private const double Needed = 3;

    public static void Run(Bench bench)
    {
        if (Environment.GetEnvironmentVariable("POSEGRAPH_OLD") is not { } old)
        {
            Console.WriteLine("Left out: publish commit a71a59d, and set POSEGRAPH_OLD to its program.");
            return;
        }

        Bench.Head("Graph", "0.1.0", "Now", "Ratio", "Over its cost", "Target");
        foreach (string graph in (string[])["course/MIT.txt", "landmarks/victoria_park.txt"])
        {
            string[] job = ["optimize", Bench.Data($"data/{graph}"), "-o", bench.Scratch("hard.csv"), "--no-plot"];
            double[] seconds = Launch.Medians(9, new Launch(old, job), new Launch(bench.PoseGraph, job));
            double oldCost = (double)JsonNode.Parse(new Launch(old, [.. job, "--json"]).Run().Output)!["cost"]!;
            Bench.Row(
                Path.GetFileName(graph),
                Duel.Time(seconds[0]),
                Duel.Time(seconds[1]),
                $"{seconds[0] / seconds[1]:F1}×",
                bench.Excess((double)bench.Json(job)["cost"]!, oldCost, 1e-6),
                $"{Needed}× {Bench.Verdict(seconds[0] >= Needed * seconds[1])}");
        }
    }
}
