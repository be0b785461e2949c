using PoseGraph.Formats;
using PoseGraph.Geometry;
using PoseGraph.Input;

namespace PoseGraph.Robotics.Logs;

/// <summary>Reads the true path of a robot on the floor.</summary>
internal static class TruthReader
{
    /// <summary>
    /// Any table that <c>evaluate</c> reads, seen from above, or rows of <c>P time x y</c> in milliseconds and
    /// millimetres. Without headings, every θ is 0.
    /// </summary>
    public static Trajectory Read(Table table, Diagnostics diagnostics)
    {
        if (table is { Header: null, Width: 4 } && table.RequireEvenRows().Rows[0].Text(0) == "P")
        {
            IEnumerable<Pose2> positions = Units.Length.Read(table, 2, "mm")
                .Zip(Units.Length.Read(table, 3, "mm"), (x, y) => new Pose2(x, y, 0));
            return new Trajectory(PoseList.Of([.. positions]), Times: Units.RisingSeconds(table, 1, "ms"));
        }

        Trajectory path = TrajectoryTable.Read(table, diagnostics);
        return path.Poses.Dimension == 2
            ? path
            : path with { Poses = PoseList.Of([.. path.Poses.Spatial.ToArray().Select(pose => pose.Flatten())]) };
    }

    public static bool HasHeadings(this PoseList poses) =>
        Array.Exists(poses.Planar.ToArray(), pose => pose.Theta != 0);
}
