using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.IO.Trajectories;

namespace PoseGraph.Workflows.Fusing;

/// <summary>A fix, tied to the pose that is nearest to it in time.</summary>
/// <param name="Fix">As the log has it.</param>
/// <param name="Pose">An index into the trajectory.</param>
/// <param name="Arm">The antenna at the time of the fix, as seen from that pose.</param>
internal readonly record struct PlacedFix(GpsFix Fix, int Pose, Point3 Arm)
{
    /// <summary>Three places fix a frame in space.</summary>
    public const int Least = 3;

    /// <summary>Places the fixes that were taken during a trajectory, or refuses a log that has too few.</summary>
    /// <param name="file">It has times.</param>
    /// <param name="log">It has times.</param>
    /// <param name="leverArm">The antenna in the frame of the poses.</param>
    /// <param name="timeOffset">The seconds to add to the trajectory's times to get the log's.</param>
    public static PlacedFix[] All(TrajectoryFile file, GpsLog log, Point3 leverArm, double timeOffset)
    {
        var path = new TimedPath(file.Path);
        GpsFix[] during = Array.FindAll(log.Fixes, fix => path.Covers(fix.Time - timeOffset));
        if (during.Length < Least)
        {
            string spans = $"{file.Name} runs from {path.Start + timeOffset} to {path.End + timeOffset} s, "
                + $"and the fixes from {log.Fixes[0].Time} to {log.Fixes[^1].Time} s";
            throw log.Fixes.Length < Least
                ? new InputException(log.Name, 0, "there are too few fixes to place a path", $"give at least {Least}")
                : new InputException(
                    log.Name,
                    0,
                    $"the times {(during.Length == 0 ? "do not" : "barely")} overlap: {spans}",
                    new Remedy("check the units and the time zone, or shift one clock", "TimeOffset", "SECONDS"));
        }

        return Array.ConvertAll(during, fix =>
        {
            (int before, int after, double share) = path.Bracket(fix.Time - timeOffset);
            int pose = share <= 0.5 ? before : after;
            Point3 antenna = path.At(fix.Time - timeOffset).ToWorld(leverArm);
            return new PlacedFix(fix, pose, file.Path.Poses[pose].ToBody(antenna));
        });
    }

    /// <summary>Where some poses put the antenna.</summary>
    public Point3 AntennaOn(PoseList poses) => poses[Pose].ToWorld(Arm);
}
