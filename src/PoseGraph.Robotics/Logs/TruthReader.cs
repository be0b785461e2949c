using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.IO.Text;
using PoseGraph.IO.Trajectories;

namespace PoseGraph.Robotics.Logs;

/// <summary>Reads the true path of a robot on the floor.</summary>
internal static class TruthReader
{
    /// <summary>Any table that <c>evaluate</c> reads, seen from above. Without headings, every θ is 0.</summary>
    public static Trajectory Read(Table table, Diagnostics diagnostics)
    {
        Trajectory path = TrajectoryTable.Read(table, diagnostics, needsHeadings: false);
        return path.Poses.Dimension == 2
            ? path
            : path.WithPoses(PoseList.Of([.. path.Poses.Spatial.ToArray().Select(pose => pose.Flatten())]));
    }

    public static bool HasHeadings(this PoseList poses) =>
        Array.Exists(poses.Planar.ToArray(), pose => pose.Theta != 0);
}
