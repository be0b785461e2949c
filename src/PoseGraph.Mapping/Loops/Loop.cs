using PoseGraph.Geometry;
using PoseGraph.Mapping.Matching;
using PoseGraph.Model;

namespace PoseGraph.Mapping.Loops;

/// <summary>A match between two visits to one place.</summary>
/// <param name="From">The pose that the map was built round.</param>
/// <param name="To">The pose whose points were matched with that map.</param>
/// <param name="Seen">The second as seen from the first.</param>
internal readonly record struct Loop(int From, int To, UncertainPose Seen);

/// <summary>Makes graphs of a chain of steps and its loops.</summary>
internal static class LoopGraph
{
    /// <param name="poses">A value for each pose.</param>
    /// <param name="stepTo">Gives a pose as seen from the one before.</param>
    /// <param name="loops">They follow the steps among the edges, in this order.</param>
    /// <param name="held">The pose that stays where it is.</param>
    public static Graph Of(
        ReadOnlySpan<Pose2> poses, Func<int, UncertainPose> stepTo, IEnumerable<Loop> loops, int held = 0)
    {
        var builder = new GraphBuilder("the map", 2);
        for (int pose = 0; pose < poses.Length; pose++)
        {
            builder.AddPose((ulong)pose, poses[pose]);
            if (pose > 0)
            {
                Add(new Loop(pose - 1, pose, stepTo(pose)), isLoop: false);
            }
        }

        foreach (Loop loop in loops)
        {
            Add(loop, isLoop: true);
        }

        builder.FixPose((ulong)held);
        return builder.Build() with { HasOwnWeights = true };

        void Add(Loop edge, bool isLoop) => builder.AddRelative(
            (ulong)edge.From, (ulong)edge.To, edge.Seen.Mean, edge.Seen.Covariance.Inverse().UpperTriangle(), isLoop);
    }
}
