namespace PoseGraph.Robotics.Logs;

/// <summary>What the user says of a scan log. Whatever is null is taken from the file.</summary>
internal sealed record ScanFormat
{
    /// <summary>A header name or a number from 1 for each of <see cref="Roles"/> that is given.</summary>
    public IReadOnlyDictionary<string, string> Columns { get; init; } = new Dictionary<string, string>();

    public int? Beams { get; init; }

    /// <summary>The direction of the first beam, in radians.</summary>
    public double? FirstAngle { get; init; }

    /// <summary>The angle from each beam to the next, in radians.</summary>
    public double? AngleStep { get; init; }

    public string? RangeUnit { get; init; }

    public string? TimeUnit { get; init; }

    /// <summary>The last two name the first of a run of columns.</summary>
    public static string[] Roles => ["time", "ranges", "intensities"];
}
