using PoseGraph.Geometry;
using PoseGraph.Model;
using PoseGraph.Model.Factors;

namespace PoseGraph.IO.Graphs;

/// <summary>
/// The ids of a saved graph's landmarks, switches and offsets: their own where possible, else new ones.
/// </summary>
internal sealed class SavedIds
{
    private readonly Graph graph;
    private readonly Dictionary<Pose3, ulong> newOffsets = [];
    private ulong nextVertex;

    public SavedIds(Graph graph)
    {
        this.graph = graph;
        nextVertex = 1 + Math.Max(Highest(graph.PoseIds), Highest(graph.LandmarkIds));
        foreach (ulong? id in graph.Relative.LinkedIds ?? [])
        {
            nextVertex = Math.Max(nextVertex, id + 1 ?? 0);
        }

        Landmarks = MustRenumberLandmarks(graph)
            ? Array.ConvertAll(graph.LandmarkIds, _ => NewVertex())
            : graph.LandmarkIds;
        Switches = new ulong[graph.Relative.Losses?.Length ?? 0];
        for (int edge = 0; edge < Switches.Length; edge++)
        {
            Switches[edge] = graph.Relative.Losses![edge].Width > 0
                ? graph.Relative.LinkedIds?[edge] ?? NewVertex()
                : 0;
        }

        Offsets = [.. graph.SensorOffsets];
        foreach (EdgeSet priors in graph.OtherEdges.Where(edges => RecordType.For(edges.Kind)!.HasLink))
        {
            NameOffsets(priors);
        }
    }

    public ulong[] Landmarks { get; }

    /// <summary>For each relative edge, if any has a switch.</summary>
    public ulong[] Switches { get; }

    /// <summary>The graph's own, and those that priors without one need.</summary>
    public List<SensorOffset> Offsets { get; }

    /// <summary>
    /// g2o has one id space. A file with <c>BR</c> records is read with two, so there a shared id matters only if
    /// <c>FIX</c> must name the landmark.
    /// </summary>
    public static bool MustRenumberLandmarks(Graph graph)
    {
        return Array.Exists(graph.OtherEdges, edges => edges.Kind == PlanarSightingKind.BearingRange)
            ? Array.Exists(graph.FixedOthers, vertex => IsPose(graph.KeyOf(vertex).Id))
            : Array.Exists(graph.LandmarkIds, IsPose);

        bool IsPose(ulong id) => Array.BinarySearch(graph.PoseIds, id) >= 0;
    }

    public ulong Of(int vertex) => (uint)(vertex - graph.PoseCount) < Landmarks.Length
        ? Landmarks[vertex - graph.PoseCount]
        : graph.KeyOf(vertex).Id;

    public ulong OffsetOf(EdgeSet priors, int edge) =>
        priors.LinkedIds?[edge] ?? newOffsets[priors.Offsets?[edge] ?? Pose3.Identity];

    private static ulong Highest(ulong[] rising) => rising is [.., ulong last] ? last : 0;

    /// <summary>The count wraps after the largest id, and may then meet poses.</summary>
    private ulong NewVertex()
    {
        while (Array.BinarySearch(graph.PoseIds, nextVertex) >= 0)
        {
            nextVertex++;
        }

        return nextVertex++;
    }

    private void NameOffsets(EdgeSet priors)
    {
        for (int edge = 0; edge < priors.Count; edge++)
        {
            Pose3 offset = priors.Offsets?[edge] ?? Pose3.Identity;
            if (priors.LinkedIds?[edge] is null && !newOffsets.ContainsKey(offset))
            {
                ulong id = (ulong)Offsets.Count;
                while (Offsets.Exists(other => other.Id == id))
                {
                    id++;
                }

                newOffsets[offset] = id;
                Offsets.Add(new SensorOffset(id, PoseList.Of([offset])));
            }
        }
    }
}
