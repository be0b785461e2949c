using PoseGraph.Geometry;
using PoseGraph.Model;
using PoseGraph.Robust;

namespace PoseGraph.Workflows.Checking;

/// <summary>The faults that show without solving.</summary>
internal static class ShapeChecks
{
    /// <summary>A step this many times as long as nine in ten is a jump.</summary>
    private const double JumpFactor = 20;

    public static IEnumerable<Finding> Of(Graph graph)
    {
        var forest = new SpanningForest(graph);
        return new[] { UnconnectedParts(graph, forest), Gaps(graph, forest), Jumps(graph) }.OfType<Finding>();
    }

    private static Finding? UnconnectedParts(Graph graph, SpanningForest forest)
    {
        int[] firsts = Parts.FirstPoses(graph, forest);
        if (firsts.Length < 2)
        {
            return null;
        }

        string[] parts = Array.ConvertAll(
            firsts,
            pose => forest.LinksOf(forest.PartOf[pose]).Length is > 1 and int size
                ? $"{size} vertices from pose {graph.PoseIds[pose]}"
                : $"pose {graph.PoseIds[pose]} alone");
        return new Finding(
            FindingKind.UnconnectedParts,
            Severity.Warning,
            $"the graph falls into {parts.Length} parts that no edge joins: {Finding.List(parts)}",
            "add an edge between the parts, or a prior in each, to place them relative to each other")
        {
            Lines = LinesOf(graph, firsts[1..]),
        };
    }

    /// <summary>Finds neighbours by id that other edges join, but no path of odometry.</summary>
    private static Finding? Gaps(Graph graph, SpanningForest forest)
    {
        EdgeSet edges = graph.Relative;
        var runs = new DisjointSets(graph.PoseCount);
        for (int edge = 0; edge < edges.Count; edge++)
        {
            if (!edges.IsLoop[edge])
            {
                runs.Join(edges.From[edge], edges.To[edge]);
            }
        }

        int[] after =
        [
            .. Enumerable.Range(1, graph.PoseCount - 1)
                .Where(pose => forest.PartOf[pose] == forest.PartOf[pose - 1] && runs.Join(pose - 1, pose)),
        ];
        string[] gaps = Array.ConvertAll(after, pose => $"{graph.PoseIds[pose - 1]} to {graph.PoseIds[pose]}");
        return gaps.Length == 0 ? null : new Finding(
            FindingKind.OdometryGap,
            Severity.Warning,
            $"no odometry leads from pose {Finding.List(gaps)}, so only other edges place what follows",
            "restore the missing edges, unless a new run or robot begins there")
        {
            Lines = LinesOf(graph, after),
        };
    }

    private static Finding? Jumps(Graph graph)
    {
        EdgeSet edges = graph.Relative;
        var measured = new PoseList(graph.Dimension, edges.Measurements);
        int[] steps = [.. Enumerable.Range(0, edges.Count).Where(edge => !edges.IsLoop[edge] && LengthOf(edge) > 0)];
        double usual =
            steps.Length < 10 ? double.PositiveInfinity : Sample.Quantile(Array.ConvertAll(steps, LengthOf), 0.9);
        int[] jumps = [.. steps.Where(edge => LengthOf(edge) > JumpFactor * usual).OrderByDescending(LengthOf)];

        // A robot that mostly stands still has many long steps, and none is a fault.
        return jumps.Length == 0 || jumps.Length > 1 + steps.Length / 200 ? null : new Finding(
            FindingKind.OdometryJump,
            Severity.Warning,
            $"odometry jumps {Finding.List(Array.ConvertAll(jumps, Describe))}, "
                + $"where nine steps in ten are within {usual:G3} m",
            "look for a reset of the odometry or a slip of the pen")
        {
            Lines = Array.ConvertAll(jumps, edge => edges.Lines[edge]),
        };

        double LengthOf(int edge) => measured.Position(edge).Length;

        string Describe(int edge) => $"{LengthOf(edge):G4} m from pose {Finding.EndsOf(graph, edge)}";
    }

    /// <summary>Gives the first line with an edge of each pose.</summary>
    private static int[] LinesOf(Graph graph, int[] poses)
    {
        Dictionary<int, int> lines = poses.ToDictionary(pose => pose, _ => int.MaxValue);
        foreach (EdgeSet edges in graph.EdgeSets)
        {
            for (int edge = 0; edge < edges.Count; edge++)
            {
                foreach (int pose in (ReadOnlySpan<int>)[edges.From[edge], edges.To[edge]])
                {
                    if (lines.TryGetValue(pose, out int line))
                    {
                        lines[pose] = Math.Min(line, edges.Lines[edge]);
                    }
                }
            }
        }

        return [.. poses.Select(pose => lines[pose]).Where(line => line < int.MaxValue)];
    }
}
