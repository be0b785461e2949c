using System.Text.Json.Nodes;
using PoseGraph.Cli.Common.Robots;
using PoseGraph.Cli.Shell;
using PoseGraph.Input;
using PoseGraph.Plotting;
using PoseGraph.Robotics.Slam;
using PoseGraph.Robotics.Wheels;

namespace PoseGraph.Cli.Commands.Slam;

/// <summary>What <c>slam</c> prints.</summary>
internal sealed class SlamReport(string name, SlamMethod method, SlamResult result)
{
    /// <summary>Beyond these the noise is set wrong. The heavy tails of real sensors give ratios below 1.</summary>
    private const double LeastInnovationRatio = 0.5, MostInnovationRatio = 1.5;

    /// <summary>Refuses a result that is no number, and tells of one that its sightings do not bear out.</summary>
    public void Check(Diagnostics diagnostics, string sightings)
    {
        double spread = result.Landmarks.Sum(landmark => landmark.Position.Length);
        if (!double.IsFinite(result.Poses[^1].Position.Length + spread))
        {
            throw new InputException(
                sightings, 0, "the estimate is not a number", "check the columns, their units and the --sigma options");
        }

        if (result.Used == 0)
        {
            diagnostics.Warn(
                "unused",
                sightings,
                0,
                "no sighting is used, so the path is dead reckoning",
                "raise --max-range or --gate");
        }
        else if (result.InnovationRatio is > MostInnovationRatio or < LeastInnovationRatio)
        {
            diagnostics.Warn(
                "noise",
                sightings,
                0,
                $"the innovations are {result.InnovationRatio:0.0#} times the size that the noise predicts, "
                + $"so the ellipses are too {(result.InnovationRatio > 1 ? "small" : "large")}",
                "leave out the --sigma options to have the noise estimated, and check the units");
        }
        else if (4 * (result.Rejected + result.Outliers) > result.Used + result.Rejected)
        {
            diagnostics.Hint(
                "over a quarter of the sightings do not fit; check the units, or raise the --sigma options or --gate");
        }
    }

    public IEnumerable<string> Summary(SlamScore score)
    {
        yield return $"{name}: {Numerals.Count(result.Poses.Length, "pose")} "
            + $"and {Numerals.Count(result.Landmarks.Length, "landmark")} by {Json.Word(method)}, "
            + $"from {Numerals.Count(result.Used, "sighting")}"
            + (result.Outliers > 0 ? $" ({result.Outliers:N0} distrusted)" : "")
            + (result.Rejected > 0 ? $"; {result.Rejected:N0} rejected" : "");
        (SlamNoise noise, OdometryCalibration calibration) = result.Model;
        yield return $"noise: σv {noise.Speed:G2} m/√s, σω {noise.TurnRate:G2} rad/√s, "
            + $"range {noise.Range:G2} m, bearing {noise.Bearing:G2} rad";
        if (calibration != OdometryCalibration.None)
        {
            (Twist scale, Twist bias, double delay) = calibration;
            yield return $"odometry reads {scale.Speed:0.000} v {bias.Speed:+ 0.0000;- 0.0000} m/s "
                + $"and {scale.TurnRate:0.000} ω {bias.TurnRate:+ 0.0000;- 0.0000} rad/s, delay {delay:0.00} s";
        }

        if (result.Model.Ranges != default)
        {
            yield return $"ranges: offset {result.Model.Ranges.Offset:0.000} m, "
                + $"foreshortening {result.Model.Ranges.Foreshortening:0.00}";
        }

        if (!result.Converged)
        {
            yield return "the optimizer did not converge";
        }

        if (score is { Path: { } path, Odometry: { } odometry })
        {
            yield return $"path against the truth, aligned: {RobotReport.Describe(path.Absolute.Translation)} "
                + $"(odometry alone: RMSE {odometry.Absolute.Translation.Rmse:F4} m)";
        }

        if (score.Map is { } map)
        {
            yield return $"map against the truth, aligned:  {RobotReport.Describe(map)}";
        }

        if (score.Covered is { } covered)
        {
            yield return $"the 95% ellipses hold the true position {covered:0%} of the time";
        }
    }

    public JsonObject ToJson(SlamScore score) => new()
    {
        ["file"] = name,
        ["method"] = Json.Word(method),
        ["poses"] = result.Poses.Length,
        ["landmarks"] = result.Landmarks.Length,
        ["sightings"] = result.Used,
        ["rejected_sightings"] = result.Rejected,
        ["distrusted_sightings"] = result.Outliers,
        ["converged"] = result.Converged,
        ["end"] = RobotReport.ToJson(result.Poses[^1]),
        ["ate"] = RobotReport.ToJson(score.Path),
        ["odometry_ate"] = RobotReport.ToJson(score.Odometry),
        ["map_error"] = RobotReport.ToJson(score.Map),
        ["poses_covered"] = Json.Number(score.Covered),
        ["innovation_ratio"] = Json.Number(result.InnovationRatio),
        ["noise"] = new JsonObject
        {
            ["sigma_v"] = result.Model.Noise.Speed,
            ["sigma_omega"] = result.Model.Noise.TurnRate,
            ["sigma_range"] = result.Model.Noise.Range,
            ["sigma_bearing"] = result.Model.Noise.Bearing,
            ["turn_slip"] = result.Model.Noise.TurnSlip,
            ["range_redundancy"] = result.Model.RangeRedundancy,
            ["bearing_redundancy"] = result.Model.BearingRedundancy,
        },
        ["odometry_scale"] = ToJson(result.Model.Calibration.Scale),
        ["odometry_bias"] = ToJson(result.Model.Calibration.Bias),
        ["odometry_delay"] = result.Model.Calibration.Delay,
        ["range_error"] = Json.Array([result.Model.Ranges.Offset, result.Model.Ranges.Foreshortening]),
    };

    private static JsonArray ToJson(Twist twist) => Json.Array([twist.Speed, twist.TurnRate]);
}
