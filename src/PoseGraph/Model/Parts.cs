using PoseGraph.Input;

namespace PoseGraph.Model;

/// <summary>The connected parts of a graph, as the user hears of them.</summary>
internal static class Parts
{
    private const int MostNamed = 8;

    /// <summary>The first pose of each part. A vertex with no edges makes no part.</summary>
    public static int[] FirstPoses(Graph graph, SpanningForest forest)
    {
        HashSet<int> withPriors = [.. graph.OtherEdges.Where(edges => edges.IsPrior).SelectMany(edges => edges.From)];
        return
        [
            .. Enumerable.Range(0, forest.PartCount)
                .Where(part => forest.LinksOf(part).Length > 1 || withPriors.Contains(forest.RootOf(part)))
                .Select(forest.RootOf)
                .Where(root => root < graph.PoseCount)
                .Order(),
        ];
    }

    public static void WarnIfSeveral(Graph graph, SpanningForest forest, Diagnostics diagnostics)
    {
        if (forest.PartCount > 1 && FirstPoses(graph, forest) is { Length: > 1 } poses)
        {
            string named = string.Join(", ", poses.Take(MostNamed).Select(pose => graph.PoseIds[pose]));
            diagnostics.Warn(
                "parts",
                graph.Name,
                0,
                $"the graph falls into {poses.Length} parts, with poses {named}"
                + $"{(poses.Length > MostNamed ? " and others" : "")}; each is solved on its own",
                "add an edge between the parts to place them relative to each other");
        }
    }
}
