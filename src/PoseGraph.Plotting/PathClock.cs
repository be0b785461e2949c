namespace PoseGraph.Plotting;

/// <summary>How far along each pose is, by a measure that all the paths of a picture have: time, id or rank.</summary>
internal sealed class PathClock
{
    /// <summary>Larger ids are keys that also hold a robot's name, and count nothing.</summary>
    private const ulong LargestCount = 1UL << 40;

    private readonly double? start;
    private readonly bool byId;

    public PathClock(IReadOnlyList<Trajectory> paths)
    {
        start = paths.All(path => path.Times is not null) ? paths.Min(path => path.Times!.Min()) : null;
        byId = paths.All(path => path.Ids is [.., < LargestCount]);
    }

    public ChartAxis Axis => start switch
    {
        null => new ChartAxis(byId ? "pose id" : "pose") { IsWhole = true },
        0 => "time (s)",
        _ => "time from the start (s)",
    };

    /// <summary>One value a pose.</summary>
    public double[] Of(Trajectory path) => start is { } zero ? Array.ConvertAll(path.Times!, time => time - zero)
        : byId ? Array.ConvertAll(path.Ids!, id => (double)id)
        : [.. Enumerable.Range(0, path.Poses.Count).Select(rank => (double)rank)];
}
