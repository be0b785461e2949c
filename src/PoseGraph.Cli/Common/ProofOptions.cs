using System.CommandLine;
using System.Text.Json.Nodes;
using PoseGraph.Cli.Shell;
using PoseGraph.Input;
using PoseGraph.Solving;

namespace PoseGraph.Cli.Common;

/// <summary>The options on the proof of optimality, and what every command says of it.</summary>
internal sealed class ProofOptions
{
    private readonly Option<bool> none =
        Flags.Switch("--no-proof", "Skip the proof, and the search that a failed proof starts");

    public Option<double?> MaxGap { get; } = Flags.NotNegative(
        "--max-gap", "GAP", "Exit 1 unless (cost − lower bound) / cost is proved to be at most this, such as 0.001");

    /// <summary>For <c>Takes</c>.</summary>
    public Symbol[] Symbols => [MaxGap, none];

    /// <summary>Without a bound, no limit on the gap is met.</summary>
    public static bool Misses(double? gap, double? maxGap) => maxGap is not null && !(gap <= maxGap);

    /// <summary>Says why a limit on the gap is missed.</summary>
    public static string DescribeMiss(string subject, double? gap, double? maxGap) => gap is null
        ? $"{subject} has no lower bound, so --max-gap {maxGap} is not met"
        : $"the gap of {subject}, {gap:g3}, is above --max-gap {maxGap}";

    /// <summary>Adds the keys of a proof. Without one they say that nothing is known.</summary>
    public static JsonObject AddKeys(JsonObject keys, double? lowerBound, double? gap, IEnumerable<Slack>? causes)
    {
        keys["lower_bound"] = Json.Number(lowerBound);
        keys["gap"] = Json.Number(gap);
        keys["proved"] = gap <= Optimality.ProvedGap;
        keys["gap_causes"] = Json.Array((causes ?? []).Select(Json.Word));
        return keys;
    }

    /// <summary>Whether a proof is wanted. Call it before the work.</summary>
    public bool Read(Job job) => job.Get(none) && job.Get(MaxGap) is not null
        ? throw new InputException("--max-gap and --no-proof contradict each other", "drop one")
        : !job.Get(none);
}
