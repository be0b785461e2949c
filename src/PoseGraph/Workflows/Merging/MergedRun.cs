using PoseGraph.Input;
using PoseGraph.Model;

namespace PoseGraph.Workflows.Merging;

/// <summary>One of the graphs of a merge, and where its ids go.</summary>
/// <param name="Graph">As it was read.</param>
/// <param name="IdOffset">This is added to each of its ids.</param>
internal sealed record MergedRun(Graph Graph, Int128 IdOffset)
{
    /// <summary>Ids from here on hold a robot's letter or a time, and leave no room above them.</summary>
    private const ulong HugeId = 1_000_000_000_000_000;

    /// <summary>
    /// Runs whose ranges of ids are apart keep them. Otherwise each run gets the next multiple of a power of ten, so
    /// that the old id can still be read in the new one.
    /// </summary>
    public static MergedRun[] KeepingIdsApart(Graph[] graphs)
    {
        if (Array.Find(graphs, graph => graph.Dimension != graphs[0].Dimension) is { } other)
        {
            throw new InputException(
                other.Name,
                0,
                $"this is {other.Dimension}D, and {graphs[0].Name} is {graphs[0].Dimension}D",
                "merge graphs of one dimension");
        }

        (ulong Low, ulong High)[] ranges = Array.ConvertAll(graphs, graph => (IdsOf(graph).Min(), IdsOf(graph).Max()));
        (ulong Low, ulong High)[] rising = [.. ranges.Order()];
        if (rising.Zip(rising.Skip(1)).All(pair => pair.First.High < pair.Second.Low))
        {
            return Array.ConvertAll(graphs, graph => new MergedRun(graph, 0));
        }

        Int128[] bases = Array.ConvertAll(ranges, range => range.High < HugeId ? 0 : (Int128)range.Low);
        Int128 widest = ranges.Zip(bases, (range, start) => range.High - start).Max();
        Int128 stride = 10;
        while (stride <= widest)
        {
            stride *= 10;
        }

        return (graphs.Length - 1) * stride + widest <= ulong.MaxValue
            ? [.. graphs.Select((graph, run) => new MergedRun(graph, run * stride - bases[run]))]
            : throw new InputException("the ids of these graphs do not fit side by side", "renumber them");
    }

    public ulong MergedId(ulong id) => (ulong)(id + IdOffset);

    public bool HasPose(ulong id) => Array.BinarySearch(Graph.PoseIds, id) >= 0;

    private static IEnumerable<ulong> IdsOf(Graph graph) =>
        Enumerable.Range(0, graph.Vertices.Lists.Length).SelectMany(graph.IdsOf);
}
