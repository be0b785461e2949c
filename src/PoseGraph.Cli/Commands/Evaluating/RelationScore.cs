using System.Text.Json.Nodes;
using PoseGraph.Cli.Common;
using PoseGraph.Cli.Shell;
using PoseGraph.Plotting;
using PoseGraph.Workflows.Evaluation;

namespace PoseGraph.Cli.Commands.Evaluating;

/// <summary>How an estimate fares against a file of relations.</summary>
internal sealed record RelationScore(string Name, RelationErrors Relations) : Score(Name)
{
    public override double Coverage => Relations.Coverage;

    public override PoseErrors? Absolute => null;

    public override PoseErrors Relative => Relations.Errors;

    /// <summary>The papers that use relations give degrees.</summary>
    private ErrorSeries Degrees => new(Array.ConvertAll(Relative.Rotation.Values, double.RadiansToDegrees));

    public override IEnumerable<string> Summary() =>
    [
        $"{Numerals.Count(Relative.Count, "relation")}; coverage {Percent(Coverage)}",
        .. Table(
            ("translation (m)", Relative.Translation),
            ("rotation (rad)", Relative.Rotation),
            ("rotation (°)", Degrees)),
    ];

    public override (string Heading, string Text)[] Cells() =>
    [
        ("relations", $"{Relative.Count:N0}"),
        ("coverage", Percent(Coverage)),
        ("mean (m)", Figure(Relative.Translation.Mean)),
        ("std (m)", Figure(Relative.Translation.Deviation)),
        ("mean (°)", Figure(Degrees.Mean)),
        ("std (°)", Figure(Degrees.Deviation)),
    ];

    public override JsonObject ToJson() => new()
    {
        ["coverage"] = Json.Number(Coverage),
        ["relations"] = new JsonObject
        {
            ["count"] = Relative.Count,
            ["translation"] = EvaluationReport.Statistics(Relative.Translation),
            ["rotation"] = EvaluationReport.Statistics(Relative.Rotation),
        },
    };

    public override void WriteErrors(Stream stream) => ErrorTableWriter.Write(stream, Relations);
}
