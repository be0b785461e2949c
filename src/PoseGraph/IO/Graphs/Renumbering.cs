using PoseGraph.Model;

namespace PoseGraph.IO.Graphs;

/// <summary>g2o keeps ids in 32 signed bits, so it cannot load a graph with, say, GTSAM's keys as its ids.</summary>
internal static class Renumbering
{
    public const ulong LargestG2oId = int.MaxValue;

    /// <summary>
    /// Numbers the poses from 0 and then the other vertices, all in their order, so loops stay loops.
    /// </summary>
    public static Graph FromZero(Graph graph)
    {
        var ids = new ulong[graph.Vertices.Lists.Length][];
        int first = 0;
        for (int list = 0; list < ids.Length; list++)
        {
            ids[list] = [.. Enumerable.Range(first, graph.IdsOf(list).Length).Select(id => (ulong)id)];
            first += ids[list].Length;
        }

        bool keepsOffsets = Array.TrueForAll(graph.SensorOffsets, offset => offset.Id <= LargestG2oId);
        return graph with
        {
            PoseIds = ids[0],
            LandmarkIds = ids[1],
            OtherIds = ids[2..],
            Relative = Unlink(graph.Relative),
            OtherEdges = Array.ConvertAll(graph.OtherEdges, Unlink),
            SensorOffsets = keepsOffsets ? graph.SensorOffsets : [],
        };

        // Saving gives new ids to the switches and offsets that have none.
        EdgeSet Unlink(EdgeSet edges) => edges with
        {
            LinkedIds = keepsOffsets ? edges.LinkedIds?.Select(own => own with { Switch = null }).ToArray() : null,
        };
    }
}
