using System.Text.Json.Nodes;
using PoseGraph.Cli.Common;
using PoseGraph.Cli.Shell;
using PoseGraph.Geometry;
using PoseGraph.Plotting;
using PoseGraph.Workflows.Evaluation;

namespace PoseGraph.Cli.Commands.Evaluating;

/// <summary>How an estimate fares against a true path.</summary>
internal sealed record PathScore(string Name, Comparison Comparison, int EstimatePoses, int TruthPoses) : Score(Name)
{
    /// <summary>Null unless it was asked for.</summary>
    public KittiDrift? Drift { get; init; }

    public override double Coverage => Comparison.Coverage;

    public override PoseErrors Absolute => Comparison.Absolute;

    public override PoseErrors Relative => Comparison.Relative;

    public override IEnumerable<string> Summary()
    {
        string scale = Comparison.Alignment == Alignment.Scale ? $" (×{Comparison.Change.Scale:G7})" : "";
        yield return $"{Numerals.Count(Comparison.Pairs.Count, "pair")} by {Json.Word(Comparison.Pairs.Key)}, "
            + $"from {EstimatePoses:N0} and {TruthPoses:N0} poses; coverage {Percent(Coverage)}; "
            + $"alignment {Json.Word(Comparison.Alignment)}{scale}; RPE over {Comparison.Delta}";
        foreach (string line in Table(
            ("ATE position (m)", Absolute.Translation),
            ("ATE rotation (rad)", Absolute.Rotation),
            ("RPE position (m)", Relative.Translation),
            ("RPE rotation (rad)", Relative.Rotation)))
        {
            yield return line;
        }

        if (Drift is { } drift)
        {
            yield return $"KITTI drift: {drift.TranslationPercent:F4}% and {drift.DegreesPerMetre:F6}°/m "
                + $"over {drift.Stretches:N0} stretches of 100 to 800 m";
        }
    }

    public override (string Heading, string Text)[] Cells() =>
    [
        ("pairs", $"{Comparison.Pairs.Count:N0}"),
        ("coverage", Percent(Coverage)),
        .. Comparison.Alignment == Alignment.Scale ? [("scale", Figure(Comparison.Change.Scale))] : NoCells,
        ("ATE (m)", Figure(Absolute.Translation.Rmse)),
        ("ATE (rad)", Figure(Absolute.Rotation.Rmse)),
        ("RPE (m)", Figure(Relative.Translation.Rmse)),
        ("RPE (rad)", Figure(Relative.Rotation.Rmse)),
        .. Drift is { } drift
            ? [("drift (%)", Figure(drift.TranslationPercent)), ("drift (°/m)", Figure(drift.DegreesPerMetre))]
            : NoCells,
    ];

    public override JsonObject ToJson()
    {
        (Point3 shift, Rotation3 turn) = Comparison.Change.Motion;
        var keys = new JsonObject
        {
            ["pairs"] = Comparison.Pairs.Count,
            ["pair_by"] = Json.Word(Comparison.Pairs.Key),
            ["estimate_poses"] = EstimatePoses,
            ["truth_poses"] = TruthPoses,
            ["coverage"] = Json.Number(Coverage),
            ["align"] = Json.Word(Comparison.Alignment),
            ["scale"] = Json.Number(Comparison.Change.Scale),
            ["transform"] = Json.Array([shift.X, shift.Y, shift.Z, turn.X, turn.Y, turn.Z, turn.W]),
            ["delta"] = Comparison.Delta.Size,
            ["delta_unit"] = Json.Word(Comparison.Delta.Unit),
            ["ate"] = Both(Absolute),
            ["rpe"] = Both(Relative),
        };
        if (Drift is { } drift)
        {
            keys["kitti"] = new JsonObject
            {
                ["translation_percent"] = Json.Number(drift.TranslationPercent),
                ["degrees_per_m"] = Json.Number(drift.DegreesPerMetre),
                ["stretches"] = drift.Stretches,
            };
        }

        return keys;
    }

    public override void WriteErrors(Stream stream) => ErrorTableWriter.Write(stream, Comparison);

    private static (string, string)[] NoCells => [];

    private static JsonObject Both(PoseErrors errors)
    {
        JsonObject keys = EvaluationReport.Statistics(errors.Translation);
        keys["rotation"] = EvaluationReport.Statistics(errors.Rotation);
        return keys;
    }
}
