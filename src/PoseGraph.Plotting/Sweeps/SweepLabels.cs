using System.Globalization;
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
            _ when run.Solved?.Omega is { } omega => $"Ω = {SolutionPicture.DescribeOmega(omega)}",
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
        Numbers(matrix) is { } numbers ? string.Join(separator, numbers.Select(Shorten)) : matrix;

    /// <summary>In a form that an option accepts.</summary>
    public static string Shorten(double number) =>
        double.Parse(number.ToString("E3", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture)
            .ToString(CultureInfo.InvariantCulture);

    /// <summary>Null for a word.</summary>
    public static double[]? Numbers(string? matrix) => matrix is null or "auto" or "file"
        ? null
        : Array.ConvertAll(matrix.Split(','), entry => double.Parse(entry, CultureInfo.InvariantCulture));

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

    /// <summary>Such as <c>best by deviance (…)</c>, or why none is.</summary>
    public static string Criterion(Ranking ranking)
    {
        string measure = ranking.BestBy == Measure.Deviance
            ? "deviance (how unlikely the measurements are under the weights)"
            : Of(ranking.BestBy).Name;
        return ranking.Best.Length switch
        {
            0 => $"no best by {Of(ranking.BestBy).Name}: {ranking.WhyNoBest}",
            1 => $"best by {measure}",
            int count => $"best by {measure}; {count} settings tie, within {ranking.TieMargin} of the lowest",
        };
    }
}
