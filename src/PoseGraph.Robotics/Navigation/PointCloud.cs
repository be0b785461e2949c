using PoseGraph.Geometry;
using System.Runtime.InteropServices;

namespace PoseGraph.Robotics.Navigation;

/// <summary>A return of the lidar.</summary>
/// <param name="Position">Where it lies, in the robot's present frame.</param>
/// <param name="Range">The range that was measured.</param>
/// <param name="Intensity">Its brightness in the lidar's own unit, or 0 if the lidar gives none.</param>
internal readonly record struct ScanPoint(Point2 Position, double Range, double Intensity);

/// <summary>
/// The returns of the latest scan in the order of the sweep, as they would look from where the robot is now.
/// </summary>
internal sealed class PointCloud
{
    /// <summary>A denser scan is thinned to this many beams.</summary>
    private const int MostBeams = 1000;

    /// <summary>The robot's pose is looked up this many times in a sweep, and interpolated between.</summary>
    private const int Stretches = 20;

    private readonly List<ScanPoint> points = [];

    public ReadOnlySpan<ScanPoint> Points => CollectionsMarshal.AsSpan(points);

    public int Count => points.Count;

    /// <summary>The angle between neighbouring beams, without its sign.</summary>
    public double AngleStep { get; private set; }

    /// <summary>Where the lidar sits on the robot.</summary>
    public Point2 Origin { get; private set; }

    /// <summary>A return by its index, which may be counted past either end.</summary>
    public ScanPoint this[int index] => points[(index % Count + Count) % Count];

    /// <summary>The cloud of a robot that has not moved since the scan began.</summary>
    public static PointCloud AtRest(LidarScan scan)
    {
        var cloud = new PointCloud();
        cloud.Fill(scan, _ => Pose2.Identity);
        return cloud;
    }

    /// <param name="scan">Replaces the scan before.</param>
    /// <param name="poseAt">Gives the robot's pose at a time, as seen from its present one.</param>
    public void Fill(LidarScan scan, Func<double, Pose2> poseAt)
    {
        int stride = 1 + (scan.Count - 1) / MostBeams;
        int stretch = stride * (scan.BeamInterval == 0 ? scan.Count : 1 + scan.Count / stride / Stretches);
        AngleStep = stride * Math.Abs(scan.AngleStep);
        Origin = scan.Mount.Position;
        points.Clear();
        for (int first = 0; first < scan.Count; first += stretch)
        {
            Pose2 from = poseAt(scan.TimeOf(first)) * scan.Mount;
            Point3 perBeam = 1.0 / stretch * (poseAt(scan.TimeOf(first + stretch)) * scan.Mount).Minus(from);
            Point2 direction = Point2.FromPolar(1, from.Theta + scan.AngleOf(first));
            Point2 advance = Point2.FromPolar(1, stride * (scan.AngleStep + perBeam.Z));
            for (int beam = first; beam < Math.Min(first + stretch, scan.Count); beam += stride)
            {
                if (scan.HasReturn(beam))
                {
                    Point2 lidar = from.Position + (beam - first) * new Point2(perBeam.X, perBeam.Y);
                    double range = scan.Ranges[beam];
                    points.Add(new ScanPoint(lidar + range * direction, range, scan.Intensities?[beam] ?? 0));
                }

                direction = direction.RotatedBy(advance);
            }
        }
    }
}
