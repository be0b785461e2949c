namespace PoseGraph.IO.Trajectories;

/// <summary>The units that the name of a column may give.</summary>
internal static class ColumnUnits
{
    public const double DegreesInRadian = 180 / Math.PI;

    private static readonly (string Names, double InOne)[] Times =
    [
        ("s sec secs second seconds utc unix epoch", 1), ("ms msec millis milliseconds", 1e3),
        ("us µs usec micros microseconds", 1e6), ("ns nsec nanos nanosec nanoseconds", 1e9), ("min", 1.0 / 60),
    ];

    private static readonly (string Names, double InOne)[] Lengths =
    [
        ("m meter meters metre metres", 1), ("km", 1e-3), ("cm", 1e2), ("mm", 1e3), ("ft feet", 1 / 0.3048),
        ("in inch inches", 1 / 0.0254),
    ];

    private static readonly (string Names, double InOne)[] Angles =
        [("rad radian radians", 1), ("deg degree degrees °", DegreesInRadian), ("mrad", 1e3)];

    private static readonly (string Names, double InOne)[] Coordinates =
        [("deg degree degrees ° dd", 1), ("rad radian radians", 1 / DegreesInRadian), ("e7", 1e7)];

    public static IEnumerable<string> NamesFor(Role role) => Of(role).SelectMany(unit => unit.Names.Split(' '));

    /// <summary>
    /// How many of a unit make a second, a metre, a radian, or a degree of latitude. Null for an unknown unit.
    /// </summary>
    public static double? InOne(Role role, string unit) => Of(role) is []
        ? 1
        : Of(role).Where(known => known.Names.Split(' ').Contains(unit)).Select(known => (double?)known.InOne)
            .FirstOrDefault();

    private static (string Names, double InOne)[] Of(Role role) => role switch
    {
        Role.Time or Role.Fraction => Times,
        Role.X or Role.Y or Role.Z or Role.Altitude or (>= Role.SigmaEast and <= Role.SigmaUp) => Lengths,
        Role.Roll or Role.Pitch or Role.Yaw => Angles,
        Role.Latitude or Role.Longitude => Coordinates,
        _ => [],
    };
}
