using System.Text.Json.Nodes;
using PoseGraph.Cli.Shell;
using PoseGraph.Workflows.Evaluation;

namespace PoseGraph.Cli.Commands.Evaluating;

/// <summary>How one estimate fares, against a true path or against relations.</summary>
/// <param name="Name">What messages call the estimate.</param>
internal abstract record Score(string Name)
{
    public abstract double Coverage { get; }

    /// <summary>The errors that <c>--max-ate</c> limits, or null if there are none.</summary>
    public abstract PoseErrors? Absolute { get; }

    /// <summary>The errors that <c>--max-rpe</c> limits.</summary>
    public abstract PoseErrors Relative { get; }

    /// <summary>The whole summary, for an estimate that stands alone.</summary>
    public abstract IEnumerable<string> Summary();

    /// <summary>Its row in a table of several estimates.</summary>
    public abstract (string Heading, string Text)[] Cells();

    public abstract JsonObject ToJson();

    public abstract void WriteErrors(Stream stream);

    /// <summary>Rounds down, so that only the whole shows as 100%.</summary>
    public static string Percent(double share) => $"{Math.Floor(1000 * share + 1e-9) / 10:0.#}%";

    protected static string Figure(double value) => double.IsNaN(value) ? "-" : $"{value:F6}";

    /// <summary>A table of statistics, without the series that are empty.</summary>
    protected static IEnumerable<string> Table(params (string Name, ErrorSeries Errors)[] series) => TextTable.Lines(
        [
            ["", "rmse", "mean", "median", "max", "std"],
            .. series.Where(row => row.Errors.Values.Length > 0).Select(row => Row(row.Name, row.Errors)),
        ],
        isText: column => column == 0);

    private static string[] Row(string name, ErrorSeries errors) =>
        [name, .. new[] { errors.Rmse, errors.Mean, errors.Median, errors.Max, errors.Deviation }.Select(Figure)];
}
