using PoseGraph.Geometry;

namespace PoseGraph.Recordings.Ros;

/// <summary>The transforms of <c>tf</c>: the pose of each frame in its parent, over time.</summary>
internal sealed class FrameTree
{
    private readonly OrderedDictionary<string, (string Parent, PoseSeries Poses)> links = [];

    public int Count => links.Count;

    /// <summary>The frames that move in their parents.</summary>
    public IEnumerable<(string Parent, string Child)> Moving =>
        links.Where(link => link.Value.Poses.Moves).Select(link => (link.Value.Parent, link.Key));

    /// <summary>A frame has one parent, the first that it is given.</summary>
    public void Add(string parent, string child, double time, Pose3 pose)
    {
        if (!links.TryGetValue(child, out (string Parent, PoseSeries Poses) link))
        {
            link = (parent, new PoseSeries());
            links[child] = link;
        }

        if (link.Parent == parent)
        {
            link.Poses.Add(time, pose);
        }
    }

    /// <summary>The frame, its parent, and so on up to the root. A cycle is followed once.</summary>
    public List<string> Ancestry(string frame)
    {
        List<string> frames = [frame];
        HashSet<string> seen = [frame];
        while (links.TryGetValue(frames[^1], out (string Parent, PoseSeries) link) && seen.Add(link.Parent))
        {
            frames.Add(link.Parent);
        }

        return frames;
    }

    /// <summary>The pose of one frame in another at a time, or null if no transforms join them.</summary>
    public Pose3? Lookup(string parent, string child, double time) =>
        Route(parent, child) is var (up, down) ? Along(up, time).Between(Along(down, time)) : null;

    /// <summary>The same at each time of the busiest transform between them.</summary>
    public PoseSeries? Series(string parent, string child)
    {
        if (Route(parent, child) is not var (up, down) || parent == child)
        {
            return null;
        }

        var series = new PoseSeries();
        foreach (double time in up.Concat(down).MaxBy(poses => poses.Count)!.Times)
        {
            series.Add(time, Along(up, time).Between(Along(down, time)));
        }

        return series;
    }

    private static Pose3 Along(PoseSeries[] steps, double time) =>
        steps.Aggregate(Pose3.Identity, (below, step) => step.At(time) * below);

    /// <summary>The transforms from each of two frames up to their nearest common ancestor.</summary>
    private (PoseSeries[] First, PoseSeries[] Second)? Route(string first, string second)
    {
        List<string> fromFirst = Ancestry(first);
        List<string> fromSecond = Ancestry(second);
        string? common = fromFirst.Intersect(fromSecond).FirstOrDefault();
        return common is null ? null : (Below(fromFirst), Below(fromSecond));

        PoseSeries[] Below(List<string> frames) =>
            [.. frames.TakeWhile(frame => frame != common).Select(frame => links[frame].Poses)];
    }
}
