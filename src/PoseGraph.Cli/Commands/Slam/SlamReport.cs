using System.Text.Json.Nodes;
using PoseGraph.Cli.Common.Robots;
using PoseGraph.Cli.Shell;
using PoseGraph.Input;
using PoseGraph.Plotting;
using PoseGraph.Robotics.Slam;

namespace PoseGraph.Cli.Commands.Slam;

/// <summary>What <c>slam</c> prints.</summary>
internal sealed class SlamReport(string name, SlamMethod method, SlamResult result)
{
    /// <summary>Refuses a result that is no number, and tells of one that heeds few sightings.</summary>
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
    };
}
