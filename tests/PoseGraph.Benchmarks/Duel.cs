using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace PoseGraph.Benchmarks;

/// <summary>Both programs on one graph, as whole processes that read it, solve it and save a <c>.g2o</c>.</summary>
internal sealed partial class Duel
{
    /// <param name="bench">The run.</param>
    /// <param name="graph">A path.</param>
    /// <param name="flags">For g2o.</param>
    /// <param name="rounds">Timed runs of each after the first, which also measures memory; 0 times that one.</param>
    public Duel(Bench bench, string graph, string flags, int rounds)
    {
        string ourFile = bench.Scratch("ours.g2o"), theirFile = bench.Scratch("theirs.g2o");
        string[] job = ["optimize", graph, "-o", ourFile, "--no-plot"];
        Launch ours = new(bench.PoseGraph, job), theirs = new(Bench.G2o, [.. flags.Split(' '), "-o", theirFile, graph]);
        (Ours, Theirs) = (ours.RunWatched(), theirs.RunWatched());
        if (rounds > 0 && Launch.Medians(rounds, ours, theirs) is var medians)
        {
            (Ours, Theirs) = (Ours with { Seconds = medians[0] }, Theirs with { Seconds = medians[1] });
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

    public double Ratio => Theirs.Seconds / Ours.Seconds;

    public string[] Cells =>
    [
        Time(Theirs.Seconds),
        Time(Ours.Seconds),
        $"{Ratio:F1}×",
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
