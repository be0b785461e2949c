namespace PoseGraph.Geometry;

/// <summary>
/// One sweep of a 2D lidar, with any number of beams. Angles and points are in the lidar's own frame: x is ahead and
/// angles run anticlockwise.
/// </summary>
/// <param name="Time">When beam 0 was measured, in seconds.</param>
/// <param name="FirstAngle">The direction of beam 0, in radians.</param>
/// <param name="AngleStep">The angle from each beam to the next. It is negative for a clockwise sweep.</param>
/// <param name="Ranges">The ranges in metres. A beam with no return has positive infinity.</param>
/// <param name="Intensities">One value for each beam in the lidar's own unit, or null if it gives none.</param>
internal sealed record LidarScan(
    double Time, double FirstAngle, double AngleStep, double[] Ranges, double[]? Intensities = null)
{
    /// <summary>The pose of the lidar as seen from the robot.</summary>
    public Pose2 Mount { get; init; }

    /// <summary>The seconds from each beam to the next. Zero means that the sweep is taken as instantaneous.</summary>
    public double BeamInterval { get; init; }

    public int Count => Ranges.Length;

    /// <summary>Whether the last beam is a neighbour of the first.</summary>
    public bool IsFullCircle => (Count + 1.5) * Math.Abs(AngleStep) >= Math.Tau;

    public bool HasReturn(int beam) => double.IsFinite(Ranges[beam]);

    /// <summary>The direction of a beam, which is not wrapped.</summary>
    public double AngleOf(int beam) => FirstAngle + beam * AngleStep;

    /// <summary>When a beam was measured, in seconds.</summary>
    public double TimeOf(int beam) => Time + beam * BeamInterval;

    /// <summary>Where a beam with a return ended.</summary>
    public Point2 PointOf(int beam) => Point2.FromPolar(Ranges[beam], AngleOf(beam));

    /// <summary>Where all the beams with a return ended, in the order of the sweep.</summary>
    public Point2[] Points() => [.. Enumerable.Range(0, Count).Where(HasReturn).Select(PointOf)];

    /// <summary>The index of a beam counted past either end. It is -1 unless the sweep is a full circle.</summary>
    public int Wrap(int beam) => (uint)beam < (uint)Count ? beam : IsFullCircle ? (beam % Count + Count) % Count : -1;

    /// <summary>Whether every beam aimed at a disc went on beyond it, which shows that nothing stands there.</summary>
    public bool SeesThrough(Point2 centre, double radius)
    {
        double halfSweep = (Count - 1) / 2.0;
        double distance = centre.Length;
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
