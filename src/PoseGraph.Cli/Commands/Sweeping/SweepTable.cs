using PoseGraph.Cli.Shell;
using PoseGraph.Plotting;
using PoseGraph.Plotting.Sweeps;
using PoseGraph.Workflows.Sweeps;

namespace PoseGraph.Cli.Commands.Sweeping;

/// <summary>The runs of one graph for people: for a terminal, or as Markdown.</summary>
internal sealed class SweepTable
{
    private readonly Ranking ranking;
    private readonly Column[] columns;

    public SweepTable(Ranking ranking)
    {
        this.ranking = ranking;
        Column[] all =
        [
            new("run", run => $"{run.Number}"),
            new("name", run => run.Setting.Name, IsText: true),
            new("γ", run => SweepLabels.Shorten(run.Setting.Gamma)),
            new("Ω", Omega, IsText: true),
            new("σ", run => Shorten(run.Setting.Sigma), IsText: true),
            new("loop Ω", run => Shorten(run.Setting.LoopOmega), IsText: true),
            new("cost", run => $"{run.Solved?.Cost:G7}"),
            new("proved", run => run.Solved?.GapCauses is null ? "" : run.Solved.GapCauses is [] ? "yes" : "no", IsText: true),
            new("rejected", run => run.Solved?.RejectedLoops is [_, ..] loops ? $"{loops.Length}" : ""),
            .. Enum.GetValues<Measure>()
                .Where(measure => measure != Measure.HeldOutMedian || measure == ranking.BestBy)
                .Select(ColumnOf),
            new("", Mark, IsText: true),
        ];
        columns = Array.FindAll(all, column => Array.Exists(ranking.Runs, run => column.Cell(run) != ""));
    }

    private string Heading => $"{Numerals.Count(ranking.Graph.PoseIds.Length, "pose")}, "
        + $"{Numerals.Count(ranking.Graph.IsLoop.AsSpan().Count(true), "loop closure")}, "
        + Numerals.Count(ranking.Runs.Length, "setting");

    private string Verdict => SweepLabels.Criterion(ranking) + ranking.Best switch
    {
        [] => "",
        [var only] => $": run {only.Number}, {SweepLabels.Of(only)}",
        var tied => $": runs {string.Join(", ", tied.Select(run => run.Number))}",
    };

    /// <summary>What a reader must know before choosing a row.</summary>
    private IEnumerable<string> Notes =>
        SweepLabels.Caveats(ranking).Append(Verdict + (ranking.NeedsMeasure ? " (--truth or --cross-validate)" : ""));

    /// <summary>A line for each reason.</summary>
    public IEnumerable<string> Failures() => ranking.Runs.Where(run => run.Error is not null).GroupBy(
        run => run.Error,
        (error, alike) => $"run {alike.First().Number}{(alike.Count() > 1 ? $" and {alike.Count() - 1} more" : "")} "
            + $"failed: {Printable(error!)}");

    public IEnumerable<string> Lines() =>
    [
        Printable($"{ranking.Graph.Name}: {Heading}"),
        .. TextTable.Lines(
            [
                [.. columns.Select(column => column.Heading)],
                .. ranking.Runs.Select(run => Array.ConvertAll(columns, column => Printable(column.Cell(run)))),
            ],
            index => columns[index].IsText),
        .. Notes.Select(Printable),
    ];

    public IEnumerable<string> ToMarkdown() =>
    [
        $"### {Markdown.Escape(ranking.Graph.Name)}",
        "",
        $"{Heading}. Residuals of odometry (odo) and loops are unweighted RMS.",
        "",
        Markdown.Row(columns.Select(column => column.Heading)),
        Markdown.Rule(columns.Select(column => column.IsText)),
        .. ranking.Runs.Select(run => Markdown.Row(columns.Select(column => Markdown.Escape(column.Cell(run)))
            .Select(cell => ranking.IsBest(run) && cell != "" ? $"**{cell}**" : cell))),
        "",
        .. Notes.Concat(Failures()).Select(note => $"- {Markdown.Escape(note)}"),
        "",
    ];

    private static string Omega(SweepRun run) => run.Setting.Sigma is not null
        ? ""
        : Shorten(SweepRecords.OmegaText(run)) + (run is { Setting.Omega: "auto", Solved: not null } ? " (auto)" : "");

    private static string Shorten(string? matrix) => string.IsNullOrEmpty(matrix) ? "" : SweepLabels.Shorten(matrix);

    private static string Printable(string text) =>
        string.Concat(text.Select(letter => char.IsControl(letter) ? ' ' : letter));

    private static Column ColumnOf(Measure measure)
    {
        (_, string heading, string unit) = SweepLabels.Of(measure);
        return new Column(
            unit == "" ? heading : $"{heading} {unit}",
            run => run[measure] switch
            {
                var value when !double.IsFinite(value) => "",
                var value when measure == Measure.Deviance => $"{value:F1}",
                var value => value is 0 or >= 1e-4 ? $"{value:F5}" : $"{value:0.0e0}",
            });
    }

    private string Mark(SweepRun run) => run.Solved is null ? "FAILED"
        : !run.Solved.Converged ? "NOT CONVERGED"
        : !ranking.IsBest(run) ? ""
        : ranking.Best.Length > 1 ? "best (tie)" : "best";

    private sealed record Column(string Heading, Func<SweepRun, string> Cell, bool IsText = false);
}
