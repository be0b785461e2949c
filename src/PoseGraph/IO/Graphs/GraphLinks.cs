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
    private readonly HashSet<ulong> skippedVertices = [];
    private readonly List<(RecordType Type, int Edge, LinkedIds Ids)> links = [];
    private readonly OrderedDictionary<ulong, SensorOffset> offsets = [];
    private readonly Dictionary<ulong, (double Value, double Weight)> switchPriors = [];
    private readonly HashSet<ulong> usedSwitches = [];

    public void AddFix(ulong id, int line) => held.Add((id, line));

    /// <summary>Takes note of a vertex of an unknown kind, whose FIX is then dropped with it.</summary>
    public void AddSkippedVertex(ulong id) => skippedVertices.Add(id);

    public void AddLink(Record record, int edge)
    {
        RecordType type = record.Type;
        ulong last = record.Ids[type.IdCount - 1];
        LinkedIds ids = type.Link switch
        {
            Link.Switch => new LinkedIds(Switch: last),
            Link.OffsetPair => new LinkedIds(Offset: last, FirstOffset: record.Ids[type.IdCount - 2]),
            _ => new LinkedIds(Offset: last),
        };
        links.Add((type, edge, ids));
    }

    public void AddOffset(Record record)
    {
        int dimension = RecordTable.For(record.Type.Variable!)!.Space!.Dimension;
        var offset = new SensorOffset(record.Ids[0], new PoseList(dimension, record.Values.ToArray()));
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

    /// <summary>Takes a new graph, whose measurements and weights it may still change in place.</summary>
    public Graph Resolve(Graph graph)
    {
        graph = held.Count == 0 ? graph : Hold(graph);
        graph = offsets.Count == 0 ? graph : graph with { SensorOffsets = [.. offsets.Values] };
        return links.Count == 0 ? graph : graph with
        {
            Relative = Resolve(graph.Relative),
            OtherEdges = Array.ConvertAll(graph.OtherEdges, Resolve),
        };
    }

    private Graph Hold(Graph graph)
    {
        List<int> vertices = [];
        foreach ((ulong id, int line) in held)
        {
            int vertex = graph.Vertices.Lists.Select(list => graph.VertexOf(new Key(list.Kind, id)))
                .FirstOrDefault(found => found >= 0, -1);
            if (vertex >= 0)
            {
                vertices.Add(vertex);
            }
            else if (!skippedVertices.Contains(id))
            {
                throw new InputException(
                    name, line, $"FIX names {id}, which is no pose or landmark", "correct the id or delete it");
            }
        }

        return graph.Holding(vertices);
    }

    private EdgeSet Resolve(EdgeSet edges)
    {
        LinkedIds[]? linked = null;
        Loss[]? losses = null;
        Pose3[]? sensors = null;
        foreach ((RecordType type, int edge, LinkedIds ids) in links.Where(link => link.Type.Kind == edges.Kind))
        {
            linked ??= new LinkedIds[edges.Count];
            linked[edge] = ids;
            if (ids.Switch is { } id)
            {
                losses ??= new Loss[edges.Count];
                losses[edge] = ApplySwitch(edges, edge, id);
                continue;
            }

            Pose3 sensor = ApplyOffsets(type, edges, edge, ids);
            if (sensor != Pose3.Identity && type.Link != Link.UnusedOffset)
            {
                sensors ??= [.. Enumerable.Repeat(Pose3.Identity, edges.Count)];
                sensors[edge] = sensor;
            }
        }

        return edges with { LinkedIds = linked, Losses = losses, Offsets = sensors };
    }

    /// <summary>Returns the last sensor. A motion between two sensors becomes the motion between their poses.</summary>
    private Pose3 ApplyOffsets(RecordType type, EdgeSet edges, int edge, LinkedIds ids)
    {
        Pose3 sensor = OffsetOf(ids.Offset!.Value, type, edges.Lines[edge]);
        if (ids.FirstOffset is { } first)
        {
            var motions = new PoseList(type.Space!.Dimension, edges.Measurements);
            motions[edge] = OffsetOf(first, type, edges.Lines[edge]) * motions[edge] * sensor.Inverse();
        }

        return sensor;
    }

    private Pose3 OffsetOf(ulong id, RecordType type, int line)
    {
        PoseSpace space = type.Space!;
        if (offsets.TryGetValue(id, out SensorOffset? offset) && offset.Value.Dimension == space.Dimension)
        {
            return offset.Value[0];
        }

        string tag = RecordTable.For(RecordRole.Offset, space.Pose)!.Name;
        string origin = string.Join(' ', space.Pose.Origins(1));
        throw new InputException(
            name,
            line,
            $"the {(type.IsRelativeEdge ? "edge" : type.Kind!.Role)} names offset {id}, which "
                + (offset is null ? "no line defines" : $"is {offset.Value.Dimension}D"),
            $"add {tag} {id} {origin} if the sensor is at the robot's origin");
    }

    /// <summary>The least of s²c + w(s − s₀)² is s₀²wc / (w + c), so a prior value s₀ only scales Ω and w.</summary>
    private Loss ApplySwitch(EdgeSet edges, int edge, ulong id)
    {
        if (!switchPriors.TryGetValue(id, out (double Value, double Weight) prior))
        {
            throw new InputException(
                name, edges.Lines[edge], $"switch {id} has no prior", $"add EDGE_SWITCH_PRIOR {id} 1 1");
        }

        if (!usedSwitches.Add(id))
        {
            throw new InputException(
                name, edges.Lines[edge], $"another edge has switch {id}", "give each edge its own");
        }

        double scale = prior.Value * prior.Value;
        foreach (ref double entry in edges.Information.AsSpan(edge * edges.InformationSize, edges.InformationSize))
        {
            entry *= scale;
        }

        return new Loss(LossKind.Switch, scale * prior.Weight);
    }
}
