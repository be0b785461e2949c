using PoseGraph.Geometry;
using PoseGraph.Workflows.Evaluation;

namespace PoseGraph.Robotics;

/// <summary>Sets a robot's path against its truth.</summary>
internal static class Scoring
{
    /// <summary>Interpolates a timed 2D path. Beyond its ends it gives the first or last pose.</summary>
    public static Pose2 PoseAt(Trajectory path, double time)
    {
        double place = Clock.Place(path.Times!, time);
        Pose2 before = path.Poses.Planar[(int)place];
        Pose2 after = path.Poses.Planar[(int)Math.Ceiling(place)];
        return before.Shifted(place % 1 * after.Minus(before));
    }

    /// <summary>Compares as <c>evaluate</c> does, but may pair a time with the nearest of a slower clock.</summary>
    public static Comparison Compare(
        Trajectory path, Trajectory truth, Alignment alignment, string truthName = "the truth")
    {
        double period = path.Times is { } times && truth.Times is { } others
            ? Math.Min(Clock.Period(times), Clock.Period(others))
            : 0;
        var pairing = new Pairing(MaxTimeDifference: Math.Max(Pairing.DefaultTimeDifference, 0.51 * period));
        return new Comparison(path, truth, pairing.Match(path, truth, truthName: truthName), alignment);
    }
}
