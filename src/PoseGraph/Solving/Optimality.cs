using System.Globalization;

namespace PoseGraph.Solving;

/// <summary>What can keep a lower bound below a cost.</summary>
internal enum Slack
{
    /// <summary>Some Ω is far from one weight for translation and one for rotation, or is singular.</summary>
    UnevenWeights,

    /// <summary>The bound counts little more than the chord of each heading residual, not its arc.</summary>
    LargeAngles,

    /// <summary>Poses in a space of more dimensions fit the measurements better than any real ones.</summary>
    Relaxation,

    /// <summary>The cost is small beside what must be allowed for rounding.</summary>
    Rounding,

    /// <summary>The descent ended before it reached a minimum.</summary>
    NotConverged,

    /// <summary>Another start or method reaches a lower cost.</summary>
    LowerCostFound,

    /// <summary>The graph has something that the argument does not cover.</summary>
    NotCovered,
}

/// <summary>How far a solution can be from the global optimum.</summary>
/// <param name="LowerBound">No estimate costs less. It is null where the argument does not apply.</param>
/// <param name="Gap">This is (cost − bound) / cost.</param>
/// <param name="Causes">They say why the solution is not proved, the weightiest first.</param>
internal sealed record Optimality(double? LowerBound, double? Gap, Slack[] Causes)
{
    /// <summary>Up to this gap, a solution is called proved.</summary>
    public const double ProvedGap = 1e-3;

    /// <summary>Names what the argument does not cover, if that is why there is no bound.</summary>
    public string? Obstacle { get; init; }

    /// <summary>The cost that the default search reaches, where the user chose another that ended unproved.</summary>
    public double RivalCost { get; init; } = double.PositiveInfinity;

    public bool IsProved => Gap <= ProvedGap;

    /// <summary>Says in one line whether the solution is proved, and if not, why.</summary>
    public string Verdict =>
        IsProved ? $"proved optimal: no solution costs less than {RoundedDown(LowerBound!.Value)}"
        : Gap is { } gap && LowerBound > 0
            ? $"not proved optimal: {Explain(Causes[0])}; no solution costs less than {RoundedDown(LowerBound!.Value)} "
                + $"(gap {100 * gap:G3}%)"
        : $"not proved optimal: {Explain(Causes[0])}";

    public static Optimality NotCovered(string obstacle) => new(null, null, [Slack.NotCovered]) { Obstacle = obstacle };

    /// <summary>A bound that is printed must still be a bound.</summary>
    private static string RoundedDown(double bound)
    {
        double unit = Math.Pow(10, Math.Floor(Math.Log10(bound)) - 6);
        return (unit > 0 ? Math.Floor(bound / unit) * unit : 0).ToString("G7", CultureInfo.InvariantCulture);
    }

    private string Explain(Slack cause) => cause switch
    {
        Slack.UnevenWeights => "some weights are too uneven or singular",
        Slack.LargeAngles => "some heading residuals are too large",
        Slack.Relaxation => "the noise is too heavy for the relaxation",
        Slack.Rounding => "the cost is lost in rounding",
        Slack.NotConverged => "the descent stopped short of a minimum",
        Slack.LowerCostFound => FormattableString.Invariant($"the default search reaches {RivalCost:G7}"),
        _ => $"the proof does not cover {Obstacle}",
    };
}
