using System.Diagnostics.CodeAnalysis;
using PoseGraph.Input;
using PoseGraph.Linear.Threading;
using PoseGraph.Model;

namespace PoseGraph.IO.Graphs;

/// <summary>Turns the records of one file into a graph.</summary>
internal sealed class GraphAssembler(
    ReadOnlyMemory<byte> text, string name, ReadOptions options, Diagnostics diagnostics)
{
    private readonly Column<Range> copyableLines = new();
    private readonly InformationReader information = new(name, options.InformationOrder, diagnostics);
    private readonly List<(ulong? Pose, int Line, ReadOnlyMemory<byte> Text)> scans = [];
    private GraphBuilder? builder;
    private PlainRunReader? runReader;
    private (int Dimension, int Line) first;
    private int definiteEdges;
    private ulong? lastPose;
    private bool hasOwnWeights, hasLocalEdges, hasOtherEdges, landmarksHaveOwnIds;

    public GraphLinks Links { get; } = new(name);

    /// <summary>About how many poses and relative edges will come.</summary>
    public (int Poses, int Edges) Expected { get; init; }

    /// <summary>Takes as many of the runs as it can, from the first, and returns that number.</summary>
    public int AddRuns(ReadOnlyMemory<PlainRun> runs)
    {
        if (builder is null)
        {
            Begin((runs.Span[0].PoseType ?? runs.Span[0].EdgeType)!.Dimension, runs.Span[0].FirstLine);
        }

        foreach (PlainRun run in runs.Span)
        {
            if (!Fits(run.PoseType) || !Fits(run.EdgeType))
            {
                return 0;
            }
        }

        runReader ??= new PlainRunReader(text, builder, copyableLines);
        int taken = runReader.Read(runs, Team.Size(options.Threads));
        foreach (PlainRun run in runs.Span[..taken])
        {
            bool hasWeights = run.EdgeType?.WeightCount > 0;
            (hasOwnWeights, hasLocalEdges) = (hasOwnWeights | hasWeights, hasLocalEdges | hasWeights);
            definiteEdges += run.Found!.Value.AreDefinite ? run.Edges : 0;
            lastPose = run.Poses > 0 ? (ulong)builder.Poses.Handles[run.Place.Pose + run.Poses - 1] : lastPose;
        }

        return taken;

        bool Fits(RecordType? type) => type is null || type.Dimension == first.Dimension;
    }

    /// <param name="record">Any but a scan or a FIX.</param>
    /// <param name="line">Its place in the text if it is plain; else empty.</param>
    public void Add(Record record, Range line)
    {
        RecordType type = record.Type;
        if (builder is null && type.Dimension != 0)
        {
            Begin(type.Dimension, record.Line);
        }

        if (type.Dimension != first.Dimension && type.Dimension != 0)
        {
            throw record.Fault(
                $"{type.Name} is {type.Dimension}D, but line {first.Line} is {first.Dimension}D",
                "keep 2D and 3D graphs in separate files");
        }

        if (options.InDegrees && type.EndsInAngle)
        {
            record.Values[2] = double.DegreesToRadians(record.Values[2]);
        }

        if (!Record.TryNormalize(type, record.Values))
        {
            throw record.Fault("the quaternion is zero", "write qx qy qz qw, with 0 0 0 1 for no rotation");
        }

        switch (type.Role)
        {
            case RecordRole.Edge:
                AddEdge(record, line);
                break;
            case RecordRole.Vertex:
                builder!.AddVertex(new Key(type.Variable!, record.Ids[0]), record.Values, record.Line);
                lastPose = type.IsPose ? record.Ids[0] : lastPose;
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
        RobotLaserParser.CheckLength(line.Span, record);
        scans.Add((lastPose, record.Line, line));
    }

    public Graph Finish()
    {
        bool hasEdges = copyableLines.Count > 0 || hasOtherEdges;
        if (!(hasEdges || options.EdgesAreOptional) || builder?.Build() is not { PoseCount: > 0 } graph)
        {
            throw new InputException(
                name, 0, "the file has no edges", "give a graph with lines such as EDGE_SE2 or EDGE_ODO");
        }

        Range[] lines = copyableLines.Finish();
        information.Settle(graph, lines, relativeAreDefinite: definiteEdges == lines.Length);
        new VertexCheck(graph, builder, diagnostics).Run(landmarksHaveOwnIds);
        graph = Links.Resolve(graph);
        return graph with
        {
            Frame = graph.Relative.Count > 0 && !hasLocalEdges ? ResidualFrame.World : ResidualFrame.Local,
            HasOwnWeights = hasOwnWeights,
            Scans = scans.Count == 0 ? [] : ScansOf(graph),
            Source = text.Length <= SourceText.MostBytes ? new(text, graph.PoseIds, graph.Relative, lines) : null,
        };
    }

    [MemberNotNull(nameof(builder))]
    private void Begin(int dimension, int line)
    {
        first = (dimension, line);
        (long poseBytes, long edgeBytes) = dimension == 2 ? (48, 96) : (80, 248);
        long bytes = text.Length + poseBytes * Expected.Poses + edgeBytes * Expected.Edges;
        InputLimits.CheckRecords(name, Expected.Poses + Expected.Edges, bytes);
        builder = new GraphBuilder(name, dimension);
        builder.Poses.Reserve(Expected.Poses);
        builder.Relative.Reserve(Expected.Edges);
        copyableLines.Reserve(Expected.Edges);
    }

    private void AddEdge(Record record, Range line)
    {
        RecordType type = record.Type;
        ulong from = record.Ids[0], to = record.Ids[1];
        if (type.IsRelativeEdge && from == to)
        {
            diagnostics.Warn(
                "self_loop",
                name,
                record.Line,
                $"the edge joins pose {from} to itself",
                "it is skipped; check its ids");
            return;
        }

        ReadOnlySpan<double> weights = information.Of(record, copyableLines.Count);
        int edge = builder!.AddEdge(
            type.Kind!, record.Ids.AsSpan(0, type.Kind!.Ends.Length), record.Values, weights, type.IsLoop, record.Line);
        if (type.IsRelativeEdge)
        {
            copyableLines.Add(type.Style == WeightStyle.Information && !type.HasLink ? line : default);
            hasOwnWeights |= record.HasWeights;
            hasLocalEdges |= type.Style != WeightStyle.None;
        }
        else
        {
            hasOtherEdges = true;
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
