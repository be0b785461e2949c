using PoseGraph.Geometry;
using PoseGraph.Robotics.Lidar;
using PoseGraph.Robotics.Mazes;
using PoseGraph.Robotics.Wheels;
using PoseGraph.Robotics.Worlds;

namespace PoseGraph.Robotics.Navigation;

/// <summary>
/// Centres the estimate between the walls of an unknown maze and squares its heading to them. Whatever walls there
/// are must stand on the lines of the grid, so each nearby point is matched to the line that it is close to.
/// </summary>
internal sealed class GridTracker(Robot robot, MazeGrid grid)
{
    /// <summary>In cells: how far a point may be from its line, and how much further than the nearest point.</summary>
    private const double Gate = 0.2, Depth = 1.5;

    public void Correct(MotionFilter filter, LidarScan scan)
    {
        double reach = double.PositiveInfinity;
        foreach (double range in scan.Ranges)
        {
            reach = double.MinNative(reach, range + Depth * grid.CellSize);
        }

        Point2 position = filter.Pose.Position - grid.Origin, heading = Point2.FromPolar(1, filter.Pose.Theta);
        WallFit fit = default;
        for (int beam = 0; beam < scan.Count; beam++)
        {
            if (scan.Ranges[beam] < reach && scan.Intensities?[beam] is not >= PanelSighting.Bright)
            {
                Point2 arm = scan.Ranges[beam] * RayCaster.Directions[beam].Turned(heading);
                double acrossX = Offset(position.X, arm.X), acrossY = Offset(position.Y, arm.Y);
                bool onX = Math.Abs(acrossX) < Gate * grid.CellSize, onY = Math.Abs(acrossY) < Gate * grid.CellSize;

                // Near a post a point could belong to either line.
                if (onX != onY)
                {
                    fit.Add(arm, onX ? new Point2(1, 0) : new Point2(0, 1), onX ? acrossX : acrossY);
                }
            }
        }

        fit.Correct(filter, robot.LidarNoise + 0.005 * grid.CellSize);
    }

    /// <summary>Along one axis, from the near face of a wall on the closest line.</summary>
    private double Offset(double position, double arm)
    {
        double axis = position + arm + Math.CopySign(grid.WallThickness / 2, arm);
        return axis - grid.CellSize * Math.Round(axis / grid.CellSize);
    }
}
