using System.Text.Json.Nodes;
using PoseGraph.Cli.Shell;
using PoseGraph.Geometry;
using PoseGraph.Robotics.Navigation;
using PoseGraph.Workflows.Evaluation;

namespace PoseGraph.Cli.Common.Robots;

/// <summary>Words and keys that the commands for robot logs have in common.</summary>
internal static class RobotReport
{
    public static string Words(Outcome outcome) => outcome switch
    {
        Outcome.Reached => "arrived",
        Outcome.Missed => "missed the target",
        Outcome.Collided => "collided",
        Outcome.TimedOut => "ran out of time",
        Outcome.Circling => "stopped going round in circles",
        Outcome.NoWay => "found no way to the goal",
        _ => "gave up the search for a reflective panel",
    };

    public static string Describe(Pose2 pose) => $"x {pose.X:F4} m, y {pose.Y:F4} m, θ {pose.Theta:F4} rad";

    public static string Describe(ErrorSeries errors) => $"RMSE {errors.Rmse:F4} m, max {errors.Max:F4} m";

    public static JsonNode ToJson(Pose2 pose) => Json.Array([pose.X, pose.Y, pose.Theta]);

    /// <summary>Null without a truth.</summary>
    public static JsonNode? ToJson(ErrorSeries? errors) => errors is null ? null : EvaluationReport.Statistics(errors);

    /// <inheritdoc cref="ToJson(ErrorSeries)"/>
    public static JsonNode? ToJson(Comparison? comparison) => ToJson(comparison?.Absolute.Translation);

    /// <summary>The same shape, for errors of which only the RMSE was kept.</summary>
    public static JsonNode RmseToJson(double rmse) => new JsonObject { ["rmse"] = Json.Number(rmse) };
}
