using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.Model;

namespace PoseGraph;

/// <summary>
/// Builds a graph in code, in any order. Each method gives back the builder, so that calls can be chained.
/// </summary>
/// <param name="name">Messages call the graph this.</param>
public sealed class FactorGraphBuilder(string name = "graph") : EdgeCollector<FactorGraphBuilder>(name)
{
    private readonly List<GivenEdge> edges = [];
    private readonly OrderedDictionary<Key, double[]> starts = [];
    private readonly List<Key> held = [];

    /// <summary>
    /// Gives a variable its starting value, in place of any earlier one. Variables of your own types need one. Poses
    /// and landmarks need one only where built-in edges do not reach them.
    /// </summary>
    public FactorGraphBuilder SetStart<TValue>(ulong id, TValue value)
        where TValue : unmanaged, IVariable<TValue>
    {
        starts[Key.Of<TValue>(id)] = PackStart(id, value);
        return this;
    }

    /// <summary>
    /// Keeps a variable at its starting value. If nothing else fixes the frame, the lowest pose is held.
    /// </summary>
    public FactorGraphBuilder Hold(Key key)
    {
        held.Add(key);
        return this;
    }

    /// <summary>Gives the graph so far. More may be added afterwards, for another graph.</summary>
    /// <exception cref="InputException">
    /// There is no edge, 2D and 3D are mixed, or a variable lacks its start.
    /// </exception>
    public FactorGraph Build()
    {
        var diagnostics = new Diagnostics();
        Graph graph = GivenEdge.Assemble(Name, edges, starts, diagnostics);
        for (int vertex = graph.PoseCount; vertex < graph.VertexCount; vertex++)
        {
            if (!graph.HasVertex[vertex] && !graph.Vertices.KindOf(vertex).MovesWithMap)
            {
                throw LacksStart(graph, vertex);
            }
        }
        return new FactorGraph(graph.Holding(held.Select(key => VertexToHold(graph, key))), diagnostics);
    }

    private protected override FactorGraphBuilder Take(GivenEdge edge)
    {
        edges.Add(edge);
        return this;
    }

    /// <summary>
    /// A held pose without a start stays where the odometry puts it, but nothing else has such a place.
    /// </summary>
    private int VertexToHold(Graph graph, Key key)
    {
        int vertex = graph.VertexOf(key);
        if (vertex < 0)
        {
            throw new InputException(Name, 0, $"there is no {key} to hold", "correct its id or its type");
        }
        return vertex < graph.PoseCount || graph.HasVertex[vertex] ? vertex : throw LacksStart(graph, vertex);
    }

    private InputException LacksStart(Graph graph, int vertex) =>
        new(Name, graph.FirstLineOf(vertex), $"{graph.KeyOf(vertex)} has no starting value",
            "give it one with SetStart");
}
