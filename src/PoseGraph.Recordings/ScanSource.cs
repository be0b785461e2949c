namespace PoseGraph.Recordings;

/// <summary>The scans of one lidar, with the odometry at each.</summary>
/// <param name="Name">What messages call the recording.</param>
/// <param name="Count">How many scans there are.</param>
/// <param name="Scans">The scans in the order taken. They can be gone through many times.</param>
internal sealed record ScanSource(string Name, int Count, IEnumerable<RecordedScan> Scans)
{
    /// <summary>Scans with fewer beams than this in all are kept in memory. More are read anew each time.</summary>
    private const long MostKeptBeams = 4_000_000;

    public string Topic { get; init; } = "";

    /// <summary>Null if there is no odometry.</summary>
    public string? OdometryTopic { get; init; }

    /// <summary>False if the recording does not say where on the robot the lidar is.</summary>
    public bool HasMount { get; init; } = true;

    public static ScanSource Of(string name, int count, long beams, IEnumerable<RecordedScan> scans) =>
        new(name, count, beams < MostKeptBeams ? scans.ToArray() : scans);
}
