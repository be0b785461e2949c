using PoseGraph.Geometry;
using PoseGraph.Graphs;
using PoseGraph.Input;

namespace PoseGraph.Formats;

/// <summary>
/// Saves a graph in g2o's format, with its current weights and an estimate as its vertices, so that it reloads at the
/// same cost with no options.
/// </summary>
internal sealed class GraphWriter
{
    private readonly RecordWriter writer;
    private readonly Graph graph;
    private readonly Estimate estimate;
    private readonly SavedIds ids;

    /// <summary>Runs of edges often share one Ω, whose text is then reused.</summary>
    private readonly byte[] matrixText = new byte[22 * NumberFormatter.Room];
    private readonly double[] matrix = new double[21];
    private (int Numbers, int Bytes) matrixLength;

    private GraphWriter(Stream stream, Graph graph, Estimate estimate) =>
        (writer, this.graph, this.estimate, ids) = (new RecordWriter(stream), graph, estimate, new SavedIds(graph));

    /// <summary>The stream stays open. Call <see cref="WarnOfLosses"/> as well for a file that a user asked for.</summary>
    public static void Write(Stream stream, Graph graph, Estimate estimate) =>
        new GraphWriter(stream, graph, estimate).WriteAll();

    /// <summary>Warns of what the file called <paramref name="name"/> cannot say about the graph.</summary>
    public static void WarnOfLosses(Graph graph, string name, Diagnostics diagnostics)
    {
        if (graph is { Frame: ResidualFrame.World, Dimension: 2 } && !IsAlikeInBothFrames(graph.Relative))
        {
            diagnostics.Warn(
                "world_frame",
                name,
                0,
                "a .g2o file cannot express these weights in the world frame, so it reloads at another cost",
                "reload it with --frame world, or solve with --frame local");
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

    /// <summary>So it is when each x-y block is a multiple of the identity and uncoupled from θ.</summary>
    private static bool IsAlikeInBothFrames(EdgeSet edges)
    {
        int edge = 0;
        while (edge < edges.Count && edges.InformationOf(edge) is [double xx, 0, 0, double yy, 0, _] && xx == yy)
        {
            edge++;
        }

        return edge == edges.Count;
    }

    private void WriteAll()
    {
        foreach (SensorOffset offset in ids.Offsets)
        {
            writer.AddText(offset.Value.Dimension == 2 ? "PARAMS_SE2OFFSET"u8 : "PARAMS_SE3OFFSET"u8)
                .AddId(offset.Id).AddPose(offset.Value, 0).EndLine();
        }

        WritePoses();
        for (int landmark = 0; landmark < graph.LandmarkCount; landmark++)
        {
            Point2 position = estimate.Landmarks[landmark];
            writer.AddText("VERTEX_XY"u8).AddId(ids.Landmarks[landmark]).Add(position.X).Add(position.Y).EndLine();
        }

        WriteFixes(graph.FixedPoses, graph.PoseIds);
        WriteFixes(graph.FixedLandmarks, ids.Landmarks);
        WriteRelativeEdges();
        foreach (EdgeSet edges in graph.OtherEdges)
        {
            WriteOtherEdges(edges);
        }

        writer.Flush();
    }

    /// <summary>Each scan follows its pose; those that had none come first.</summary>
    private void WritePoses()
    {
        ReadOnlySpan<byte> tag = graph.Dimension == 2 ? "VERTEX_SE2"u8 : "VERTEX_SE3:QUAT"u8;
        for (int pose = -1, scan = 0; pose < graph.PoseCount; pose++)
        {
            if (pose >= 0)
            {
                writer.AddText(tag).AddId(graph.PoseIds[pose]).AddPose(estimate.Poses, pose).EndLine();
            }

            for (; scan < graph.Scans.Length && graph.Scans[scan].Pose == pose; scan++)
            {
                writer.AddText(graph.Scans[scan].Text.Span).EndLine();
            }
        }
    }

    private void WriteFixes(int[] held, ulong[] vertexIds)
    {
        foreach (int vertex in held)
        {
            writer.AddText("FIX"u8).AddId(vertexIds[vertex]).EndLine();
        }
    }

    /// <summary>Unchanged lines that were neighbours in the source are copied as one block.</summary>
    private void WriteRelativeEdges()
    {
        SourceText? source = graph.Source?.Describes(graph) == true ? graph.Source : null;
        ReadOnlySpan<byte> text = source is null ? [] : source.Text.Span, tag = RecordType.TagOf(EdgeKind.Relative, graph.Dimension);
        Range block = default;
        for (int edge = 0; edge < graph.Relative.Count; edge++)
        {
            Range line = source?.Lines[edge] ?? default;
            if (line.Start.Value != block.End.Value)
            {
                writer.Copy(text[block]);
                block = line;
            }

            block = block.Start..line.End;
            if (line.End.Value == 0)
            {
                WriteRelativeEdge(edge, tag);
            }
        }

        writer.Copy(text[block]);
    }

    private void WriteRelativeEdge(int edge, ReadOnlySpan<byte> tag)
    {
        EdgeSet edges = graph.Relative;
        ulong from = graph.PoseIds[edges.From[edge]], to = graph.PoseIds[edges.To[edge]];
        if (edges.SwitchWeights?[edge] is > 0 and double weight)
        {
            ulong id = ids.SwitchOf(edge);
            writer.AddText("VERTEX_SWITCH"u8).AddId(id).Add(1).EndLine();
            writer.AddText("EDGE_SWITCH_PRIOR"u8).AddId(id).Add(1).Add(weight).EndLine();
            writer.AddText(graph.Dimension == 2 ? "EDGE_SE2_SWITCHABLE"u8 : "EDGE_SE3_SWITCHABLE"u8).AddId(from).AddId(to).AddId(id);
        }
        else
        {
            writer.AddText(tag).AddId(from).AddId(to);
        }

        writer.Add(edges.MeasurementOf(edge)).AddText(Spell(edges.InformationOf(edge))).EndLine();
    }

    private void WriteOtherEdges(EdgeSet edges)
    {
        byte[] tag = RecordType.TagOf(edges.Kind, edges.Dimension);
        for (int edge = 0; edge < edges.Count; edge++)
        {
            writer.AddText(tag).AddId(graph.PoseIds[edges.From[edge]]);
            if (edges.SeesLandmarks || edges.Dimension == 3)
            {
                writer.AddId(edges.SeesLandmarks ? ids.Landmarks[edges.To[edge]] : ids.OffsetOf(edges, edge));
            }

            ReadOnlySpan<double> weights = edges.InformationOf(edge);
            writer.Add(edges.MeasurementOf(edge))
                .AddText(Spell(edges.Kind == EdgeKind.BearingRange ? [Math.Sqrt(1 / weights[0]), Math.Sqrt(1 / weights[2])] : weights))
                .EndLine();
        }
    }

    private ReadOnlySpan<byte> Spell(scoped ReadOnlySpan<double> numbers)
    {
        if (!numbers.SequenceEqual(matrix.AsSpan(0, matrixLength.Numbers)))
        {
            int length = 0;
            foreach (double number in numbers)
            {
                length += NumberFormatter.Write(number, matrixText.AsSpan(length));
                matrixText[length++] = (byte)' ';
            }

            numbers.CopyTo(matrix);
            matrixLength = (numbers.Length, length - 1);
        }

        return matrixText.AsSpan(0, matrixLength.Bytes);
    }
}
