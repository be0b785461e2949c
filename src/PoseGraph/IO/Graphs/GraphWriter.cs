using PoseGraph.Input;
using PoseGraph.IO.Text;
using PoseGraph.Model;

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
        (this.graph, this.estimate, ids) = (graph, estimate, new SavedIds(graph));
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
        if (graph is { Frame: ResidualFrame.World, Dimension: 2 } && !graph.Relative.IsAlikeInBothFrames())
        {
            diagnostics.Warn(
                "world_frame",
                name,
                0,
                "a .g2o file cannot express these weights in the world frame, so it reloads at another cost",
                new Remedy("solve in the local frame, or reload it in the world frame", "Frame", "world"));
        }

        if (SavedIds.MustRenumberLandmarks(graph))
        {
            ulong[] saved = new SavedIds(graph).Landmarks;
            diagnostics.Warn(
                "landmark_ids",
                name,
                0,
                "landmarks and poses share some ids, which a .g2o file does not allow",
                $"the landmarks are saved in their order as {saved[0]} to {saved[^1]}");
        }
    }

    /// <summary>Refuses a graph that holds something for which there is no record.</summary>
    public static void RequireRecords(Graph graph, string name)
    {
        string? alien = graph.OtherEdges.FirstOrDefault(edges => RecordType.For(edges.Kind) is null)?.Kind.Role
            ?? graph.Vertices.Lists.FirstOrDefault(list => RecordType.For(list.Kind) is null)?.Kind.Name;
        bool hasOtherLosses = Array.Exists(graph.OtherEdges, edges => edges.Losses is not null)
            || Array.Exists(graph.Relative.Losses ?? [], loss => loss.Kind != LossKind.Switch);
        if (alien is not null || hasOtherLosses)
        {
            throw new InputException(
                name, 0, $"a .g2o file has no record for {alien ?? "these losses"}", "save the poses as a table instead");
        }
    }

    private static void CopyLines(RecordWriter writer, ReadOnlySpan<byte> lines)
    {
        if (!lines.IsEmpty)
        {
            writer.AddText(lines).EndLine();
        }
    }

    private void WriteAll(RecordWriter writer, int? threads)
    {
        foreach (SensorOffset offset in ids.Offsets)
        {
            writer.AddText(offset.Value.Dimension == 2 ? "PARAMS_SE2OFFSET"u8 : "PARAMS_SE3OFFSET"u8)
                .AddId(offset.Id).AddPose(offset.Value, 0).EndLine();
        }

        WriteScans(writer, pose: -1, scan: 0);
        BlockWriter.Write(writer, graph.PoseCount, threads, WritePoses);
        for (int vertex = graph.PoseCount; vertex < graph.VertexCount; vertex++)
        {
            writer.AddText(RecordType.For(estimate.KindOf(vertex))!.Tag).AddId(ids.Of(vertex))
                .Add(estimate.ValueOf(vertex)).EndLine();
        }
        foreach (int vertex in (int[])[.. graph.FixedPoses, .. graph.FixedOthers])
        {
            writer.AddText("FIX"u8).AddId(ids.Of(vertex)).EndLine();
        }

        // Text that is only copied goes fastest in one piece.
        bool isCopied = source is { Lines: [{ End.Value: > 0 }, ..] }
            && source.Relative.Information == graph.Relative.Information;
        BlockWriter.Write(writer, graph.Relative.Count, isCopied ? 1 : threads, WriteRelativeEdges);
        foreach (EdgeSet edges in graph.OtherEdges)
        {
            WriteOtherEdges(writer, edges);
        }

        writer.Flush();
    }

    private void WritePoses(RecordWriter writer, int start, int end)
    {
        ReadOnlySpan<byte> tag = RecordType.For(graph.Space.Pose)!.Tag;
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
        byte[] tag = RecordType.For(graph.Relative.Kind)!.Tag;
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
                WriteRelativeEdge(writer, edge, tag);
            }
        }

        CopyLines(writer, text[block]);
    }

    private void WriteRelativeEdge(RecordWriter writer, int edge, ReadOnlySpan<byte> tag)
    {
        EdgeSet edges = graph.Relative;
        ulong from = graph.PoseIds[edges.From[edge]], to = graph.PoseIds[edges.To[edge]];
        if (edges.Losses?[edge].Width is > 0 and double weight)
        {
            ulong id = ids.Switches[edge];
            writer.AddText("VERTEX_SWITCH"u8).AddId(id).Add(1).EndLine();
            writer.AddText("EDGE_SWITCH_PRIOR"u8).AddId(id).Add(1).Add(weight).EndLine();
            writer.AddText(graph.Dimension == 2 ? "EDGE_SE2_SWITCHABLE"u8 : "EDGE_SE3_SWITCHABLE"u8)
                .AddId(from).AddId(to).AddId(id);
        }
        else
        {
            writer.AddText(tag).AddId(from).AddId(to);
        }

        writer.Add(edges.MeasurementOf(edge)).AddRepeating(edges.InformationOf(edge)).EndLine();
    }

    private void WriteOtherEdges(RecordWriter writer, EdgeSet edges)
    {
        RecordType type = RecordType.For(edges.Kind)!;
        for (int edge = 0; edge < edges.Count; edge++)
        {
            writer.AddText(type.Tag);
            foreach (int[] end in edges.Ends)
            {
                writer.AddId(ids.Of(end[edge]));
            }
            if (type.HasLink)
            {
                writer.AddId(ids.OffsetOf(edges, edge));
            }

            ReadOnlySpan<double> weights = edges.InformationOf(edge);
            bool asDeviations = type.Style == WeightStyle.Deviations;
            writer.Add(edges.MeasurementOf(edge))
                .AddRepeating(asDeviations ? [Math.Sqrt(1 / weights[0]), Math.Sqrt(1 / weights[2])] : weights)
                .EndLine();
        }
    }

    /// <summary>Sorts just before the first scan of a pose, and equals none.</summary>
    private readonly struct BeforeScansOf(int pose) : IComparable<LaserScan>
    {
        public int CompareTo(LaserScan other) => pose <= other.Pose ? -1 : 1;
    }
}
