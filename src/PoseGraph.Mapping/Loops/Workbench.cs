using PoseGraph.Geometry;
using PoseGraph.Linear.Threading;
using PoseGraph.Mapping.Matching;

namespace PoseGraph.Mapping.Loops;

/// <summary>The buffers that one thread matches with.</summary>
/// <param name="cell">The map's unit of length.</param>
internal sealed class Workbench(double cell)
{
    private readonly SurfaceMap map = new(cell);

    public ScoreGrid Grid { get; } = new(cell);

    public ScanMatcher Matcher { get; } = new();

    /// <summary>A map of the clouds, each seen from its pose. It lasts until the next call.</summary>
    public SurfaceMap MapOf(IEnumerable<(PointCloud Cloud, Pose2 Pose)> views)
    {
        map.Clear();
        foreach ((PointCloud cloud, Pose2 pose) in views)
        {
            map.Add(cloud, pose);
        }

        return map;
    }
}

/// <summary>A workbench for each thread. Results keep the order of their items, whatever the threads.</summary>
/// <param name="cell">The map's unit of length.</param>
/// <param name="threads">Null for all.</param>
internal sealed class Workshop(double cell, int? threads)
{
    private readonly Workbench?[] benches = new Workbench?[Team.Size(threads)];

    /// <summary>A bench for the caller, between calls of <see cref="Select"/>.</summary>
    public Workbench Own => benches[0] ??= new Workbench(cell);

    public TResult[] Select<TItem, TResult>(IReadOnlyList<TItem> items, Func<Workbench, TItem, TResult> work)
    {
        var results = new TResult[items.Count];
        var job = new Job((item, worker) => results[item] = work(benches[worker] ??= new Workbench(cell), items[item]));
        Team.Run(job, items.Count, benches.Length);
        return results;
    }

    private sealed class Job(Action<int, int> run) : IParallelWork
    {
        public void Run(int item, int worker) => run(item, worker);
    }
}
