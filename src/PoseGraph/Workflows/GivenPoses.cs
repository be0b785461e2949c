using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.Model;

namespace PoseGraph.Workflows;

/// <summary>Poses that the user supplies or names, matched with those of a graph.</summary>
internal static class GivenPoses
{
    /// <summary>
    /// A whole estimate from a file of poses: by id where it has ids, else in order. The rest is chained.
    /// </summary>
    public static Estimate AsStart(Graph graph, Trajectory file, Diagnostics diagnostics)
    {
        (PoseList poses, ulong[]? ids, _) = file;
        if (ids is null && poses.Count != graph.PoseCount)
        {
            throw new InputException(
                file.Name,
                0,
                $"there are {poses.Count} poses, and {graph.Name} has {graph.PoseCount}",
                "give one for each, or give ids");
        }

        Estimate start = graph.Vertices.Copy();
        var isKnown = new bool[graph.HasVertex.Length];
        for (int given = 0; given < poses.Count; given++)
        {
            if ((ids is null ? given : Array.BinarySearch(graph.PoseIds, ids[given])) is >= 0 and var pose)
            {
                isKnown[pose] = true;
                start.Poses[pose] = poses[given];
                (poses.Dimension == graph.Dimension ? poses.Numbers(given) : []).CopyTo(start.Poses.Numbers(pose));
            }
        }

        int missing = isKnown.AsSpan(0, graph.PoseCount).Count(false);
        if (missing == graph.PoseCount)
        {
            throw new InputException(
                file.Name, 0, $"none of these ids is a pose of {graph.Name}", "check that this is the right file");
        }

        if (missing > 0)
        {
            diagnostics.Warn(
                "start_incomplete",
                file.Name,
                0,
                $"pose {graph.PoseIds[Array.IndexOf(isKnown, false)]} is missing, so it starts from odometry",
                "list every pose",
                missing);
        }

        return OdometryChain.Complete(graph, new SpanningForest(graph), start, isKnown);
    }

    /// <summary>
    /// The graph with more poses held. Each stays where the start has it, or else the file. A held pose that has no
    /// vertex stays where odometry puts it.
    /// </summary>
    public static Graph Hold(Graph graph, ulong[] ids, Estimate? start)
    {
        if (ids.Length == 0 && Array.TrueForAll(graph.FixedPoses, pose => graph.HasVertex[pose]))
        {
            return graph;
        }

        int[] named = Array.ConvertAll(ids, id => Array.BinarySearch(graph.PoseIds, id) is >= 0 and var pose
            ? pose
            : throw new InputException(
                graph.Name,
                0,
                $"there is no pose {id} to hold",
                $"name one of its ids, from {graph.PoseIds[0]} to {graph.PoseIds[^1]}"));
        int[] held = [.. graph.FixedPoses.Union(named).Order()];
        Estimate stored = StoredEstimate.Of(graph with { FixedPoses = [.. held.Where(pose => graph.HasVertex[pose])] });
        Estimate vertices = graph.Vertices.Copy();
        foreach (int pose in held)
        {
            Estimate source = start is not null && named.Contains(pose) ? start : stored;
            source.Poses.Numbers(pose).CopyTo(vertices.Poses.Numbers(pose));
        }

        return graph with { FixedPoses = held, Vertices = vertices };
    }
}
