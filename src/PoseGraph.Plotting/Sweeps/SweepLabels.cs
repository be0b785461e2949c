using System.Globalization;
using PoseGraph.Workflows.Checking;
using PoseGraph.Workflows.Sweeps;

namespace PoseGraph.Plotting.Sweeps;

/// <summary>Settings and measures in words, alike in pictures and tables.</summary>
internal static class SweepLabels
{
    public static string Gamma(SweepRun run) => $"γ = {Numerals.Short(run.Setting.Gamma, 4)}";

    /// <summary>Such as <c>Ω = diag(1, 1, 100)</c>.</summary>
    public static string Matrices(SweepRun run)
    {
        Setting setting = run.Setting;
        string all = setting switch
        {
            { Sigma: { } sigma } => $"σ = ({Shorten(sigma, ", ")})",
            { Omega: "auto" } => "Ω estimated",
            _ when run.Solved?.Omega is { } omega => $"Ω = {WeightLabels.Matrix(omega, Language.English)}",
            { Omega: { } omega } => $"Ω = ({Shorten(omega, ", ")})",
            _ => "Ω of the file",
        };
        return setting.LoopOmega is { } loops ? $"{all}, loops ({Shorten(loops, ", ")})" : all;
    }

    /// <summary>Its name if it has one, and its weights.</summary>
    public static string Of(SweepRun run) =>
        run.Setting.Name is ""
            ? $"{Gamma(run)}, {Matrices(run)}"
            : $"{run.Setting.Name} ({Gamma(run)}, {Matrices(run)})";

    /// <summary>A matrix of a <see cref="Setting"/>, with four digits a number.</summary>
    public static string Shorten(string matrix, string separator = ",") =>
        Setting.Numbers(matrix) is { } numbers ? string.Join(separator, numbers.Select(Shorten)) : matrix;

    /// <summary>In a form that an option accepts.</summary>
    public static string Shorten(double number) =>
        double.Parse(number.ToString("E3", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture)
            .ToString(CultureInfo.InvariantCulture);

    /// <summary>A name for titles, a short one for table headings, and the unit.</summary>
    public static (string Name, string Heading, string Unit) Of(Measure measure) => measure switch
    {
        Measure.OdometryTranslationRms => ("odometry translation residual", "odo", "m"),
        Measure.OdometryHeadingRms => ("odometry heading residual", "odo", "rad"),
        Measure.LoopTranslationRms => ("loop translation residual", "loop", "m"),
        Measure.LoopHeadingRms => ("loop heading residual", "loop", "rad"),
        Measure.DistanceFromFirst => ("distance from the first path", "from first", "m"),
        Measure.Deviance => ("deviance", "deviance", ""),
        Measure.HeldOutRms => ("error on held-out loops", "held out", "m"),
        Measure.HeldOutMedian => ("median error on held-out loops", "median", "m"),
        _ => ("error against the truth", "ATE", "m"),
    };

    /// <summary>Such as <c>best by error on held-out loops</c>, or why none is.</summary>
    public static string Criterion(Ranking ranking)
    {
        string measure = ranking.BestBy is { } chosen ? $" by {Of(chosen).Name}" : "";
        return ranking.Best.Length switch
        {
            0 => $"no setting is marked as best{measure}: {ranking.WhyNoBest}",
            1 => $"best{measure}",
            int count => $"best{measure}; {count} settings tie, within {ranking.TieMargin} of the lowest",
        };
    }

    /// <summary>What could mislead a reader of the table or the pictures, a line each.</summary>
    public static IEnumerable<string> Caveats(Ranking ranking)
    {
        yield return "costs under different weights cannot be compared: a lower cost is not a better map";
        if (ranking is { Best: [_, ..], IsValidated: false, BestBy: { } measure })
        {
            yield return $"the lowest {Of(measure).Name} need not be the best map either: "
                + "only a truth or cross-validation can tell";
        }

        if (Mistake(ranking.Graph) is { } mistake)
        {
            yield return mistake;
        }
    }

    /// <summary>Null unless the file's loop closures were found to be turned round.</summary>
    public static string? Mistake(GraphOutline graph) => graph.Mistake switch
    {
        null => null,
        FindingKind.NegatedLoops => "the file's loop closures were negated instead of inverted, which no weights mend",
        _ => "the file's loop closures are written backward, which no weights mend",
    };

    /// <summary>A run's standing and score, such as <c>BEST  ·  ATE 0.21 m</c>. It is never the cost.</summary>
    public static string Verdict(Ranking ranking, SweepRun run)
    {
        string state = run.Solved is null ? "failed"
            : !run.Solved.Converged ? "not converged"
            : !ranking.IsBest(run) ? ""
            : ranking.Best.Length > 1 ? "BEST (tie)" : "BEST";
        return string.Join("  ·  ", new[] { state, Score(ranking, run) }.Where(part => part.Length > 0));
    }

    private static string Score(Ranking ranking, SweepRun run)
    {
        double value = ranking.Score(run);
        if (ranking is not { BestBy: { } measure, Best: [_, ..] } || !double.IsFinite(value))
        {
            return "";
        }

        (_, string heading, string unit) = Of(measure);
        return measure == Measure.Deviance
            ? $"{heading} +{Numerals.Fixed(Math.Max(value - ranking.Best.Min(ranking.Score), 0), 1)}"
            : $"{heading} {Numerals.Short(value, 4)} {unit}";
    }
}
