namespace PoseGraph.Model;

/// <summary>The poses and landmarks that a graph file stands for before any solving.</summary>
internal static class StoredEstimate
{
    /// <summary>The file's vertices. Those that it lacks are chained from their neighbours.</summary>
    public static Estimate Of(Graph graph) => graph.HasVertex.Contains(false)
        ? OdometryChain.Complete(graph, new SpanningForest(graph), graph.Vertices.Copy(), graph.HasVertex)
        : graph.Vertices;
}
