using PoseGraph.Geometry;

namespace PoseGraph.Workflows.Generation;

/// <summary>A drive through a world.</summary>
/// <param name="Corners">Joined by straight lines; possibly endless. It starts at the origin, along x.</param>
/// <param name="Step">Metres between poses.</param>
/// <param name="Sight">The distance in metres within which a place is recognised.</param>
internal sealed record Route(IEnumerable<Point3> Corners, double Step, double Sight)
{
    /// <summary>The first poses of the drive: corners rounded, facing forward, nose up on a climb.</summary>
    public PoseList Drive(int dimension, int count)
    {
        Point3[] points = [.. EvenlySpaced().Take(count + 1)];
        var poses = PoseList.Identities(dimension, count);
        for (int pose = 1; pose < count; pose++)
        {
            Point3 before = points[pose - 1], after = points[pose + 1], ahead = after - before;
            var level = new Point2(ahead.X, ahead.Y);
            poses[pose] = new Pose3(
                0.25 * (before + after) + 0.5 * points[pose],
                Rotation3.Exp(new Point3(0, 0, level.Direction))
                    * Rotation3.Exp(new Point3(0, -Math.Atan2(ahead.Z, level.Length), 0)));
        }

        return poses;
    }

    private IEnumerable<Point3> EvenlySpaced()
    {
        Point3 from = default;
        double along = 0;
        foreach (Point3 corner in Corners)
        {
            double length = (corner - from).Length;
            for (; along < length; along += Step)
            {
                yield return from + along / length * (corner - from);
            }

            (from, along) = (corner, along - length);
        }
    }
}
