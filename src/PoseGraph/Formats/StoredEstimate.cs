using PoseGraph.Graphs;
using PoseGraph.Input;

namespace PoseGraph.Formats;

/// <summary>The poses and landmarks that a graph file stands for before any solving.</summary>
internal static class StoredEstimate
{
    public static Estimate Of(Graph graph) => graph.HasVertex.AsSpan(0, graph.PoseCount).Contains(false)
        ? throw new InputException(graph.Name, 0, "some poses have no vertex line", "optimize the graph first")
        : graph.Vertices;
}
