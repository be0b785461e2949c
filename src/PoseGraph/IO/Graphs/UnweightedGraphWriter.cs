using PoseGraph.IO.Text;
using PoseGraph.Model;

namespace PoseGraph.IO.Graphs;

/// <summary>Saves the pose-to-pose edges of a 2D graph as <c>EDGE_ODO</c> and <c>EDGE_LOOP</c> lines.</summary>
internal static class UnweightedGraphWriter
{
    /// <summary>The format has no vertices and no weights. The stream stays open.</summary>
    public static void Write(Stream stream, Graph graph)
    {
        var writer = new RecordWriter(stream);
        EdgeSet edges = graph.Relative;
        for (int edge = 0; edge < edges.Count; edge++)
        {
            writer.AddText(edges.IsLoop[edge] ? "EDGE_LOOP"u8 : "EDGE_ODO"u8)
                .AddId(graph.PoseIds[edges.From[edge]])
                .AddId(graph.PoseIds[edges.To[edge]])
                .Add(edges.MeasurementOf(edge))
                .EndLine();
        }

        writer.Flush();
    }
}
