using System.Text.Json.Nodes;
using PoseGraph.Cli.Shell;
using PoseGraph.Geometry;
using PoseGraph.Plotting;
using PoseGraph.Workflows.Evaluation;

namespace PoseGraph.Cli.Common;

/// <summary>The summary and the JSON of <c>evaluate</c>.</summary>
internal sealed class EvaluationReport(Comparison comparison, int estimatePoses, int truthPoses)
{
    public static JsonObject Statistics(ErrorSeries errors) => new()
    {
        ["rmse"] = Json.Number(errors.Rmse),
        ["mean"] = Json.Number(errors.Mean),
        ["median"] = Json.Number(errors.Median),
        ["max"] = Json.Number(errors.Max),
    };

    public IEnumerable<string> Summary()
    {
        string scale = comparison.Alignment == Alignment.Scale ? $" (×{comparison.Change.Scale:G7})" : "";
        string[][] rows =
        [
            ["", "rmse", "mean", "median", "max"],
            .. Rows("ATE", comparison.Absolute),
            .. Rows("RPE", comparison.Relative),
        ];
        return
        [
            $"{Numerals.Count(comparison.Pairs.Count, "pair")} by {Json.Word(comparison.Pairs.Key)}, "
            + $"from {estimatePoses:N0} and {truthPoses:N0} poses; "
            + $"alignment {Json.Word(comparison.Alignment)}{scale}; "
            + $"RPE over {Numerals.Count(comparison.Delta, "pose")}",
            .. TextTable.Lines(rows, isText: column => column == 0),
        ];

        static string[][] Rows(string name, PoseErrors errors) => errors.Count == 0
            ? []
            : [Row($"{name} position (m)", errors.Translation), Row($"{name} rotation (rad)", errors.Rotation)];

        static string[] Row(string name, ErrorSeries errors) =>
            [name, $"{errors.Rmse:F6}", $"{errors.Mean:F6}", $"{errors.Median:F6}", $"{errors.Max:F6}"];
    }

    public JsonObject Result(bool passed)
    {
        (Point3 shift, Rotation3 turn) = comparison.Change.Motion;
        return new JsonObject
        {
            ["pairs"] = comparison.Pairs.Count,
            ["pair_by"] = Json.Word(comparison.Pairs.Key),
            ["estimate_poses"] = estimatePoses,
            ["truth_poses"] = truthPoses,
            ["align"] = Json.Word(comparison.Alignment),
            ["scale"] = Json.Number(comparison.Change.Scale),
            ["transform"] = Json.Array([shift.X, shift.Y, shift.Z, turn.X, turn.Y, turn.Z, turn.W]),
            ["delta"] = comparison.Delta,
            ["ate"] = Both(comparison.Absolute),
            ["rpe"] = Both(comparison.Relative),
            ["passed"] = passed,
        };

        static JsonObject Both(PoseErrors errors)
        {
            JsonObject keys = Statistics(errors.Translation);
            keys["rotation"] = Statistics(errors.Rotation);
            return keys;
        }
    }
}
