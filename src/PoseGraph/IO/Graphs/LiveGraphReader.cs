using System.Buffers;
using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.IO.Text;
using PoseGraph.Model;

namespace PoseGraph.IO.Graphs;

/// <summary>
/// What one line says to a solver. A line that is of use only for saving, such as a scan, has no part set.
/// </summary>
internal readonly record struct LiveRecord(
    GivenEdge? Edge = null, Key? Vertex = null, double[]? Value = null, Key[]? Held = null);

/// <summary>
/// Reads a graph a line at a time, as it arrives. A line may refer only to offsets, switches and vertices that came
/// before it, though an edge may name any pose. The lines that it accepts are kept, so that the whole graph can be read
/// as a file.
/// </summary>
internal sealed class LiveGraphReader(string name, ReadOptions options)
{
    private readonly Record record = new(name);
    private readonly LineTidier tidier = new();
    private readonly ArrayBufferWriter<byte> text = new();

    /// <summary>Each variable so far, with its value if a line gave one.</summary>
    private readonly Dictionary<Key, double[]?> variables = [];
    private readonly List<VariableKind> kinds = [];

    /// <summary>The lines of the offsets, and of the switch priors that no edge has used yet.</summary>
    private readonly Dictionary<(RecordRole Role, ulong Id), byte[]> links = [];
    private Dialect? dialect = options.Dialect;
    private bool hasVertices;
    private bool hasOwnLandmarkIds;
    private bool isPastTitles;

    /// <summary>It is null until a record has told.</summary>
    public PoseSpace? Space { get; private set; }

    /// <summary>It is null until a pose-to-pose edge has told.</summary>
    public ResidualFrame? Frame { get; private set; }

    /// <summary>It has one line for each that was read or skipped, which is empty unless that was accepted.</summary>
    public ReadOnlyMemory<byte> Text => text.WrittenMemory;

    /// <summary>Gives null for a comment, a title or an unknown record that may be skipped.</summary>
    /// <param name="line">It has no ending.</param>
    /// <param name="number">Messages give it this number.</param>
    /// <exception cref="InputException">
    /// The line cannot be used. It has left no trace, and reading may go on.
    /// </exception>
    public LiveRecord? Read(ReadOnlySpan<byte> line, int number)
    {
        record.Line = number;
        try
        {
            ReadOnlySpan<byte> tidy = tidier.Tidy(line);
            LiveRecord? parsed = tidy.IsEmpty ? null : Parse(tidy);
            isPastTitles |= parsed is not null;
            text.Write(parsed is null ? [] : tidy);
            return parsed;
        }
        finally
        {
            Skip();
        }
    }

    /// <summary>Keeps the place of a line that is not read.</summary>
    public void Skip() => text.Write("\n"u8);

    private LiveRecord? Parse(ReadOnlySpan<byte> line)
    {
        int space = line.IndexOf((byte)' ');
        ReadOnlySpan<byte> tag = space < 0 ? line : line[..space];
        ReadOnlySpan<byte> fields = space < 0 ? [] : line[(space + 1)..];
        RecordType? type = RecordTable.Find(tag);
        if ((!isPastTitles && RecordScanner.IsTitle(tag, fields, type is not null))
            || (type is null && options.SkipUnknown))
        {
            return null;
        }
        switch (type?.Role)
        {
            case null:
                throw record.Fault(
                    $"unknown record '{TextFile.Excerpt(tag)}'",
                    new Remedy("correct its tag, or skip unknown records", "SkipUnknown"));
            case RecordRole.Scan:
                RobotLaserParser.CheckLength(line, record);
                return default(LiveRecord);
            case RecordRole.Fix:
                return new LiveRecord(Held: ReadHeld(fields));
        }
        record.Read(type, fields);
        if (type.Space is { } own && Space is { } known && own != known)
        {
            throw record.Fault(
                $"{type.Name} is {own.Dimension}D, but the graph is {known.Dimension}D", "keep 2D and 3D graphs apart");
        }
        if (!type.Values.Normalize(record.Values))
        {
            throw record.Fault(type.Values.Problem, type.Values.Remedy);
        }
        LiveRecord parsed = type.Role switch
        {
            RecordRole.Edge => new LiveRecord(ReadEdge(line)),
            RecordRole.Vertex => ReadVertex(),
            RecordRole.Offset or RecordRole.SwitchPrior => ReadLink(line),
            _ => default,
        };
        Space ??= type.Space;
        return parsed;
    }

    private Key[] ReadHeld(ReadOnlySpan<byte> fields)
    {
        List<Key> held = [];
        foreach (Range field in fields.Split((byte)' '))
        {
            ulong id = record.ParseId(fields[field]);
            held.Add(KeyOf(id, otherThan: null)
                ?? throw record.Fault(
                    $"FIX names {id}, which is no pose or landmark yet", "send it after that vertex"));
        }
        return [.. held];
    }

    private LiveRecord ReadVertex()
    {
        var key = new Key(record.Type.Variable!, record.Ids[0]);
        RefuseSharedId(key);
        if (variables.GetValueOrDefault(key) is { } earlier && !record.Values.SequenceEqual(earlier))
        {
            throw record.Fault($"vertex {key.Id} already has another value", "give each vertex once");
        }
        Note(key);
        variables[key] = record.Values.ToArray();
        hasVertices = true;
        return new LiveRecord(Vertex: key, Value: variables[key]);
    }

    private LiveRecord ReadLink(ReadOnlySpan<byte> line)
    {
        (RecordRole Role, ulong Id) link = (record.Type.Role, record.Ids[0]);
        if (!links.TryAdd(link, line.ToArray()) && !line.SequenceEqual(links[link]))
        {
            throw record.Fault($"{record.Type.Name} {link.Id} already has another value", "give each an id of its own");
        }
        return default;
    }

    private GivenEdge ReadEdge(ReadOnlySpan<byte> line)
    {
        RecordType type = record.Type;
        if (type.OnPose is { } onPose && !variables.ContainsKey(new Key(type.Kind!.Ends[0], record.Ids[0])))
        {
            type = onPose;
        }
        FactorKind kind = type.Kind!;
        ulong[] ids = record.Ids[..kind.Ends.Length];
        hasOwnLandmarkIds |= type.HasOwnLandmarkIds;
        if (ids is [ulong from, ulong to] && from == to && !(hasOwnLandmarkIds && !type.IsRelativeEdge))
        {
            throw record.Fault($"the edge joins vertex {from} to itself", "check its ids");
        }
        Key[] ends = [.. kind.Ends.Select((end, index) => new Key(end, ids[index]))];
        Array.ForEach(ends, RefuseSharedId);
        bool isPlain = type is { HasPlainWeights: true, Link: Link.None } && record.HasWeights
            && options.InformationOrder != InformationOrder.Toro
            && InformationMatrix.Classify(kind.ResidualSize, record.Weights) < Definiteness.Rounded;
        GivenEdge edge = isPlain
            ? new GivenEdge(kind, ids, record.Values.ToArray(), record.Weights.ToArray(), default, type.IsLoop, null)
            : ReadAsFile(line, type);
        Array.ForEach(ends, Note);
        if (type.IsRelativeEdge)
        {
            Frame ??= type.Weights == WeightFormat.None ? ResidualFrame.World : ResidualFrame.Local;
        }
        return edge;
    }

    /// <summary>Has the reader of files convert an edge, together with the lines that it refers to.</summary>
    private GivenEdge ReadAsFile(ReadOnlySpan<byte> line, RecordType type)
    {
        RecordRole role = type.Link == Link.Switch ? RecordRole.SwitchPrior : RecordRole.Offset;
        ulong[] linked = [.. record.Ids[type.Kind!.Ends.Length..type.IdCount].Distinct()];
        byte[] file = [.. linked.SelectMany(id => links.GetValueOrDefault((role, id), []).Append((byte)'\n')), .. line];
        bool isToro = hasVertices && type.InIsam?.Clue == IsamClue.NoVertices;
        var diagnostics = new Diagnostics();
        Graph graph;
        try
        {
            ReadOptions alone = options with { Dialect = dialect ?? (isToro ? Dialect.Toro : null), Threads = 1 };
            graph = GraphReader.Read(file, name, alone, diagnostics);
        }
        catch (InputException refusal)
        {
            throw record.Fault(refusal.Fault.Problem, refusal.Fault.Advice);
        }
        dialect ??= diagnostics.Warnings.Any(warning => warning.Kind == "isam_square_roots") ? Dialect.Isam : null;
        if (type.Link == Link.Switch)
        {
            links.Remove((role, linked[0]));
        }
        return GivenEdge.Of(graph, graph.EdgeSets.First(set => set.Count > 0), 0) with { IsLoop = type.IsLoop };
    }

    private void Note(Key key)
    {
        if (variables.TryAdd(key, null) && !kinds.Contains(key.Kind))
        {
            // An id that a pose and a landmark share means the pose.
            kinds.Insert(key.Kind == record.Type.Space!.Pose ? 0 : kinds.Count, key.Kind);
        }
    }

    private Key? KeyOf(ulong id, VariableKind? otherThan) =>
        kinds.Find(kind => kind != otherThan
            && variables.ContainsKey(new Key(kind, id))) is { } found ? new(found, id) : null;

    private void RefuseSharedId(Key key)
    {
        if (!hasOwnLandmarkIds && KeyOf(key.Id, otherThan: key.Kind) is { } other)
        {
            throw record.Fault(
                $"id {key.Id} is a {other.Kind.Name} and cannot be a {key.Kind.Name}",
                "give each vertex an id of its own");
        }
    }
}
