using System.Diagnostics.CodeAnalysis;
using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.Linear.Threading;
using PoseGraph.Model;

namespace PoseGraph.IO.Graphs;

/// <summary>Turns the records of one file into a graph.</summary>
internal sealed class GraphAssembler(
    ReadOnlyMemory<byte> text, string name, ReadOptions options, Diagnostics diagnostics)
{
    private readonly Column<Range> copyableLines = new();
    private readonly WeightReader weights = new(name, options, diagnostics);
    private readonly List<(ulong? Pose, int Line, ReadOnlyMemory<byte> Text)> scans = [];

    /// <summary>These records mean one thing on a landmark and another on a pose, so they are added last.</summary>
    private readonly List<Record> undecided = [];

    /// <summary>These are the vertices so far that are no poses.</summary>
    private readonly HashSet<Key> landmarks = [];
    private GraphBuilder? builder;
    private PlainRunReader? runReader;

    /// <summary>This line told whether the graph is 2D or 3D.</summary>
    private int firstLine;
    private int definiteEdges;
    private ulong? lastPose;
    private bool hasOwnWeights;
    private bool hasLocalEdges;
    private bool hasOtherEdges;
    private bool landmarksHaveOwnIds;

    public GraphLinks Links { get; } = new(name);

    /// <summary>About this many poses and pose-to-pose edges will come.</summary>
    public (int Poses, int Edges) Expected { get; init; }

    /// <summary>Takes as many of the runs as it can, from the first, and returns that number.</summary>
    public int AddRuns(ReadOnlyMemory<PlainRun> runs)
    {
        if (builder is null)
        {
            Begin((runs.Span[0].PoseType ?? runs.Span[0].EdgeType)!.Space!, runs.Span[0].FirstLine);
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
            bool hasWeights = run.EdgeType?.TailCount > 0;
            hasOwnWeights |= hasWeights;
            hasLocalEdges |= hasWeights;
            definiteEdges += run.Found!.Value.AreDefinite ? run.Edges : 0;
            lastPose = run.Poses > 0 ? (ulong)builder.Poses.Handles[run.FirstPose + run.Poses - 1] : lastPose;
        }

        return taken;
    }

    /// <param name="record">It is neither a scan nor a FIX.</param>
    /// <param name="line">This is its place in the text if it is plain, and is otherwise empty.</param>
    public void Add(Record record, Range line)
    {
        RecordType type = record.Type;
        if (builder is null && type.Space is not null)
        {
            Begin(type.Space, record.Line);
        }

        if (!Fits(type))
        {
            throw record.Fault(
                $"{type.Name} is {type.Space!.Dimension}D, but line {firstLine} is {builder!.Space.Dimension}D",
                "keep 2D and 3D graphs in separate files");
        }

        if (options.InDegrees && type.Values.EndsInAngle)
        {
            record.Values[^1] = double.DegreesToRadians(record.Values[^1]);
        }

        if (!type.Values.Normalize(record.Values))
        {
            throw record.Fault(type.Values.Problem, type.Values.Remedy);
        }

        switch (type.Role)
        {
            case RecordRole.Edge when type.OnPose is not null:
                undecided.Add(record.CopyAs(type));
                break;
            case RecordRole.Edge:
                AddEdge(record, line);
                break;
            case RecordRole.Vertex:
                var key = new Key(type.Variable!, record.Ids[0]);
                builder!.AddVertex(key, record.Values, record.Line);
                NoteIfLandmark(key);
                lastPose = type.IsPose ? key.Id : lastPose;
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
        foreach (Record record in undecided)
        {
            bool isOnLandmark = landmarks.Contains(new Key(record.Type.Kind!.Ends[0], record.Ids[0]));
            AddEdge(isOnLandmark ? record : record.CopyAs(record.Type.OnPose!), default);
        }

        bool hasEdges = copyableLines.Count > 0 || hasOtherEdges;
        if (!(hasEdges || options.EdgesAreOptional) || builder?.Build() is not { PoseCount: > 0 } graph)
        {
            throw new InputException(
                name, 0, "the file has no edges", "give a graph with lines such as EDGE_SE2 or EDGE_ODO");
        }

        Range[] lines = copyableLines.Finish();
        weights.Settle(graph, lines, relativeAreDefinite: definiteEdges == lines.Length);
        new VertexCheck(graph, builder, diagnostics).Run(landmarksHaveOwnIds);
        PastedRuns.WarnOfOdometry(graph, diagnostics);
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
    private void Begin(PoseSpace space, int line)
    {
        // Each row also holds its ids, its line and a few flags.
        const int OverheadBytes = 24;
        long poseBytes = OverheadBytes + sizeof(double) * space.Pose.Stride;
        long edgeBytes = poseBytes + sizeof(double) * UpperTriangle.Length(space.TangentSize);
        long bytes = text.Length + poseBytes * Expected.Poses + edgeBytes * Expected.Edges;
        InputLimits.CheckRecords(name, Expected.Poses + Expected.Edges, bytes);
        firstLine = line;
        builder = new GraphBuilder(name, space.Dimension);
        builder.Poses.Reserve(Expected.Poses);
        builder.Relative.Reserve(Expected.Edges);
        copyableLines.Reserve(Expected.Edges);
    }

    private bool Fits(RecordType? type) => type?.Space is null || type.Space == builder!.Space;

    private void NoteIfLandmark(Key key)
    {
        if (key.Kind != builder!.Space.Pose)
        {
            landmarks.Add(key);
        }
    }

    private void AddEdge(Record record, Range line)
    {
        RecordType type = record.Type;
        FactorKind kind = type.Kind!;
        ReadOnlySpan<ulong> ends = record.Ids.AsSpan(0, kind.Ends.Length);
        if (type.IsRelativeEdge && ends[0] == ends[1])
        {
            diagnostics.Warn(
                "self_loop",
                name,
                record.Line,
                $"the edge joins pose {ends[0]} to itself",
                "it is skipped; check its ids");
            return;
        }

        ReadOnlySpan<double> information = weights.Of(record, builder!.ColumnsOf(kind).Count);
        int edge = builder.AddEdge(kind, ends, record.Values, information, record.IsLoop, record.Line);
        if (type.IsRelativeEdge)
        {
            copyableLines.Add(type.IsCopyable ? line : default);
            hasOwnWeights |= record.HasWeights;
            hasLocalEdges |= type.Weights != WeightFormat.None;
        }
        else
        {
            hasOtherEdges = true;
            landmarksHaveOwnIds |= type.HasOwnLandmarkIds;
            NoteIfLandmark(new Key(kind.Ends[^1], ends[^1]));
        }

        if (type.Link != Link.None)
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
