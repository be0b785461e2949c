using PoseGraph.Geometry;
using PoseGraph.Robotics.Worlds;

namespace PoseGraph.Robotics.Navigation;

/// <summary>A reflective panel as one scan shows it.</summary>
/// <param name="Pose">Its centre and the normal toward the lidar, in the robot's frame.</param>
/// <param name="PositionVariance">Of the centre.</param>
/// <param name="AngleVariance">Of the normal.</param>
internal readonly record struct PanelSighting(Pose2 Pose, double PositionVariance, double AngleVariance)
{
    /// <summary>The intensity from which a point is on a reflector.</summary>
    public const double Bright = 3500;

    private const int LeastPoints = 3, MostLostBeams = 2;

    /// <summary>The panel that fills most of the view, or null if none shows.</summary>
    /// <param name="scan">With a beam at each degree.</param>
    /// <param name="noise">Of a range, in metres.</param>
    public static PanelSighting? In(LidarScan scan, double noise)
    {
        (int first, int last) = WidestRun(scan);
        (int count, Point2 sum, Symmetric2 squares) = (0, default, default);
        for (int beam = first; beam <= last; beam++)
        {
            if (IsBright(scan, beam))
            {
                Point2 point = scan.Ranges[beam % scan.Count] * RayCaster.Directions[beam % scan.Count];
                Symmetric2 alongBeam = noise * noise * Symmetric2.Outer(RayCaster.Directions[beam % scan.Count]);

                // Noise along the beams would tilt the line toward them, so its share of the scatter is taken out.
                (count, sum, squares) = (count + 1, sum + point, squares + Symmetric2.Outer(point) + -1 * alongBeam);
            }
        }

        if (count < LeastPoints)
        {
            return null;
        }

        Point2 mean = 1.0 / count * sum;
        (double spread, _, double direction) = (squares + -count * Symmetric2.Outer(mean)).Axes;
        Point2 normal = Point2.FromPolar(1, direction).Perpendicular;
        normal = normal.Dot(mean) < 0 ? normal : -normal;

        // Beams crowd on the nearer half, so the centre is between the ends, each half a beam past the last bright one.
        Point2 start = OnLine(first - 0.5), end = OnLine(last + 0.5);
        double width = (end - start).Length, variance = noise * noise + 1e-6, spacing = width / count;
        return spread > 0 && width < 8 * spread / Math.Sqrt(count)
            ? new PanelSighting(
                new Pose2(0.5 * (start + end), normal.Direction),
                variance / count + spacing * spacing,
                variance / (spread * spread))
            : null;

        Point2 OnLine(double beam)
        {
            Point2 ray = Point2.FromPolar(1, beam * scan.AngleStep);
            return normal.Dot(mean) / normal.Dot(ray) * ray;
        }
    }

    private static bool IsBright(LidarScan scan, int beam) => scan.Intensities![beam % scan.Count] >= Bright;

    /// <summary>Beams are counted past a full turn, so that a run may lie across the first.</summary>
    private static (int First, int Last) WidestRun(LidarScan scan)
    {
        (int First, int Last) widest = (0, -1), run = (0, -scan.Count);
        for (int beam = 0; beam < scan.Count * 3 / 2; beam++)
        {
            if (IsBright(scan, beam))
            {
                run = (beam - run.Last > MostLostBeams + 1 ? beam : run.First, beam);
                widest = run.Last - run.First > widest.Last - widest.First ? run : widest;
            }
        }

        return widest;
    }
}
