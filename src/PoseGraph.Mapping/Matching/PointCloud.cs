using System.Runtime.InteropServices;
using PoseGraph.Geometry;

namespace PoseGraph.Mapping.Matching;

/// <summary>A point on an obstacle.</summary>
/// <param name="Position">Where it is.</param>
/// <param name="Normal">The unit normal toward the side that was seen, or zero where no line was seen.</param>
internal readonly record struct SurfacePoint(Point2 Position, Point2 Normal);

/// <summary>The points of a scan or of several, evenly thinned, in the frame of the robot.</summary>
/// <param name="Points">The points.</param>
/// <param name="Viewpoint">Where the lidar stood.</param>
internal sealed record PointCloud(SurfacePoint[] Points, Point2 Viewpoint)
{
    /// <summary>The cosine of the sharpest bend that still counts as a straight wall.</summary>
    private const double LeastStraightness = 0.87;

    /// <summary>The spacing of the thinned points, and the most that a straight wall may bow, in cells.</summary>
    private const double Spacing = 0.5, LargestBow = 0.3;

    /// <summary>Averages the returns that crowd together, so that a near wall counts no more than a far one.</summary>
    /// <param name="scan">The scan.</param>
    /// <param name="cell">The map's unit of length.</param>
    public static PointCloud Of(LidarScan scan, double cell)
    {
        ReadOnlySpan<Point2> positions = CollectionsMarshal.AsSpan(Thinned(scan, Spacing * cell));
        var points = new SurfacePoint[positions.Length];
        for (int index = 0; index < points.Length; index++)
        {
            Point2 normal = NormalAt(positions, index, cell);
            bool facesLidar = normal.Dot(scan.Mount.Position - positions[index]) >= 0;
            points[index] = new SurfacePoint(positions[index], facesLidar ? normal : -normal);
        }

        return new PointCloud(points, scan.Mount.Position);
    }

    private static List<Point2> Thinned(LidarScan scan, double spacing)
    {
        var thinned = new List<Point2>(scan.Count);
        Point2 direction = Point2.FromPolar(1, scan.Mount.Theta + scan.FirstAngle);
        Point2 step = Point2.FromPolar(1, scan.AngleStep);
        Point2 first = default;
        Point2 sum = default;
        int count = 0;
        foreach (double range in scan.Ranges)
        {
            if (double.IsFinite(range))
            {
                Point2 point = scan.Mount.Position + range * direction;
                if (count > 0 && (point - first).LengthSquared > spacing * spacing)
                {
                    thinned.Add(1.0 / count * sum);
                    count = 0;
                }

                first = count == 0 ? point : first;
                sum = count == 0 ? point : sum + point;
                count++;
            }

            direction = direction.RotatedBy(step);
        }

        if (count > 0)
        {
            thinned.Add(1.0 / count * sum);
        }

        return thinned;
    }

    /// <summary>The normal of the line through a point and its neighbours a cell away, if they are in line.</summary>
    private static Point2 NormalAt(ReadOnlySpan<Point2> points, int index, double cell)
    {
        if (index == 0 || index == points.Length - 1)
        {
            return default;
        }

        Point2 before = points[index] - points[index - 1];
        Point2 after = points[index + 1] - points[index];
        if (before.LengthSquared < cell * cell && index > 1)
        {
            before = points[index] - points[index - 2];
        }

        if (after.LengthSquared < cell * cell && index + 2 < points.Length)
        {
            after = points[index + 2] - points[index];
        }

        Point2 chord = before + after;
        double length = chord.Length;
        bool isStraight = before.Dot(after) > LeastStraightness * Math.Sqrt(before.LengthSquared * after.LengthSquared)
            && Math.Abs(before.Cross(after)) < LargestBow * cell * length;
        return isStraight ? 1 / length * chord.Perpendicular : default;
    }
}
