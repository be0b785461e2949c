using PoseGraph.Geometry;
using PoseGraph.Robotics.Lidar;
using PoseGraph.Robotics.Worlds;

namespace PoseGraph.Robotics.Navigation;

/// <summary>
/// What a robot must keep clear of, as points in the filter's frame. What the lidar has seen stands in place of the map
/// near it, so the map matters only out of sight.
/// </summary>
/// <param name="map">The walls as they are believed to stand.</param>
/// <param name="noise">The standard deviation of a range, in metres.</param>
internal sealed class ObstacleMap(Arena map, double noise = 0)
{
    /// <summary>Returns are taken from this near, and remembered while they are within twice that, in metres.</summary>
    private const double SensingRange = 1.5;

    /// <summary>The distance between the points that stand for a wall, in metres.</summary>
    private const double Spacing = 0.015;

    /// <summary>A return hides the map in its square of this side and in those round it, in metres.</summary>
    private const double MaskSize = 0.04;

    /// <summary>The weight of the scans before in a range that has changed by no more than noise.</summary>
    private const double Memory = 0.7;

    private readonly double[] nearest = new double[RayCaster.Beams];
    private readonly HashSet<(int, int)> mask = [];
    private List<Point2> seen = [];

    /// <summary>Those of the points seen that are from the last scan.</summary>
    private Point2[] visible = [];

    /// <summary>Takes in a scan. Of what was seen before, only the part that is now hidden is kept.</summary>
    public void Update(Pose2 pose, PointCloud cloud)
    {
        Point2 heading = Point2.FromPolar(1, pose.Theta);
        FindNearest(visible);
        var points = new List<Point2>();
        for (int index = 0; index < cloud.Count; index++)
        {
            if (cloud.Points[index].Range < SensingRange)
            {
                points.Add(pose.Position + Steadied(Smoothed(cloud, index)).RotatedBy(heading));
            }
        }

        visible = [.. points];
        FindNearest(visible);
        points.AddRange(seen.Where(IsHidden).DistinctBy(point => SquareOf(point, Spacing)));
        seen = points;
        mask.Clear();
        mask.UnionWith(seen.Select(point => SquareOf(point, MaskSize)));

        void FindNearest(Point2[] returns)
        {
            nearest.AsSpan().Fill(SensingRange);
            foreach (Point2 point in returns)
            {
                Point2 local = (point - pose.Position).UnrotatedBy(heading);
                int beam = RayCaster.BeamToward(local);
                nearest[beam] = Math.Min(nearest[beam], local.Length);
            }
        }

        // Without this, the robot would creep nearer to a wall with each scan whose noise lets it.
        Point2 Steadied(Point2 local)
        {
            double change = local.Length - nearest[RayCaster.BeamToward(local)];
            return Math.Abs(change) < 2 * noise ? (1 - Memory * change / local.Length) * local : local;
        }

        bool IsHidden(Point2 point)
        {
            Point2 local = (point - pose.Position).UnrotatedBy(heading);
            int beam = RayCaster.BeamToward(local);
            double inSight = Math.Min(nearest[beam], nearest[(beam + 1) % RayCaster.Beams]);
            return local.Length > inSight + 2 * MaskSize && local.Length < 2 * SensingRange;
        }
    }

    /// <summary>The points within reach of a path.</summary>
    public IEnumerable<Point2> Near(Segment path, double reach)
    {
        IEnumerable<Point2> walls = map.Faces.Where(face => face.Edge.GapTo(path).Length <= reach)
            .SelectMany(face => Along(face.Edge));
        return walls.Concat(map.Beacons.SelectMany(Round))
            .Where(point => IsWithinReach(point) && !IsMasked(point))
            .Concat(seen.Where(IsWithinReach));

        bool IsWithinReach(Point2 point) => path.DistanceTo(point) <= reach;
    }

    /// <summary>How far a disc can move straight ahead before it touches what the lidar has seen.</summary>
    public double Reach(Pose2 pose, double radius) =>
        FreeSpace.Reach(seen, pose.Position, Point2.FromPolar(1, pose.Theta), radius);

    /// <summary>The least distance from a path to any point, up to a limit.</summary>
    public double ClearanceOf(Segment path, double limit) =>
        Near(path, limit).Select(path.DistanceTo).Append(limit).Min();

    private static (int, int) SquareOf(Point2 point, double size) =>
        ((int)Math.Floor(point.X / size), (int)Math.Floor(point.Y / size));

    private static IEnumerable<Point2> Along(Segment edge)
    {
        int pieces = 1 + (int)(edge.Length / Spacing);
        return Enumerable.Range(0, pieces + 1).Select(piece => edge.From + (double)piece / pieces * edge.Span);
    }

    private static IEnumerable<Point2> Round(Beacon beacon)
    {
        int pieces = 3 + (int)(Math.Tau * beacon.Radius / Spacing);
        return Enumerable.Range(0, pieces)
            .Select(piece => beacon.Centre + Point2.FromPolar(beacon.Radius, Math.Tau * piece / pieces));
    }

    /// <summary>The range at an index, by the line that fits the ranges from a first index to a last.</summary>
    private static double FittedRange(PointCloud cloud, int first, int last, int index)
    {
        double middle = (first + last) / 2.0;
        double sum = 0;
        double moment = 0;
        double spread = 0;
        for (int other = first; other <= last; other++)
        {
            double range = cloud[other].Range;
            sum += range;
            moment += (other - middle) * range;
            spread += (other - middle) * (other - middle);
        }

        return sum / (last - first + 1) + (spread > 0 ? (index - middle) * moment / spread : 0);
    }

    private bool IsMasked(Point2 point)
    {
        (int column, int row) = SquareOf(point, MaskSize);
        return Enumerable.Range(0, 9).Any(square => mask.Contains((column + square % 3 - 1, row + square / 3 - 1)));
    }

    /// <summary>
    /// A return at the range of a line that is fitted to the ranges of its neighbours on the same surface. They span
    /// about as much as the noise does. Its bearing stays, and so do edges.
    /// </summary>
    private Point2 Smoothed(PointCloud cloud, int index)
    {
        const int LeastNeighbours = 4, MostNeighbours = 16;
        ScanPoint point = cloud.Points[index];
        double neighbours = Math.Clamp(noise / (point.Range * cloud.AngleStep), LeastNeighbours, MostNeighbours);
        int first = index - CountAlong(-1);
        int last = index + CountAlong(1);

        // A line across a corner would round it off, but the lines along its two sides both reach it.
        double atCorner = Math.Max(FittedRange(cloud, first, index, index), FittedRange(cloud, index, last, index));
        double range = Math.Min(FittedRange(cloud, first, last, index), atCorner);
        return cloud.Origin + range / point.Range * (point.Position - cloud.Origin);

        int CountAlong(int way)
        {
            int count = 0;
            while (count + 1 <= neighbours
                && (cloud[index + way * (count + 1)].Position - point.Position).Length < 6 * noise)
            {
                count++;
            }

            return count;
        }
    }
}
