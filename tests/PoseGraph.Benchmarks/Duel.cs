using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace PoseGraph.Benchmarks;

/// <summary>Both programs on one graph, as whole processes that read it, solve it and save a <c>.g2o</c>.</summary>
internal sealed partial class Duel
{
    /// <summary>The timing is repeated this often, to show its spread. The median heat is the result.</summary>
    public const int Heats = 3;

    /// <param name="bench">The run.</param>
    /// <param name="graph">A path.</param>
    /// <param name="flags">For g2o.</param>
    /// <param name="rounds">
    /// Each heat has this many runs. With 0, the first run, which measures memory, is timed.
    /// </param>
    public Duel(Bench bench, string graph, string flags, int rounds)
    {
        string ourFile = bench.Scratch("ours.g2o"), theirFile = bench.Scratch("theirs.g2o");
        string[] job = ["optimize", graph, "-o", ourFile, "--no-plot"];
        Launch ours = new(bench.PoseGraph, job), theirs = new(Bench.G2o, [.. flags.Split(' '), "-o", theirFile, graph]);
        (Ours, Theirs) = (ours.RunWatched(), theirs.RunWatched());
        if (rounds > 0)
        {
            double[][] heats = [.. Enumerable.Range(0, Heats).Select(_ => Launch.Medians(rounds, ours, theirs))];
            Ratios = Array.ConvertAll(heats, heat => heat[1] / heat[0]);
            double[] middle = heats.OrderBy(heat => heat[1] / heat[0]).ElementAt(Heats / 2);
            (Ours, Theirs) = (Ours with { Seconds = middle[0] }, Theirs with { Seconds = middle[1] });
        }

        Phases = Enumerable.Range(0, 3).Select(_ => bench.Json(job)["seconds"]!)
            .OrderBy(seconds => (double)seconds["total"]!).ElementAt(1);
        (OurCost, TheirCost) = (CostByG2o(ourFile), CostByG2o(theirFile));
    }

    public static string[] Titles => ["g2o", "posegraph", "Ratio", "Read, solve, write", "g2o memory", "Our memory"];

    public Launch.Measured Ours { get; }

    public Launch.Measured Theirs { get; }

    public JsonNode Phases { get; }

    /// <summary>Both are what g2o makes of the saved file.</summary>
    public double OurCost { get; }

    public double TheirCost { get; }

    /// <summary>There is one for each heat.</summary>
    public double[] Ratios { get; } = [];

    public double Ratio => Theirs.Seconds / Ours.Seconds;

    public string[] Cells =>
    [
        Time(Theirs.Seconds),
        Time(Ours.Seconds),
        Ratios.Length > 0 ? $"{Ratio:F1}× ({Ratios.Min():F1} to {Ratios.Max():F1})" : $"{Ratio:F1}×",
        $"{Time((double)Phases["read"]!)}, {Time((double)Phases["solve"]!)}, {Time((double)Phases["write"]!)}",
        $"{Theirs.Megabytes:F0} MB",
        $"{Ours.Megabytes:F0} MB",
    ];

    public static string Time(double seconds) => seconds < 1 ? $"{1e3 * seconds:F1} ms" : $"{seconds:F2} s";

    private static double CostByG2o(string file) => new Launch(Bench.G2o, "-i", "0", "-v", file).Run() is var run
        && InitialCost().Match(run.Output + run.Error) is { Success: true } match
            ? double.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture)
            : throw new InvalidOperationException($"g2o printed no cost for {file}.");

    [GeneratedRegex(@"Initial chi2 = (\S+)")]
    private static partial Regex InitialCost();
}
