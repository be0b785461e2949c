using PoseGraph.Geometry;
using PoseGraph.Robotics.Wheels;

namespace PoseGraph.Robotics.Lidar;

/// <summary>A rectangle of floor, by its lower left and upper right corners.</summary>
internal readonly record struct Area(Point2 Min, Point2 Max)
{
    public Point2 Size => Max - Min;

    public static Area Around(Beacon[] beacons) => new(
        new Point2(beacons.Min(beacon => beacon.Centre.X), beacons.Min(beacon => beacon.Centre.Y)),
        new Point2(beacons.Max(beacon => beacon.Centre.X), beacons.Max(beacon => beacon.Centre.Y)));

    public Area Grown(Point2 margin) => new(Min - margin, Max + margin);

    public bool Contains(Point2 point) => point.X >= Min.X && point.X <= Max.X && point.Y >= Min.Y && point.Y <= Max.Y;
}

/// <summary>Lengths are in metres. <see cref="SensorSurvey"/> fills in the lidar's traits that are null.</summary>
internal sealed record LocalizerOptions
{
    /// <summary>The widest search window, to either side of a predicted beacon.</summary>
    public const double WidestWindow = 0.5;

    /// <summary>Objects whose centres are further away are left out.</summary>
    public double MaxRange { get; init; } = double.PositiveInfinity;

    /// <summary>Dimmer points are left out.</summary>
    public double? MinIntensity { get; init; }

    /// <summary>This is added to every range.</summary>
    public double? RangeOffset { get; init; }

    /// <summary>The standard deviation of a beacon's measured centre, along each axis.</summary>
    public double? Sigma { get; init; }

    /// <summary>That, or where it is unknown a share of the tolerance.</summary>
    public double AssumedSigma => Sigma ?? Tolerance / 4;

    /// <summary>The most by which a beacon of a fix may miss its place.</summary>
    public double Tolerance { get; init; } = 0.1;

    /// <summary>How far the search goes to either side of a predicted beacon, in range and across it.</summary>
    public double Window { get; init; } = WidestWindow;

    /// <summary>Where the lidar can be, if that is known.</summary>
    public Area? Area { get; init; }

    /// <summary>False solves each scan alone.</summary>
    public bool Tracks { get; init; } = true;

    /// <summary>
    /// Lets one of several equally good poses pass as a fix, for a caller that wants only the residuals.
    /// </summary>
    public bool TakesAnyOfEquals { get; init; }

    /// <summary>The lidar's rough pose at the first scan.</summary>
    public Pose2? Start { get; init; }

    /// <summary>The lidar's pose on the robot, as seen from the middle of the axle.</summary>
    public Pose2 Mount { get; init; }

    public Drift Drift { get; init; } = new();

    /// <summary>
    /// The robot-contest table: 3 × 2 m, on which a beacon is never more than 3.6 m away. Its corner is the origin if
    /// the beacons agree with that; else it is centred among them.
    /// </summary>
    public static LocalizerOptions ForContest(Beacon[] beacons)
    {
        Area span = Lidar.Area.Around(beacons);
        Point2 table = span.Size.X >= span.Size.Y ? new(3, 2) : new(2, 3);
        Area cornered = new(default, table);
        Area surroundings = cornered.Grown(new(0.3, 0.3));
        bool isCornered = surroundings.Contains(span.Min) && surroundings.Contains(span.Max);
        return new() { MaxRange = 3.6, Area = isCornered ? cornered : span.Grown(0.5 * (table - span.Size)) };
    }
}
