using PoseGraph.Geometry;

namespace PoseGraph.Robotics.Navigation;

/// <summary>A reflective panel as one scan shows it.</summary>
/// <param name="Pose">Its centre and the normal toward the lidar, in the robot's frame.</param>
/// <param name="PositionVariance">The variance of the centre.</param>
/// <param name="AngleVariance">The variance of the normal's direction.</param>
internal readonly record struct PanelSighting(Pose2 Pose, double PositionVariance, double AngleVariance);

/// <summary>
/// Finds a reflective panel: a flat run of points that is much brighter than the scan's usual return, and than what
/// lies right beside it. The unit of intensity does not matter.
/// </summary>
/// <param name="noise">The standard deviation of a range, in metres.</param>
/// <param name="minIntensity">
/// The intensity from which a point is on the panel, or null to find it from the scans.
/// </param>
internal sealed class PanelDetector(double noise, double? minIntensity = null)
{
    private const int LeastPoints = 3;

    /// <summary>A panel is at least this many times as bright as the usual return, and as its neighbours.</summary>
    private const double LeastContrast = 1.7, LeastEdgeContrast = 1.4;

    /// <summary>Points of one panel are at most this many beams apart, and this many metres more.</summary>
    private const double MostGap = 8, GapAllowance = 0.08;

    /// <summary>
    /// With nothing else in view to compare it to, a lone object up to this wide passes for the panel.
    /// </summary>
    private const double WidestLonePanel = 0.6;

    /// <summary>The last threshold that showed a panel. It serves when the panel fills most of the scan.</summary>
    private double? learnt;

    /// <summary>The panel that fills most of the view, or null if none shows.</summary>
    public PanelSighting? Find(PointCloud cloud)
    {
        if (cloud.Count < LeastPoints)
        {
            return null;
        }

        double? threshold = minIntensity ?? ThresholdOf(cloud) ?? learnt;
        if (threshold is null)
        {
            ScanPoint[] all = [.. cloud.Points];
            return all[0].Intensity > 0 && all.All(point => (point.Position - all[0].Position).Length < WidestLonePanel)
                ? Fit(cloud, all)
                : null;
        }

        PanelSighting? sighting =
            Runs(cloud, threshold.Value).MaxBy(run => run.Length) is { } widest ? Fit(cloud, widest) : null;
        learnt = sighting is null ? learnt : threshold;
        return sighting;
    }

    /// <summary>The geometric mean of the usual intensity and the brightest few, if those stand out.</summary>
    private static double? ThresholdOf(PointCloud cloud)
    {
        double[] sorted = Array.ConvertAll(cloud.Points.ToArray(), point => point.Intensity);
        Array.Sort(sorted);
        double usual = sorted[sorted.Length / 2];
        double peak = sorted[^LeastPoints];
        return peak > 0 && peak >= LeastContrast * usual ? Math.Sqrt(Math.Max(usual, peak / 100) * peak) : null;
    }

    /// <summary>The runs of neighbouring bright points that have sharp edges.</summary>
    private IEnumerable<ScanPoint[]> Runs(PointCloud cloud, double threshold)
    {
        // The sweep is started between two runs, so that its seam cuts none in half.
        int first = Enumerable.Range(0, cloud.Count).FirstOrDefault(index => !Continues(index));
        for (int start = first, end; start < first + cloud.Count; start = end)
        {
            end = start + 1;
            while (end < first + cloud.Count && Continues(end))
            {
                end++;
            }

            if (end - start >= LeastPoints)
            {
                ScanPoint[] run = [.. Enumerable.Range(start, end - start).Select(index => cloud[index])];
                double dim = run.Average(point => point.Intensity) / LeastEdgeContrast;
                if (minIntensity is not null || (IsDim(start - 2, run[0], dim) && IsDim(end + 1, run[^1], dim)))
                {
                    yield return run;
                }
            }
        }

        bool IsDim(int index, ScanPoint edge, double dim) =>
            cloud[index].Intensity < dim || !AreNear(cloud[index], edge);

        bool Continues(int index) => cloud[index].Intensity >= threshold && cloud[index - 1].Intensity >= threshold
            && AreNear(cloud[index], cloud[index - 1]);

        bool AreNear(ScanPoint one, ScanPoint other) =>
            (one.Position - other.Position).Length < GapAllowance + 6 * noise + MostGap * cloud.AngleStep * one.Range;
    }

    private PanelSighting? Fit(PointCloud cloud, ScanPoint[] run)
    {
        Point2[] rays = Array.ConvertAll(run, point => point.Position - cloud.Origin);
        Point2 mean = 1.0 / rays.Length * rays.Aggregate((sum, ray) => sum + ray);

        // Noise along the beams would tilt the line toward them, so its share of the scatter is taken out.
        Symmetric2 scatter = rays.Aggregate(default(Symmetric2), (sum, ray) =>
            sum + Symmetric2.Outer(ray - mean) + -noise * noise / ray.LengthSquared * Symmetric2.Outer(ray));
        (double spread, _, double direction) = scatter.Axes;
        Point2 normal = Point2.FromPolar(1, direction).Perpendicular;
        normal = normal.Dot(mean) < 0 ? normal : -normal;

        // Beams crowd on the nearer half, so the centre is between the ends, each half a beam past the last bright one.
        double[] bearings = Array.ConvertAll(rays, ray => ray.UnrotatedBy(mean).Direction);
        Point2 start = OnLine(bearings.Min() - cloud.AngleStep / 2);
        Point2 end = OnLine(bearings.Max() + cloud.AngleStep / 2);
        double width = (end - start).Length;
        double variance = noise * noise + 1e-6;
        double spacing = width / run.Length;
        return spread > 0 && width < 8 * spread / Math.Sqrt(run.Length)
            ? new PanelSighting(
                new Pose2(cloud.Origin + 0.5 * (start + end), normal.Direction),
                variance / run.Length + spacing * spacing,
                variance / (spread * spread))
            : null;

        Point2 OnLine(double bearing)
        {
            Point2 ray = mean.Rotated(bearing);
            return normal.Dot(mean) / normal.Dot(ray) * ray;
        }
    }
}
