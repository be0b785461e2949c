using PoseGraph.Input;
using PoseGraph.Model;

namespace PoseGraph.IO.Graphs;

/// <summary>Compares the vertices that a file declares with those that its edges use.</summary>
internal sealed class VertexCheck(Graph graph, GraphBuilder builder, Diagnostics diagnostics)
{
    /// <summary>Tells for each vertex whether an edge touches it.</summary>
    private readonly bool[] hasEdge = new bool[graph.HasVertex.Length];

    /// <param name="landmarksHaveOwnIds">It is false in g2o files, where all vertices share one id space.</param>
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
                $"{graph.KeyOf(unused)} has no edges",
                "it is kept as it is",
                hasEdge.AsSpan().Count(false));
        }
    }

    /// <summary>
    /// An edge with an end of the wrong kind shows here, as it has made a second vertex with that id.
    /// </summary>
    private void RefuseSharedIds()
    {
        for (int vertex = graph.PoseCount; vertex < graph.VertexCount; vertex++)
        {
            Key key = graph.KeyOf(vertex);
            foreach (VariableList list in graph.Vertices.Lists)
            {
                int other = graph.VertexOf(new Key(list.Kind, key.Id));
                if (other >= 0 && other < vertex)
                {
                    throw new InputException(
                        graph.Name,
                        Math.Max(LineOf(other), LineOf(vertex)),
                        $"id {key.Id} is a {list.Kind.Name} on line {LineOf(other)} "
                            + $"and a {key.Kind.Name} on line {LineOf(vertex)}",
                        "give each vertex an id of its own");
                }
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
                $"{graph.KeyOf(start + missing)} has no vertex line, though others do",
                "it is created; check that the id is not mistyped",
                declared.Count(false));
        }
    }

    /// <summary>Gives the line that declares a vertex, or else the first that uses it.</summary>
    private int LineOf(int vertex) =>
        graph.HasVertex[vertex] ? builder.LineOfVertex(vertex) : graph.FirstLineOf(vertex);
}
