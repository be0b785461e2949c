using PoseGraph.Geometry;
using PoseGraph.Robotics.Worlds;

namespace PoseGraph.Robotics.Navigation;

/// <summary>Where a round robot can drive, by the last scan alone. Points are in the filter's frame.</summary>
internal sealed class FreeSpace
{
    private readonly List<Point2> obstacles = [];

    public void Update(Pose2 pose, PointCloud cloud)
    {
        Point2 heading = Point2.FromPolar(1, pose.Theta);
        obstacles.Clear();
        foreach (ScanPoint point in cloud.Points)
        {
            obstacles.Add(pose.Position + point.Position.RotatedBy(heading));
        }
    }

    /// <summary>How far a disc can move along a unit vector. It may move away from what it already overlaps.</summary>
    public static double Reach(List<Point2> obstacles, Point2 from, Point2 direction, double radius)
    {
        double reach = double.PositiveInfinity;
        foreach (Point2 obstacle in obstacles)
        {
            Point2 local = (obstacle - from).UnrotatedBy(direction);
            if (local.X > 0 && Math.Abs(local.Y) < radius)
            {
                reach = Math.Min(reach, Math.Max(local.X - Math.Sqrt(radius * radius - local.Y * local.Y), 0));
            }
        }

        return reach;
    }

    public double Reach(Point2 from, Point2 direction, double radius) => Reach(obstacles, from, direction, radius);

    public bool IsClear(Segment path, double radius) => Reach(path.From, path.Along, radius) >= path.Length;
}
