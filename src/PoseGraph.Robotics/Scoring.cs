using PoseGraph.Workflows.Evaluation;

namespace PoseGraph.Robotics;

/// <summary>Sets a robot's path against its truth.</summary>
internal static class Scoring
{
    /// <summary>As <c>evaluate</c> does, but each time may be paired with the nearest of a slower clock.</summary>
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
