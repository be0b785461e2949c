using MathNet.Numerics.Statistics;
using PoseGraph.Geometry;
using PoseGraph.Robotics.Mazes;

namespace PoseGraph.Robotics.Navigation;

/// <summary>Which sides of a cell have a wall, as the robot faces.</summary>
internal readonly record struct Sides(bool Front, bool Left, bool Back, bool Right)
{
    /// <summary>The side so many quarter turns anticlockwise from the front.</summary>
    public bool this[int quarters] => (quarters & 3) switch { 0 => Front, 1 => Left, 2 => Back, _ => Right };
}

/// <summary>
/// Finds the room in a maze from the latest scan alone, so it holds for walls that are off the grid. A direction is an
/// angle in the robot's frame, and distances are along it and to its left.
/// </summary>
internal sealed class Corridor(Robot robot, MazeGrid grid)
{
    /// <summary>The distance to keep from a wall where there is room, as a share of a corridor's usual width.</summary>
    private const double Berth = 0.42;

    private readonly List<double> values = [];

    /// <summary>
    /// A narrower opening is a crack in a wall. Noise makes every opening look a little narrower than it is.
    /// </summary>
    private double LeastOpening => Math.Max(0.4 * grid.Width, 2 * robot.Radius - 7 * robot.LidarNoise);

    /// <summary>A side has a wall unless the robot, from the middle of the cell, could drive through it.</summary>
    public Sides SidesOf(PointCloud cloud, double front)
    {
        return new Sides(IsShut(0), IsShut(1), IsShut(2), IsShut(3));

        bool IsShut(int quarters)
        {
            double far = grid.Width / 2 + 0.45 * grid.CellSize;
            (double right, double left) =
                WidestOpening(cloud, front + quarters * Math.PI / 2, grid.Width / 6, far, grid.Width / 2);
            return left - right < LeastOpening;
        }
    }

    /// <summary>
    /// Whether nothing stands in front of the robot or beside it, as far as the corners of the next cell.
    /// </summary>
    public bool IsInTheOpen(PointCloud cloud, double front)
    {
        const int MostStrays = 2;
        Point2 axis = Point2.FromPolar(1, front);
        int near = 0;
        foreach (ScanPoint point in cloud.Points)
        {
            near += point.Position.Length < 1.2 * grid.CellSize && point.Position.Dot(axis) > 0 ? 1 : 0;
        }

        return near <= MostStrays;
    }

    /// <summary>
    /// The end of a leg, moved clear of the walls beside it and beyond it. It is null if the way is blocked.
    /// </summary>
    public Point2? Centred(PointCloud cloud, double direction, Point2 end)
    {
        double ahead = Math.Min(end.X, WallBeyond(cloud, direction, end.X) - Berth * grid.Width);
        double far = Math.Max(ahead, 0) + 0.1 * grid.Width;
        (double right, double left) = WidestOpening(cloud, direction, 0, far, 0.6 * grid.Width);
        double berth = Math.Min(Math.Max(Berth * grid.Width - 2 * robot.LidarNoise, robot.Radius), (left - right) / 2);
        return left - right < LeastOpening
            ? null
            : new Point2(ahead, Math.Min(Math.Max(end.Y, right + berth), left - berth));
    }

    /// <summary>The distance to a wall across the way within a cell of a leg's end, or infinity.</summary>
    private double WallBeyond(PointCloud cloud, double direction, double end)
    {
        const int LeastPoints = 3;
        Point2 axis = Point2.FromPolar(1, direction);
        values.Clear();
        foreach (ScanPoint point in cloud.Points)
        {
            Point2 local = point.Position.UnrotatedBy(axis);
            if (local.X > Math.Max(end, 0) && local.X < end + grid.Width && Math.Abs(local.Y) < 0.15 * grid.Width)
            {
                values.Add(local.X);
            }
        }

        return values.Count < LeastPoints ? double.PositiveInfinity : values.Median();
    }

    /// <summary>The edges of the widest free lane through a rectangle that lies ahead of the robot.</summary>
    private (double Right, double Left) WidestOpening(
        PointCloud cloud, double direction, double near, double far, double halfWidth)
    {
        Point2 axis = Point2.FromPolar(1, direction);
        values.Clear();
        values.AddRange(-halfWidth, halfWidth);
        foreach (ScanPoint point in cloud.Points)
        {
            Point2 local = point.Position.UnrotatedBy(axis);
            if (local.X > near && local.X < far && Math.Abs(local.Y) < halfWidth)
            {
                values.Add(local.Y);
            }
        }

        values.Sort();
        int widest = Enumerable.Range(1, values.Count - 1).MaxBy(edge => values[edge] - values[edge - 1]);
        return (values[widest - 1], values[widest]);
    }
}
