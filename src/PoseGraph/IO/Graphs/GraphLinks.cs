using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.Model;

namespace PoseGraph.IO.Graphs;

/// <summary>
/// FIX lines, switches and sensor offsets. They refer to other lines, so they wait until all are read.
/// </summary>
internal sealed class GraphLinks(string name)
{
    private readonly List<(ulong Id, int Line)> held = [];
    private readonly List<(FactorKind Kind, int Edge, ulong Id)> links = [];
    private readonly OrderedDictionary<ulong, SensorOffset> offsets = [];
    private readonly Dictionary<ulong, (double Value, double Weight)> switchPriors = [];

    public void AddFix(ulong id, int line) => held.Add((id, line));

    public void AddLink(Record record, int edge) =>
        links.Add((record.Type.Kind!, edge, record.Ids[record.Type.IdCount - 1]));

    public void AddOffset(Record record)
    {
        var offset = new SensorOffset(
            record.Ids[0], new PoseList(record.Type.EndsInQuaternion ? 3 : 2, record.Values.ToArray()));
        if (!offsets.TryAdd(offset.Id, offset) && !record.Values.SequenceEqual(offsets[offset.Id].Value.Values))
        {
            throw record.Fault($"offset {offset.Id} already has another value", "give each offset an id of its own");
        }
    }

    public void AddSwitchPrior(Record record)
    {
        if (record.Values is not [> 0 and <= 1 and double value, > 0 and double weight])
        {
            throw record.Fault(
                "the switch prior is out of range", "give a value above 0 and at most 1, then a weight above 0");
        }

        if (!switchPriors.TryAdd(record.Ids[0], (value, weight)))
        {
            throw record.Fault($"switch {record.Ids[0]} already has a prior", "give each switch one prior");
        }
    }

    public Graph Resolve(Graph graph)
    {
        graph = held.Count == 0 ? graph : Hold(graph);
        graph = offsets.Count == 0 ? graph : graph with { SensorOffsets = [.. offsets.Values] };
        return links.Count == 0
            ? graph
            : graph with { Relative = Link(graph.Relative), OtherEdges = Array.ConvertAll(graph.OtherEdges, Link) };
    }

    private Graph Hold(Graph graph)
    {
        List<int> vertices = [];
        foreach ((ulong id, int line) in held)
        {
            int vertex = graph.Vertices.Lists.Select(list => graph.VertexOf(new Key(list.Kind, id)))
                .FirstOrDefault(found => found >= 0, -1);
            if (vertex < 0)
            {
                throw new InputException(
                    name, line, $"FIX names {id}, which is no pose or landmark", "correct the id or delete it");
            }
            vertices.Add(vertex);
        }
        return graph.Holding(vertices);
    }

    private EdgeSet Link(EdgeSet edges)
    {
        ulong?[]? ids = null;
        foreach ((FactorKind kind, int edge, ulong id) in links)
        {
            if (kind == edges.Kind)
            {
                (ids ??= new ulong?[edges.Count])[edge] = id;
            }
        }

        return ids is null ? edges
            : edges.IsLoop.Length == 0 ? edges with { LinkedIds = ids, Offsets = OffsetsOf(edges, ids) }
            : edges with { LinkedIds = ids, Losses = SwitchesOf(edges, ids) };
    }

    /// <summary>A position prior must name an offset too, though g2o's residual leaves it out.</summary>
    private Pose3[]? OffsetsOf(EdgeSet priors, ulong?[] ids)
    {
        var found = new Pose3[priors.Count];
        for (int edge = 0; edge < found.Length; edge++)
        {
            found[edge] = ids[edge] is not { } id ? Pose3.Identity
                : offsets.GetValueOrDefault(id) is { Value.Dimension: 3 } offset ? offset.Value[0]
                : throw new InputException(
                    name,
                    priors.Lines[edge],
                    $"the {priors.Kind.Role} names offset {id}, which no line defines",
                    $"add PARAMS_SE3OFFSET {id} 0 0 0 0 0 0 1 if the sensor is at the robot's origin");
        }

        return priors.Kind != PoseSpace.Spatial.PositionPrior
            && Array.Exists(found, offset => offset != Pose3.Identity)
            ? found
            : null;
    }

    /// <summary>The least of s²c + w(s − s₀)² is s₀²wc / (w + c), so a prior value s₀ only scales Ω and w.</summary>
    private Loss[] SwitchesOf(EdgeSet edges, ulong?[] ids)
    {
        var weights = new Loss[edges.Count];
        HashSet<ulong> used = [];
        for (int edge = 0; edge < weights.Length; edge++)
        {
            if (ids[edge] is not { } id)
            {
                continue;
            }

            if (!switchPriors.TryGetValue(id, out (double Value, double Weight) prior))
            {
                throw new InputException(
                    name, edges.Lines[edge], $"switch {id} has no prior", $"add EDGE_SWITCH_PRIOR {id} 1 1");
            }

            if (!used.Add(id))
            {
                throw new InputException(
                    name, edges.Lines[edge], $"another edge has switch {id}", "give each edge its own");
            }

            weights[edge] = new Loss(LossKind.Switch, prior.Value * prior.Value * prior.Weight);
            foreach (ref double entry in edges.Information.AsSpan(edge * edges.InformationSize, edges.InformationSize))
            {
                entry *= prior.Value * prior.Value;
            }
        }

        return weights;
    }
}
