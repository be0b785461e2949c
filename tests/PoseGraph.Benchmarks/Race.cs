using System.Globalization;

namespace PoseGraph.Benchmarks;

/// <summary>The standard graphs: g2o with its best flags, against posegraph with none.</summary>
internal static class Race
{
    public static void Run(Bench bench)
    {
        Dictionary<string, double> optima =
            Bench.Reference("graphs").ToDictionary(row => row[0], row => Number(row[1]));
        List<double[]> ratios = [];
        Bench.Head(["Graph", .. Duel.Titles, "Our excess cost", "g2o's", "Target"]);
        foreach (string[] row in Bench.Reference("g2o"))
        {
            var duel = new Duel(bench, Bench.Data($"data/{row[0]}"), row[1], rounds: 9);
            ratios.Add(duel.Ratios);
            Bench.Row(
            [
                Path.GetFileName(row[0]),
                .. duel.Cells,
                bench.Excess(duel.OurCost, optima[row[0]], 1e-6),
                $"{duel.TheirCost / optima[row[0]] - 1:0e0}",
                $"{row[2]}× {Bench.Verdict(duel.Ratio >= Number(row[2]))}",
            ]);
        }

        double[] means =
            [.. Enumerable.Range(0, Duel.Heats).Select(heat => Math.Exp(ratios.Average(row => Math.Log(row[heat])))).Order()];
        double median = means[Duel.Heats / 2];
        Console.WriteLine(
            $"\nGeometric mean {median:F1}× ({means[0]:F1} to {means[^1]:F1}); target 7× {Bench.Verdict(median >= 7)}");
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
