using System.Text.Json.Nodes;
using PoseGraph.Cli.Common.Robots;
using PoseGraph.Cli.Shell;
using PoseGraph.Plotting;
using PoseGraph.Robotics.Wheels;
using PoseGraph.Workflows.Evaluation;

namespace PoseGraph.Cli.Commands.Odometry;

/// <summary>What <c>odometry</c> prints, for one run or for a calibration.</summary>
internal static class OdometryReport
{
    public static IEnumerable<string> Summary(OdometryResult result)
    {
        OdometryPath path = result.Path;
        string duration = result.Run.IsTimed ? $" in {path.Times[^1] - path.Times[0]:F1} s" : "";
        yield return $"{result.Run.Name}: {Numerals.Count(path.Poses.Length, "pose")}, {path.Length:F3} m{duration}";
        yield return $"ends at {RobotReport.Describe(path.Poses[^1])}";
        if (result.Score?.Absolute.Translation is { } errors)
        {
            yield return $"against the truth: {RobotReport.Describe(errors)}, {errors.Values[^1]:F4} m at the end";
        }
    }

    public static JsonObject ToJson(OdometryResult result) => new()
    {
        ["file"] = result.Run.Name,
        ["poses"] = result.Path.Poses.Length,
        ["distance"] = Json.Number(result.Path.Length),
        ["duration"] = Json.Number(result.Run.IsTimed ? result.Path.Times[^1] - result.Path.Times[0] : null),
        ["end"] = RobotReport.ToJson(result.Path.Poses[^1]),
        ["ate"] = RobotReport.ToJson(result.Score),
        ["end_error"] = Json.Number(result.Score?.Absolute.Translation.Values[^1]),
    };

    public static IEnumerable<string> Summary(DifferentialDrive nominal, OdometryResult[] results)
    {
        DifferentialDrive drive = results[0].Run.Log.Drive;
        string[][] sizes =
        [
            ["", "given (mm)", "fitted (mm)"],
            Size("left radius", nominal.LeftRadius, drive.LeftRadius),
            Size("right radius", nominal.RightRadius, drive.RightRadius),
            Size("track", nominal.Track, drive.Track),
        ];
        string[][] errors =
        [
            ["RMSE of", "given (m)", "fitted (m)"],
            .. results.Select(result => (string[])[result.Run.Name, Rmse(result.NominalScore), Rmse(result.Score)]),
        ];
        return
        [
            .. TextTable.Lines([.. sizes, .. errors], isText: column => column == 0),
            $"use --left-radius {drive.LeftRadius:G7} --right-radius {drive.RightRadius:G7} --track {drive.Track:G7}",
        ];

        static string[] Size(string name, double given, double fitted) =>
            [name, $"{1000 * given:F3}", $"{1000 * fitted:F3}"];

        static string Rmse(Comparison? score) => $"{score?.Absolute.Translation.Rmse:F4}";
    }

    public static JsonObject ToJson(OdometryResult[] results) => new()
    {
        ["left_radius"] = results[0].Run.Log.Drive.LeftRadius,
        ["right_radius"] = results[0].Run.Log.Drive.RightRadius,
        ["track"] = results[0].Run.Log.Drive.Track,
        ["runs"] = Json.Array(results.Select(result =>
        {
            JsonObject keys = ToJson(result);
            keys["nominal_ate"] = RobotReport.ToJson(result.NominalScore);
            return keys;
        })),
    };
}
