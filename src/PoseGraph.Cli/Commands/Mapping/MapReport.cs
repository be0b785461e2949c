using System.Text.Json.Nodes;
using PoseGraph.Cli.Shell;
using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.Mapping;
using PoseGraph.Plotting;
using PoseGraph.Recordings;

namespace PoseGraph.Cli.Commands.Mapping;

/// <summary>What <c>map</c> says of its result, in words and in JSON.</summary>
internal sealed class MapReport(ScanSource scans, LaserMap map)
{
    private const int MostListed = 3;

    private double[] Times => map.Path.Times!;

    /// <summary>Warns of the stretches that are in doubt, and tells of a mount that had to be estimated.</summary>
    public void Advise(Diagnostics diagnostics)
    {
        foreach (IGrouping<DoubtKind, Doubt> doubts in map.Doubts.GroupBy(doubt => doubt.Kind))
        {
            (string problem, string remedy) = doubts.Key switch
            {
                DoubtKind.Lost => ("the scans could not be matched", "the path there is a guess"),
                DoubtKind.Unmeasured => ("nothing measured how far the robot moved", "record odometry as well"),
                DoubtKind.Unclosed => ("a loop was left open", "look there for a place that is on the map twice"),
                _ => ("the scans disagree with the rest of the map", "look there for doubled walls"),
            };
            int unlisted = doubts.Count() - MostListed;
            string places = string.Join(", ", doubts.Take(MostListed).Select(Place))
                + (unlisted > 0 ? $" and in {Numerals.Count(unlisted, "more place")}" : "");
            diagnostics.Warn(Json.Word(doubts.Key), scans.Name, 0, $"{problem} {places}", remedy);
        }

        if (map.Mount is { Pose: var mount } estimate)
        {
            diagnostics.Hint(
                $"no transform places the lidar on the robot; its motion puts it at ({mount.X:F2}, {mount.Y:F2}) m, "
                + $"facing {double.RadiansToDegrees(mount.Theta):F0}°{(estimate.IsUpsideDown ? ", upside down" : "")}");
        }
    }

    public IEnumerable<string> Summary()
    {
        string odometry = scans.OdometryTopic is null ? "without odometry"
            : scans.OdometryTopic == scans.Topic ? "with odometry"
            : $"with the odometry of {scans.OdometryTopic}";
        yield return $"{scans.Name}: {Numerals.Count(Times.Length, "scan")} of {scans.Topic} "
            + $"over {Times[^1] - Times[0]:F0} s, {odometry}";
        yield return $"path of {Length():F1} m; graph of {Numerals.Count(map.Graph.PoseCount, "pose")} and "
            + $"{Numerals.Count(map.Graph.LoopCount, "loop closure")}"
            + (map.RejectedLoops > 0 ? $", after rejecting {map.RejectedLoops:N0}" : "");
    }

    public JsonObject ToJson(TimeSpan reading, TimeSpan mapping, TimeSpan writing) => new()
    {
        ["file"] = scans.Name,
        ["scan_topic"] = scans.Topic,
        ["odometry_topic"] = scans.OdometryTopic,
        ["scans"] = Times.Length,
        ["poses"] = map.Graph.PoseCount,
        ["loops"] = map.Graph.LoopCount,
        ["rejected_loops"] = map.RejectedLoops,
        ["length"] = Json.Number(Length()),
        ["sweep_corrected"] = map.IsSweepCorrected,
        ["doubts"] = Json.Array(map.Doubts.Select(ToJson)),
        ["seconds"] = new JsonObject
        {
            ["read"] = reading.TotalSeconds,
            ["map"] = mapping.TotalSeconds,
            ["write"] = writing.TotalSeconds,
            ["total"] = (reading + mapping + writing).TotalSeconds,
        },
    };

    private JsonNode ToJson(Doubt doubt) => new JsonObject
    {
        ["kind"] = Json.Word(doubt.Kind),
        ["start_time"] = Times[doubt.First],
        ["end_time"] = Times[doubt.Last],
        ["x"] = Json.Number(map.Path.Poses.Planar[doubt.First].X),
        ["y"] = Json.Number(map.Path.Poses.Planar[doubt.First].Y),
    };

    /// <summary>Times count from the first scan, as a bag's player shows them.</summary>
    private string Place(Doubt doubt)
    {
        Pose2 pose = map.Path.Poses.Planar[doubt.First];
        string start = $"{Times[doubt.First] - Times[0]:F1}";
        string when = doubt.First == doubt.Last ? $"at {start}" : $"from {start} to {Times[doubt.Last] - Times[0]:F1}";
        return $"{when} s near ({pose.X:F1}, {pose.Y:F1})";
    }

    /// <summary>Measured along the keyframes, so that the jitter of a standing robot does not add up.</summary>
    private double Length()
    {
        Point2[] places = [.. map.Kept.Select(kept => kept.Robot.Position), map.Path.Poses.Planar[^1].Position];
        return places.Zip(places.Skip(1), (from, to) => (to - from).Length).Sum();
    }
}
