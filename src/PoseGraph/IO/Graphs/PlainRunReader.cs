using PoseGraph.Geometry;
using PoseGraph.Linear.Threading;
using PoseGraph.Model;

namespace PoseGraph.IO.Graphs;

/// <summary>
/// Parses runs into the room after the last rows of a graph's columns. It judges nothing: a run with a line that is
/// at all unusual is dropped, to be read line by line with the same result or a message.
/// </summary>
internal sealed class PlainRunReader(ReadOnlyMemory<byte> source, GraphBuilder builder, Column<Range> copyableLines)
    : IParallelWork
{
    /// <summary>Fewer bytes than this are read before another thread could start.</summary>
    private const int BytesForThreads = 200_000;

    private readonly VertexColumns poses = builder.Poses;
    private readonly EdgeColumns edges = builder.Relative;
    private ReadOnlyMemory<PlainRun> current;

    /// <summary>Adds the rows of the runs up to the first that is dropped, and returns how many runs that is.</summary>
    public int Read(ReadOnlyMemory<PlainRun> runs, int threads)
    {
        int pose = poses.Count;
        int edge = edges.Count;
        foreach (PlainRun run in runs.Span)
        {
            run.FirstPose = pose;
            run.FirstEdge = edge;
            pose += run.Poses;
            edge += run.Edges;
        }

        poses.Reserve(pose);
        edges.Reserve(edge);
        copyableLines.Reserve(edge);
        current = runs;
        Team.Run(this, runs.Length, runs.Span[^1].End - runs.Span[0].Start < BytesForThreads ? 1 : threads);

        int taken = 0;
        for (; taken < runs.Length && runs.Span[taken] is { Found: { } found } run; taken++)
        {
            poses.Ids.Note(found.LowestId, found.HighestId, run.Poses + 2 * run.Edges);
            poses.Extend(run.Poses);
            edges.Extend(run.Edges);
            copyableLines.Extend(run.Edges);
        }

        return taken;
    }

    public void Run(int item, int worker)
    {
        PlainRun run = current.Span[item];
        ReadOnlySpan<byte> text = source.Span;
        var cursor = new Cursor { Pose = run.FirstPose, Edge = run.FirstEdge, LowestId = ulong.MaxValue };
        int at = run.Start;
        int lastLine = run.FirstLine + run.Poses + run.Edges - 1;
        for (cursor.Line = run.FirstLine; cursor.Line <= lastLine && at >= 0; cursor.Line++)
        {
            at = text[at] == 'V'
                ? ReadPose(text, at, run.PoseType!, ref cursor)
                : ReadEdge(text, at, run.EdgeType!, ref cursor);
        }

        if (at == run.End && cursor.HighestId <= IdSpace.LargestOwnHandle)
        {
            edges.Roles.Room(run.FirstEdge, run.Edges).Fill(EdgeColumns.RoleOf(run.EdgeType?.IsLoop));
            run.Found = new PlainRun.Findings(cursor.LowestId, cursor.HighestId, !cursor.HasDoubtfulMatrix);
        }
    }

    private static int WithoutEnding(ReadOnlySpan<byte> text, int end) =>
        end - (text[end - 1] != '\n' ? 0 : text[end - 2] != '\r' ? 1 : 2);

    private int ReadPose(ReadOnlySpan<byte> text, int start, RecordType type, ref Cursor cursor)
    {
        int pose = cursor.Pose++;
        Span<double> values = poses.Values.Room(pose * type.Values.Count, type.Values.Count);
        int at = PlainFields.ReadId(text, start + type.Tag.Length, out ulong id);
        at = PlainFields.EndLine(text, PlainFields.ReadNumbers(text, at, values));
        poses.Handles[pose] = cursor.HandleOf(id);
        poses.Lines[pose] = cursor.Line;
        return at >= 0 && type.Values.Normalize(values) ? at : -1;
    }

    private int ReadEdge(ReadOnlySpan<byte> text, int start, RecordType type, ref Cursor cursor)
    {
        int edge = cursor.Edge++;
        Span<double> values = edges.Measurements.Room(edge * type.Values.Count, type.Values.Count);
        int at = PlainFields.ReadId(text, start + type.Tag.Length, out ulong from);
        at = PlainFields.ReadId(text, at, out ulong to);
        at = PlainFields.ReadNumbers(text, at, values);
        bool isPlain = at >= 0 && from != to && type.Values.Normalize(values);
        at = isPlain ? ReadMatrix(text, at, type, edge, ref cursor) : -1;
        if (at < 0)
        {
            return -1;
        }

        edges.Ends[0][edge] = cursor.HandleOf(from);
        edges.Ends[1][edge] = cursor.HandleOf(to);
        edges.Lines[edge] = cursor.Line;
        copyableLines[edge] = type.IsCopyable ? start..WithoutEnding(text, at) : default;
        return at;
    }

    /// <summary>
    /// Reads to the end of the line. Many files repeat one matrix, which is then compared, not parsed.
    /// </summary>
    private int ReadMatrix(ReadOnlySpan<byte> text, int at, RecordType type, int edge, ref Cursor cursor)
    {
        int order = edges.Kind.ResidualSize;
        int size = UpperTriangle.Length(order);
        Span<double> matrix = edges.Matrices.Room(edge * size, size);
        if (type.TailCount == 0)
        {
            UpperTriangle.SetIdentity(order, matrix);
            return PlainFields.EndLine(text, at);
        }

        if (cursor.MatrixLength > 0 && text[at..].StartsWith(text.Slice(cursor.MatrixStart, cursor.MatrixLength)))
        {
            edges.Matrices.Room((edge - 1) * size, size).CopyTo(matrix);
            return at + cursor.MatrixLength;
        }

        int end = PlainFields.EndLine(text, PlainFields.ReadNumbers(text, at, matrix));
        cursor.MatrixStart = at;
        cursor.MatrixLength = end - at;
        cursor.HasDoubtfulMatrix = cursor.HasDoubtfulMatrix || !UpperTriangle.IsPositiveDefinite(order, matrix);
        return end;
    }

    private struct Cursor
    {
        public int Line, Pose, Edge, MatrixStart, MatrixLength;
        public ulong LowestId, HighestId;
        public bool HasDoubtfulMatrix;

        public int HandleOf(ulong id)
        {
            LowestId = Math.Min(LowestId, id);
            HighestId = Math.Max(HighestId, id);
            return (int)id;
        }
    }
}
