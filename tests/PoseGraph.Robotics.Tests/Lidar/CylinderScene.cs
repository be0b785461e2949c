using MathNet.Numerics.Distributions;
using PoseGraph.Geometry;
using PoseGraph.Robotics.Lidar;

namespace PoseGraph.Robotics.Tests.Lidar;

/// <summary>A contest table with cylinders on and round it, seen by a lidar with 5 mm of noise.</summary>
internal sealed class CylinderScene(int seed, int beams = 1440)
{
    private readonly Random random = new(seed);

    /// <summary>No two poses see these alike.</summary>
    public static Beacon[] Uneven => Cylinders(new(-0.1, 0.05), new(-0.1, 1.95), new(3.1, 0.8), new(1.2, 2.1));

    /// <summary>These look the same after a half turn about the table's middle.</summary>
    public static Beacon[] Corners => Cylinders(new(-0.1, -0.1), new(-0.1, 2.1), new(3.1, 2.1), new(3.1, -0.1));

    public static Beacon[] Cylinders(params Point2[] centres) =>
        Array.ConvertAll(centres, centre => new Beacon(centre, 0.05));

    public Pose2 AnyPose() => new(Between(0.2, 2.8), Between(0.2, 1.8), Between(-Math.PI, Math.PI));

    /// <summary>
    /// Of a beacon's size, within a metre of the table, and neither close to the robot nor hiding these.
    /// </summary>
    public Beacon[] Strays(int count, Pose2 robot, params Beacon[] inSight) => Cylinders(
    [
        .. Enumerable.Range(0, int.MaxValue)
            .Select(_ => new Point2(Between(-1, 4), Between(-1, 3)))
            .Where(centre => (centre - robot.Position).Length > 0.5)
            .Where(centre => inSight.All(beacon => Misses(centre - robot.Position, beacon.Centre - robot.Position)))
            .Take(count),
    ]);

    public LidarScan Scan(Pose2 pose, IEnumerable<Beacon> cylinders, double time = 0, double bias = 0)
    {
        double step = Math.Tau / beams;
        double[] ranges = [.. Enumerable.Repeat(double.PositiveInfinity, beams)];
        foreach ((Point2 centre, double radius) in cylinders)
        {
            Point2 seen = pose.ToBody(centre);
            double half = Math.Asin(radius / seen.Length);
            int first = (int)Math.Ceiling((seen.Direction - half) / step);
            for (int beam = first; beam * step < seen.Direction + half; beam++)
            {
                Point2 local = seen.Rotated(-beam * step);
                double range = local.X - Math.Sqrt(Math.Max(radius * radius - local.Y * local.Y, 0))
                    + Normal.Sample(random, bias, 0.005);
                ranges[(beam + beams) % beams] = Math.Min(ranges[(beam + beams) % beams], range);
            }
        }

        return new LidarScan(time, 0, step, ranges);
    }

    private static bool Misses(Point2 point, Point2 line) =>
        (point - Math.Clamp(point.Dot(line) / line.LengthSquared, 0, 1) * line).Length > 0.15;

    private double Between(double low, double high) => low + (high - low) * random.NextDouble();
}
