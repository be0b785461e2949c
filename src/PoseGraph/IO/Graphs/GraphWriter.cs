using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.IO.Text;
using PoseGraph.Model;
using PoseGraph.Model.Factors;

namespace PoseGraph.IO.Graphs;

/// <summary>
/// Saves a graph in g2o's format, with its current weights and an estimate as its vertices, so that it reloads at the
/// same cost with no options.
/// </summary>
internal sealed class GraphWriter
{
    private readonly Graph graph;
    private readonly Estimate estimate;
    private readonly SavedIds ids;
    private readonly SourceText? source;

    private GraphWriter(Graph graph, Estimate estimate)
    {
        this.graph = graph;
        this.estimate = estimate;
        ids = new SavedIds(graph);
        source = graph.Source?.Describes(graph) == true ? graph.Source : null;
    }

    /// <summary>
    /// The stream stays open. For a file that a user asked for, also call <see cref="WarnOfLosses"/>.
    /// </summary>
    public static void Write(Stream stream, Graph graph, Estimate estimate, int? threads = null) =>
        new GraphWriter(graph, estimate).WriteAll(new RecordWriter(stream), threads);

    /// <summary>Warns of what the file called <paramref name="name"/> cannot say about the graph.</summary>
    public static void WarnOfLosses(Graph graph, string name, Diagnostics diagnostics)
    {
        if (graph is { Frame: ResidualFrame.World, Relative.Kind: PlanarRelativeKind }
            && !graph.Relative.IsAlikeInBothFrames())
        {
            diagnostics.Warn(
                "world_frame",
                name,
                0,
                "a .g2o file cannot express these weights in the world frame, so it reloads at another cost",
                new Remedy("solve in the local frame, or reload it in the world frame", "Frame", "world"));
        }

        var ids = new SavedIds(graph);
        if (ids.Highest > Renumbering.LargestG2oId)
        {
            diagnostics.Notify(
                "large_ids",
                name,
                $"g2o cannot load this file, as its ids run to {ids.Highest}, past {Renumbering.LargestG2oId}",
                new Remedy("for g2o, convert it with new ids", "Renumber"));
        }

        if (ids.RenumbersLandmarks)
        {
            diagnostics.Warn(
                "landmark_ids",
                name,
                0,
                "landmarks and poses share some ids, which a .g2o file does not allow",
                $"the landmarks are saved in their order as {ids.Of(graph.PoseCount)} "
                    + $"to {ids.Of(graph.VertexCount - 1)}");
        }
    }

    /// <summary>Refuses a graph that holds something for which there is no record.</summary>
    public static void RequireRecords(Graph graph, string name)
    {
        string? alien = graph.OtherEdges.FirstOrDefault(edges => RecordTable.For(edges.Kind) is null)?.Kind.Role
            ?? graph.Vertices.Lists.FirstOrDefault(list => RecordTable.For(list.Kind) is null)?.Kind.Name;
        bool hasOtherLosses = Array.Exists(graph.OtherEdges, edges => edges.Losses is not null)
            || Array.Exists(graph.Relative.Losses ?? [], loss => loss.Kind != LossKind.Switch);
        if (alien is not null || hasOtherLosses)
        {
            throw new InputException(
                name,
                0,
                $"a .g2o file has no record for {alien ?? "these losses"}",
                "save the poses as a table instead");
        }
    }

    private static void CopyLines(RecordWriter writer, ReadOnlySpan<byte> lines)
    {
        if (!lines.IsEmpty)
        {
            writer.AddText(lines).EndLine();
        }
    }

    private static void WriteSwitch(RecordWriter writer, ulong id, double weight)
    {
        writer.AddText(RecordTable.For(RecordRole.Switch)!.Tag).AddId(id).Add(1).EndLine();
        writer.AddText(RecordTable.For(RecordRole.SwitchPrior)!.Tag).AddId(id).Add(1).Add(weight).EndLine();
    }

    private static ReadOnlySpan<double> Spelled(ReadOnlySpan<double> stored, Action<Span<double>>? spell)
    {
        if (spell is null)
        {
            return stored;
        }

        double[] numbers = [.. stored];
        spell(numbers);
        return numbers;
    }

    private void WriteAll(RecordWriter writer, int? threads)
    {
        foreach ((ulong id, PoseList offset) in ids.Offsets)
        {
            RecordType type = RecordTable.For(RecordRole.Offset, PoseSpace.Of(offset.Dimension).Pose)!;
            writer.AddText(type.Tag).AddId(id).AddPose(offset, 0).EndLine();
        }

        WriteScans(writer, pose: -1, scan: 0);
        BlockWriter.Write(writer, graph.PoseCount, threads, WritePoses);
        for (int vertex = graph.PoseCount; vertex < graph.VertexCount; vertex++)
        {
            RecordType type = RecordTable.For(estimate.KindOf(vertex))!;
            writer.AddText(type.Tag).AddId(ids.Of(vertex)).Add(estimate.ValueOf(vertex)).Add(type.Padding).EndLine();
        }
        foreach (int vertex in (int[])[.. graph.FixedPoses, .. graph.FixedOthers])
        {
            writer.AddText(RecordTable.For(RecordRole.Fix)!.Tag).AddId(ids.Of(vertex)).EndLine();
        }

        // Text that is only copied goes fastest in one piece.
        bool isCopied = source is { Lines: [{ End.Value: > 0 }, ..] }
            && source.Relative.Information == graph.Relative.Information;
        BlockWriter.Write(writer, graph.Relative.Count, isCopied ? 1 : threads, WriteRelativeEdges);
        foreach (EdgeSet edges in graph.OtherEdges)
        {
            RecordType type = RecordTable.For(edges.Kind)!;
            for (int edge = 0; edge < edges.Count; edge++)
            {
                WriteEdge(writer, type, edges, edge);
            }
        }

        writer.Flush();
    }

    private void WritePoses(RecordWriter writer, int start, int end)
    {
        ReadOnlySpan<byte> tag = RecordTable.For(graph.Space.Pose)!.Tag;
        int scan = ~graph.Scans.AsSpan().BinarySearch(new BeforeScansOf(start));
        for (int pose = start; pose < end; pose++)
        {
            writer.AddText(tag).AddId(graph.PoseIds[pose]).AddPose(estimate.Poses, pose).EndLine();
            scan = WriteScans(writer, pose, scan);
        }
    }

    /// <summary>Writes those of one pose, from the given scan on, and returns the next scan.</summary>
    private int WriteScans(RecordWriter writer, int pose, int scan)
    {
        for (; scan < graph.Scans.Length && graph.Scans[scan].Pose == pose; scan++)
        {
            writer.AddText(graph.Scans[scan].Text.Span).EndLine();
        }

        return scan;
    }

    /// <summary>Unchanged lines that were neighbours in the source are copied as one block.</summary>
    private void WriteRelativeEdges(RecordWriter writer, int start, int end)
    {
        ReadOnlySpan<byte> text = source is null ? [] : source.Text.Span;
        RecordType plain = RecordTable.For(graph.Relative.Kind)!;
        Range block = default;
        for (int edge = start; edge < end; edge++)
        {
            Range line = source?.LineOf(graph.Relative, edge) ?? default;
            if (block.End.Value > 0 && line.Start.Value == block.End.Value + 1 && text[block.End] == '\n')
            {
                block = block.Start..line.End;
                continue;
            }

            CopyLines(writer, text[block]);
            block = line;
            if (line.End.Value == 0)
            {
                Link link = SavedIds.LinkOf(graph.Relative, edge);
                RecordType type = link == Link.None ? plain : RecordTable.For(plain.Kind!, link)!;
                WriteEdge(writer, type, graph.Relative, edge);
            }
        }

        CopyLines(writer, text[block]);
    }

    private void WriteEdge(RecordWriter writer, RecordType type, EdgeSet edges, int edge)
    {
        if (type.Link == Link.Switch)
        {
            WriteSwitch(writer, ids.SwitchOf(edge), edges.Losses![edge].Width);
        }

        writer.AddText(type.Tag);
        foreach (int[] end in edges.Ends)
        {
            writer.AddId(ids.Of(end[edge]));
        }

        ReadOnlySpan<double> measurement = edges.MeasurementOf(edge);
        switch (type.Link)
        {
            case Link.Switch:
                writer.AddId(ids.SwitchOf(edge));
                break;
            case Link.Offset or Link.UnusedOffset:
                writer.AddId(ids.OffsetOf(edges, edge));
                break;
            case Link.OffsetPair:
                writer.AddId(ids.FirstOffsetOf(edges, edge)).AddId(ids.OffsetOf(edges, edge));
                measurement = MotionBetweenSensors(edges, edge);
                break;
        }

        writer.Add(Spelled(measurement, type.Values.Spell))
            .AddRepeating(Spelled(edges.InformationOf(edge), type.Weights.Spell)[..type.TailCount])
            .EndLine();
    }

    private double[] MotionBetweenSensors(EdgeSet edges, int edge)
    {
        var motion = new PoseList(graph.Dimension, [.. edges.MeasurementOf(edge)]);
        motion[0] = ids.Offsets[ids.FirstOffsetOf(edges, edge)][0].Between(motion[0] * edges.OffsetOf(edge));
        return motion.Values;
    }

    /// <summary>Sorts just before the first scan of a pose, and equals none.</summary>
    private readonly struct BeforeScansOf(int pose) : IComparable<LaserScan>
    {
        public int CompareTo(LaserScan other) => pose <= other.Pose ? -1 : 1;
    }
}
