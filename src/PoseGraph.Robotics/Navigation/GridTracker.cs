using PoseGraph.Geometry;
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
    /// <summary>How far a point may be from its line, in cells. It widens as a long corridor leaves doubt.</summary>
    private const double LeastGate = 0.2, WidestGate = 0.42;

    /// <summary>
    /// With fewer points on walls the robot is in the open, and steers by posts. Among walls it does not: between two
    /// lost beams a wall's point passes for a post, and along a corridor nothing would outvote it.
    /// </summary>
    private const int LeastWallPoints = 30;

    /// <summary>Fewer points than this on the walls across one axis are strays from those along it.</summary>
    private const int LeastAxisPoints = 10;

    public void Correct(MotionFilter filter, LidarScan scan)
    {
        double reach = double.PositiveInfinity;
        foreach (double range in scan.Ranges)
        {
            reach = double.MinNative(reach, 2 * range + grid.CellSize);
        }

        Point2 position = filter.Pose.Position - grid.Origin, heading = Point2.FromPolar(1, filter.Pose.Theta);
        (double gateX, double gateY) = (Gate(filter.Covariance(0, 0)), Gate(filter.Covariance(1, 1)));
        WallFit wallsX = default, wallsY = default, posts = default;
        int wallPoints = 0;
        for (int beam = 0; beam < scan.Count; beam++)
        {
            if (scan.Ranges[beam] < reach && scan.Intensities?[beam] is not >= PanelSighting.Bright)
            {
                Point2 arm = scan.Ranges[beam] * RayCaster.Directions[beam].RotatedBy(heading);
                double acrossX = Offset(position.X, arm.X), acrossY = Offset(position.Y, arm.Y);
                bool onX = Math.Abs(acrossX) < gateX, onY = Math.Abs(acrossY) < gateY;
                bool isPost = onX && onY && wallPoints < LeastWallPoints && IsPost(scan, beam);
                wallPoints += isPost ? 0 : 1;

                // Near a corner of a cell a point could belong to either line.
                if (onX && !onY)
                {
                    wallsX.Add(arm, new Point2(1, 0), acrossX);
                }
                else if (onY && !onX)
                {
                    wallsY.Add(arm, new Point2(0, 1), acrossY);
                }
                else if (isPost)
                {
                    Point2 centre = position + (1 + grid.WallThickness / 2 / scan.Ranges[beam]) * arm;
                    posts.Add(arm, new Point2(1, 0), FromLine(centre.X));
                    posts.Add(arm, new Point2(0, 1), FromLine(centre.Y));
                }
            }
        }

        WallFit walls = Trusted(wallsX) + Trusted(wallsY);
        WallFit fit = wallPoints < LeastWallPoints ? posts + walls : walls;
        fit.Correct(filter, robot.LidarNoise + 0.005 * grid.CellSize);
    }

    private static WallFit Trusted(in WallFit axis) => axis.Count >= LeastAxisPoints ? axis : default;

    private double Gate(double variance) =>
        Math.Clamp(6 * Math.Sqrt(variance), LeastGate * grid.CellSize, WidestGate * grid.CellSize);

    /// <summary>Along one axis, from the near face of a wall on the closest line.</summary>
    private double Offset(double position, double arm) =>
        FromLine(position + arm + Math.CopySign(grid.WallThickness / 2, arm));

    private double FromLine(double coordinate) => coordinate - grid.CellSize * Math.Round(coordinate / grid.CellSize);

    /// <summary>Whether posts are slim, and the beams that pass one's width to either side go well beyond.</summary>
    private bool IsPost(LidarScan scan, int beam)
    {
        int aside = (int)Math.Min(1.5 * grid.WallThickness / scan.Ranges[beam] / scan.AngleStep + 2, scan.Count / 4);
        double beyond = scan.Ranges[beam] + 2 * LeastGate * grid.CellSize;
        return grid.WallThickness < LeastGate * grid.CellSize
            && scan.Ranges[(beam + aside) % scan.Count] > beyond
            && scan.Ranges[(beam + scan.Count - aside) % scan.Count] > beyond;
    }
}
