using System.Runtime.InteropServices;
using PoseGraph.Geometry;
using PoseGraph.Graphs;
using PoseGraph.Input;

namespace PoseGraph.Formats;

/// <summary>Turns the records of one file into a graph.</summary>
internal sealed class GraphAssembler(ReadOnlyMemory<byte> text, string name, ReadOptions options, Diagnostics diagnostics)
{
    private readonly Column<Range> copyableLines = new();
    private readonly InformationReader information = new(name, options.InformationOrder, diagnostics);
    private readonly List<(ulong? Pose, int Line, ReadOnlyMemory<byte> Text)> scans = [];
    private GraphBuilder? builder;
    private (int Dimension, int Line) first;
    private ulong? lastPose;
    private bool hasOwnWeights, hasLocalEdges, landmarksHaveOwnIds;

    public GraphLinks Links { get; } = new(name);

    /// <param name="record">Any but a scan or a FIX.</param>
    /// <param name="line">Its place in the text if it is plain and ends in LF; else empty.</param>
    public void Add(Record record, Range line)
    {
        RecordType type = record.Type;
        if (type.Dimension != first.Dimension && type.Dimension != 0)
        {
            Begin(record);
        }

        Normalize(record);
        switch (type.Role)
        {
            case RecordRole.Edge:
                AddEdge(record, line);
                break;
            case RecordRole.Pose:
                builder!.AddPose(record.Ids[0], record.Values, record.Line);
                lastPose = record.Ids[0];
                break;
            case RecordRole.Landmark:
                builder!.AddLandmark(record.Ids[0], new Point2(record.Values[0], record.Values[1]), record.Line);
                break;
            case RecordRole.Offset:
                Links.AddOffset(record);
                break;
            case RecordRole.SwitchPrior:
                Links.AddSwitchPrior(record);
                break;
        }
    }

    public void AddScan(Record record, ReadOnlyMemory<byte> line)
    {
        LaserSweep.CheckLength(line.Span, record);
        scans.Add((lastPose, record.Line, line));
    }

    public Graph Finish()
    {
        if (builder?.Build() is not { } graph || graph.PoseCount == 0
            || (graph.Relative.Count == 0 && graph.OtherEdges.Length == 0 && !options.EdgesAreOptional))
        {
            throw new InputException(
                name, 0, "the file has no edges", "give a graph with lines such as EDGE_SE2, EDGE_SE3:QUAT or EDGE_ODO");
        }

        Range[] lines = copyableLines.Finish();
        information.Settle(graph, lines);
        new VertexCheck(graph, builder, diagnostics).Run(landmarksHaveOwnIds);
        graph = Links.Resolve(graph);
        return graph with
        {
            Frame = graph.Relative.Count > 0 && !hasLocalEdges ? ResidualFrame.World : ResidualFrame.Local,
            HasOwnWeights = hasOwnWeights,
            Scans = scans.Count == 0 ? [] : ScansOf(graph),
            Source = new SourceText(text, graph.PoseIds, graph.Relative, lines),
        };
    }

    /// <summary>Wraps an angle, or scales a quaternion. What is already so is kept bit for bit.</summary>
    private static void Normalize(Record record)
    {
        if (record.Type.EndsInAngle)
        {
            record.Values[2] = Angle.Wrap(record.Values[2]);
        }
        else if (record.Type.EndsInQuaternion)
        {
            ref Rotation3 rotation = ref MemoryMarshal.Cast<double, Rotation3>(record.Values[3..])[0];
            double norm = rotation.Norm;
            if (norm < 1e-9)
            {
                throw record.Fault("the quaternion is zero", "write qx qy qz qw, with 0 0 0 1 for no rotation");
            }

            rotation = Math.Abs(norm - 1) < 1e-15 ? rotation : rotation.Normalized();
        }
    }

    private void Begin(Record record)
    {
        if (builder is not null)
        {
            throw record.Fault(
                $"{record.Type.Name} is {record.Type.Dimension}D, but line {first.Line} is {first.Dimension}D",
                "keep 2D and 3D graphs in separate files");
        }

        first = (record.Type.Dimension, record.Line);
        builder = new GraphBuilder(name, first.Dimension);
        Reserve(builder);
    }

    /// <summary>Counting the records first lets every large array be made once, at its final size.</summary>
    private void Reserve(GraphBuilder target)
    {
        int poses = 0, edges = 0;
        var lines = new LineReader(text.Span, name);
        RecordType? type = null;
        while (lines.TryRead(out ReadOnlySpan<byte> line))
        {
            type = RecordScanner.TypeOf(line, type);
            if (type?.Dimension == first.Dimension && line.Length >= type.Tag.Length + 2 * type.ValueCount)
            {
                poses += type.Role == RecordRole.Pose ? 1 : 0;
                edges += type is { Role: RecordRole.Edge, Kind: EdgeKind.Relative } ? 1 : 0;
            }
        }

        target.ReservePoses(poses);
        target.ReserveEdges(EdgeKind.Relative, edges);
        copyableLines.Reserve(edges);
    }

    private void AddEdge(Record record, Range line)
    {
        RecordType type = record.Type;
        ulong from = record.Ids[0], to = record.Ids[1];
        if (type.Kind == EdgeKind.Relative && from == to)
        {
            diagnostics.Warn("self_loop", name, record.Line, $"the edge joins pose {from} to itself", "it is skipped; check its ids");
            return;
        }

        ReadOnlySpan<double> weights = information.Of(record, copyableLines.Count);
        int edge = builder!.AddEdge(type.Kind, from, to, record.Values, weights, type.IsLoop, record.Line);
        if (type.Kind == EdgeKind.Relative)
        {
            copyableLines.Add(type.Style == WeightStyle.Information && !type.HasLink ? line : default);
            hasOwnWeights |= record.HasWeights;
            hasLocalEdges |= type.Style != WeightStyle.None;
        }
        else
        {
            landmarksHaveOwnIds |= type.Style != WeightStyle.Information;
        }

        if (type.HasLink)
        {
            Links.AddLink(record, edge);
        }
    }

    private LaserScan[] ScansOf(Graph graph)
    {
        var found = new LaserScan[scans.Count];
        var order = new long[scans.Count];
        for (int scan = 0; scan < found.Length; scan++)
        {
            (ulong? id, int line, ReadOnlyMemory<byte> record) = scans[scan];
            found[scan] = new LaserScan(id is { } pose ? Array.BinarySearch(graph.PoseIds, pose) : -1, line, record);
            order[scan] = ((long)found[scan].Pose << 32) + line;
        }

        Array.Sort(order, found);
        return found;
    }
}
