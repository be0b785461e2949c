using PoseGraph.Geometry;
using PoseGraph.Model;

namespace PoseGraph.IO.Graphs;

/// <summary>
/// The ids of a saved graph's vertices, switches and offsets: their own where possible, else new ones.
/// </summary>
internal sealed class SavedIds
{
    private readonly Graph graph;

    /// <summary>These are the ids of the vertices after the poses.</summary>
    private readonly ulong[] others;

    /// <summary>It has an entry for each pose-to-pose edge, if any has a switch.</summary>
    private readonly ulong[] switches;
    private readonly Dictionary<Pose3, ulong> newOffsets = [];
    private ulong nextVertex;

    public SavedIds(Graph graph)
    {
        this.graph = graph;
        others = [.. graph.LandmarkIds, .. graph.OtherIds.SelectMany(ids => ids)];
        nextVertex = 1 + others.Append(graph.PoseIds.LastOrDefault()).Max();
        foreach (LinkedIds linked in graph.Relative.LinkedIds ?? [])
        {
            nextVertex = Math.Max(nextVertex, linked.Switch + 1 ?? 0);
        }

        RenumbersLandmarks = others.Length > 0 && HasClash();
        for (int index = 0; RenumbersLandmarks && index < others.Length; index++)
        {
            others[index] = NewVertex();
        }

        switches = new ulong[graph.Relative.Losses?.Length ?? 0];
        for (int edge = 0; edge < switches.Length; edge++)
        {
            if (LinkOf(graph.Relative, edge) == Link.Switch)
            {
                switches[edge] = graph.Relative.LinkedIds?[edge].Switch ?? NewVertex();
            }
        }

        foreach (SensorOffset offset in graph.SensorOffsets)
        {
            Offsets[offset.Id] = offset.Value;
        }

        Array.ForEach(graph.EdgeSets, NameOffsets);
    }

    /// <summary>Whether all vertices but the poses have new ids, in their order.</summary>
    public bool RenumbersLandmarks { get; }

    /// <summary>These are the graph's own offsets, and those that edges without one need.</summary>
    public OrderedDictionary<ulong, PoseList> Offsets { get; } = [];

    /// <summary>The largest id of any vertex, switch or offset.</summary>
    public ulong Highest => others.Concat(switches).Concat(Offsets.Keys).Append(graph.PoseIds.LastOrDefault()).Max();

    /// <summary>Tells what a pose-to-pose edge needs beyond the plain record of its kind.</summary>
    public static Link LinkOf(EdgeSet relative, int edge) =>
        relative.Losses?[edge].Width > 0 ? Link.Switch
        : relative.LinkedIds?[edge].Offset is not null ? Link.OffsetPair
        : relative.Offsets is { } offsets && offsets[edge] != Pose3.Identity ? Link.OffsetPair
        : Link.None;

    public ulong Of(int vertex) => vertex < graph.PoseCount ? graph.PoseIds[vertex] : others[vertex - graph.PoseCount];

    public ulong SwitchOf(int edge) => switches[edge];

    public ulong OffsetOf(EdgeSet edges, int edge) => edges.LinkedIds?[edge].Offset ?? newOffsets[edges.OffsetOf(edge)];

    public ulong FirstOffsetOf(EdgeSet edges, int edge) =>
        edges.LinkedIds?[edge].FirstOffset ?? newOffsets[Pose3.Identity];

    /// <summary>
    /// g2o has one id space. A file whose records give landmarks ids of their own is read with two, so there a shared
    /// id matters only if <c>FIX</c> must name the landmark.
    /// </summary>
    private bool HasClash() => Array.Exists(graph.OtherEdges, edges => RecordTable.For(edges.Kind)!.HasOwnLandmarkIds)
        ? Array.Exists(graph.FixedOthers, vertex => IsPose(Of(vertex)))
        : Array.Exists(others, IsPose) || others.Distinct().Count() < others.Length;

    private bool IsPose(ulong id) => Array.BinarySearch(graph.PoseIds, id) >= 0;

    /// <summary>The count wraps after the largest id, and may then meet poses.</summary>
    private ulong NewVertex()
    {
        while (IsPose(nextVertex))
        {
            nextVertex++;
        }

        return nextVertex++;
    }

    private void NameOffsets(EdgeSet edges)
    {
        bool allNeedOne = RecordTable.For(edges.Kind)!.Link != Link.None;
        for (int edge = 0; (allNeedOne || edges.Offsets is not null) && edge < edges.Count; edge++)
        {
            bool needsPair = !allNeedOne && LinkOf(edges, edge) == Link.OffsetPair;
            if ((allNeedOne || needsPair) && edges.LinkedIds?[edge].Offset is null)
            {
                Name(edges.OffsetOf(edge));
                if (needsPair)
                {
                    Name(Pose3.Identity);
                }
            }
        }
    }

    private void Name(Pose3 offset)
    {
        if (newOffsets.ContainsKey(offset))
        {
            return;
        }

        ulong id = (ulong)Offsets.Count;
        while (Offsets.ContainsKey(id))
        {
            id++;
        }

        newOffsets[offset] = id;
        Offsets[id] = PoseList.Identities(graph.Dimension, 1);
        Offsets[id][0] = offset;
    }
}
