using PoseGraph.Input;
using PoseGraph.Model;

namespace PoseGraph.IO.Graphs;

/// <summary>Compares the vertices that a file declares with those that its edges use.</summary>
internal sealed class VertexCheck(Graph graph, GraphBuilder builder, Diagnostics diagnostics)
{
    /// <summary>Tells for each vertex whether an edge touches it.</summary>
    private readonly bool[] hasEdge = new bool[graph.HasVertex.Length];

    /// <param name="landmarksHaveOwnIds">False in g2o files, where poses and landmarks share one id space.</param>
    public void Run(bool landmarksHaveOwnIds)
    {
        foreach (EdgeSet edges in graph.EdgeSets)
        {
            foreach (int[] end in edges.Ends)
            {
                foreach (int vertex in end)
                {
                    hasEdge[vertex] = true;
                }
            }
        }

        if (landmarksHaveOwnIds)
        {
            WarnOfUndeclared(0, graph.PoseCount);
            WarnOfUndeclared(graph.PoseCount, graph.LandmarkCount);
        }
        else
        {
            RefuseSharedIds();
            WarnOfUndeclared(0, hasEdge.Length);
        }

        if (hasEdge.AsSpan().IndexOf(false) is >= 0 and int unused && hasEdge.AsSpan().Contains(true))
        {
            diagnostics.Warn(
                "unused_vertex",
                graph.Name,
                LineOf(unused),
                $"{Describe(unused)} has no edges",
                "it is kept as it is",
                hasEdge.AsSpan().Count(false));
        }
    }

    private void RefuseSharedIds()
    {
        for (int landmark = 0; landmark < graph.LandmarkCount; landmark++)
        {
            if (Array.BinarySearch(graph.PoseIds, graph.LandmarkIds[landmark]) is >= 0 and int pose)
            {
                int poseLine = LineOf(pose), landmarkLine = LineOf(graph.PoseCount + landmark);
                throw new InputException(
                    graph.Name,
                    Math.Max(poseLine, landmarkLine),
                    $"id {graph.PoseIds[pose]} is a pose on line {poseLine} and a landmark on line {landmarkLine}",
                    "give each vertex an id of its own");
            }
        }
    }

    private void WarnOfUndeclared(int start, int count)
    {
        ReadOnlySpan<bool> declared = graph.HasVertex.AsSpan(start, count);
        if (declared.IndexOf(false) is >= 0 and int missing && declared.Contains(true))
        {
            diagnostics.Warn(
                "undeclared_vertex",
                graph.Name,
                LineOf(start + missing),
                $"{Describe(start + missing)} has no vertex line, though others do",
                "it is created; check that the id is not mistyped",
                declared.Count(false));
        }
    }

    private Key Describe(int vertex) => graph.KeyOf(vertex);

    /// <summary>Gives the line that declares a vertex, or else the first that uses it.</summary>
    private int LineOf(int vertex) => graph.HasVertex[vertex] ? builder.LineOfVertex(vertex) : graph.FirstLineOf(vertex);
}
