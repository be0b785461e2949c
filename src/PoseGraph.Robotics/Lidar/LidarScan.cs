using PoseGraph.Geometry;

namespace PoseGraph.Robotics.Lidar;

/// <summary>One sweep of a 2D lidar, in its own frame: x ahead, angles anticlockwise.</summary>
/// <param name="Time">In seconds.</param>
/// <param name="FirstAngle">Of beam 0, in radians.</param>
/// <param name="AngleStep">From each beam to the next; negative for a clockwise sweep.</param>
/// <param name="Ranges">In metres; positive infinity where a beam had no return.</param>
/// <param name="Intensities">One a beam, in the sensor's own unit; null if it gives none.</param>
internal sealed record LidarScan(
    double Time, double FirstAngle, double AngleStep, double[] Ranges, double[]? Intensities = null)
{
    public int Count => Ranges.Length;

    /// <summary>Whether the last beam is a neighbour of the first.</summary>
    public bool IsFullCircle => (Count + 1.5) * Math.Abs(AngleStep) >= Math.Tau;

    public bool HasReturn(int beam) => double.IsFinite(Ranges[beam]);

    /// <summary>Not wrapped.</summary>
    public double AngleOf(int beam) => FirstAngle + beam * AngleStep;

    /// <summary>Where a beam with a return ended.</summary>
    public Point2 PointOf(int beam) => Point2.FromPolar(Ranges[beam], AngleOf(beam));

    /// <summary>The index of a beam counted past either end: round again in a full circle, else -1.</summary>
    public int Wrap(int beam) => (uint)beam < (uint)Count ? beam : IsFullCircle ? (beam % Count + Count) % Count : -1;

    /// <summary>Whether every beam aimed at a disc went on beyond it, which shows that nothing stands there.</summary>
    public bool SeesThrough(Point2 centre, double radius)
    {
        double halfSweep = (Count - 1) / 2.0, distance = centre.Length;
        double middle = halfSweep + Angle.Wrap(centre.Direction - FirstAngle - halfSweep * AngleStep) / AngleStep;
        double reach = Math.Asin(Math.Min(radius / distance, 1)) / Math.Abs(AngleStep);
        for (int beam = (int)Math.Floor(middle - reach); beam <= Math.Ceiling(middle + reach); beam++)
        {
            if (Wrap(beam) < 0 || Ranges[Wrap(beam)] < distance + radius)
            {
                return false;
            }
        }

        return true;
    }
}
