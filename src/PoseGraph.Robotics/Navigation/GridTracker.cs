using PoseGraph.Geometry;
using PoseGraph.Robotics.Mazes;
using PoseGraph.Robotics.Wheels;

namespace PoseGraph.Robotics.Navigation;

/// <summary>
/// Corrects the pose in an unknown maze. Its walls stand roughly on the lines of a grid, so each nearby point is
/// matched to the nearest line that runs the way its wall does.
/// </summary>
internal sealed class GridTracker(Robot robot, MazeGrid grid)
{
    /// <summary>How far a wall, and a post, may be from its line, in cells.</summary>
    private const double WallGate = 0.42, PostGate = 0.2;

    /// <summary>The tangent of the largest angle between a stretch of wall and its axis.</summary>
    private const double MostSlope = 0.45;

    /// <summary>
    /// With fewer points on walls the robot is in the open, and steers by posts. Among walls it does not: between two
    /// lost beams a wall's point passes for a post, and along a corridor nothing would outvote it.
    /// </summary>
    private const int LeastWallPoints = 30;

    /// <summary>Fewer points than this on one side of a cell are strays.</summary>
    private const int LeastSidePoints = 8;

    private readonly WallFit fit = new(robot.LidarNoise, 0.03 * grid.Width);

    /// <summary>The length of the stretch of wall that gives a point its direction.</summary>
    private readonly double baseline = Math.Max(0.15 * grid.Width, Math.Min(6 * robot.LidarNoise, 0.4 * grid.Width));

    public void Correct(MotionFilter filter, PointCloud cloud)
    {
        double reach = double.PositiveInfinity;
        foreach (ScanPoint point in cloud.Points)
        {
            reach = Math.Min(reach, 2 * point.Range + grid.CellSize);
        }

        Point2 position = filter.Pose.Position - grid.Origin;
        Point2 heading = Point2.FromPolar(1, filter.Pose.Theta);
        int wallPoints = 0;
        for (int index = 0; index < cloud.Count; index++)
        {
            if (cloud.Points[index].Range < reach && NormalAt(cloud, index, heading) is { } normal)
            {
                wallPoints += TryAddToWall(position, cloud.Points[index].Position.RotatedBy(heading), normal) ? 1 : 0;
            }
        }

        bool isOpen = wallPoints < LeastWallPoints && grid.WallThickness < PostGate * grid.CellSize;
        for (int index = 0; isOpen && index < cloud.Count; index++)
        {
            if (cloud.Points[index].Range < reach)
            {
                AddToPost(position, cloud.Points[index].Position.RotatedBy(heading));
            }
        }

        fit.Correct(filter, isOpen ? 1 : LeastSidePoints);
    }

    /// <summary>The axis across the wall that a point lies on, or null if its neighbours show no such wall.</summary>
    private Point2? NormalAt(PointCloud cloud, int index, Point2 heading)
    {
        ScanPoint point = cloud.Points[index];
        int aside = (int)Math.Ceiling(Math.Atan(baseline / 2 / point.Range) / cloud.AngleStep);
        Point2 before = point.Position - cloud[index - aside].Position;
        Point2 after = cloud[index + aside].Position - point.Position;
        Point2 chord = (before + after).RotatedBy(heading);
        bool isFlat = Math.Max(before.Length, after.Length) < 2 * baseline && chord.Length > baseline / 2
            && Math.Abs(before.Cross(after)) < (4 * robot.LidarNoise + baseline / 10) * chord.Length;
        return !isFlat ? null
            : Math.Abs(chord.X) < MostSlope * Math.Abs(chord.Y) ? new Point2(1, 0)
            : Math.Abs(chord.Y) < MostSlope * Math.Abs(chord.X) ? new Point2(0, 1)
            : null;
    }

    private bool TryAddToWall(Point2 position, Point2 arm, Point2 normal)
    {
        Point2 onAxis = position + arm + Math.CopySign(grid.WallThickness / 2, arm.Dot(normal)) * normal;
        double across = onAxis.Dot(normal) / grid.CellSize;
        double along = Math.Abs(normal.Y) * onAxis.X / grid.CellSize + Math.Abs(normal.X) * onAxis.Y / grid.CellSize;
        double offset = across - Math.Round(across);
        if (Math.Abs(offset) < WallGate)
        {
            fit.Add(KeyOf(Math.Round(across), Math.Floor(along), (int)normal.X), arm, normal, offset * grid.CellSize);
        }

        return Math.Abs(offset) < WallGate;
    }

    private void AddToPost(Point2 position, Point2 arm)
    {
        Point2 centre = 1 / grid.CellSize * (position + (1 + grid.WallThickness / 2 / arm.Length) * arm);
        var corner = new Point2(Math.Round(centre.X), Math.Round(centre.Y));
        Point2 offset = grid.CellSize * (centre - corner);
        if (offset.Length < PostGate * grid.CellSize)
        {
            fit.Add(KeyOf(corner.X, corner.Y, 2), arm, new Point2(1, 0), offset.X);
            fit.Add(KeyOf(corner.X, corner.Y, 3), arm, new Point2(0, 1), offset.Y);
        }
    }

    /// <summary>One number for two whole coordinates and a kind from 0 to 3.</summary>
    private static long KeyOf(double first, double second, int kind) =>
        4 * ((long)first * 100_003 + (long)second) + kind;
}
