using System.Runtime.InteropServices;
using System.Text.Json;
using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.Model;

namespace PoseGraph.IO.Graphs;

/// <summary>Reads the pose graph that Open3D saves as JSON, and hands it on as g2o's records.</summary>
internal sealed class Open3dReader(ReadOnlyMemory<byte> text, string name, GraphAssembler assembler)
{
    /// <summary>Open3D's own files nest four deep.</summary>
    private const int MostDepth = 16;

    /// <summary>A rotation matrix may be this far from orthonormal, which allows for three printed digits.</summary>
    private const double MostDistortion = 1e-2;

    private const string Remedy = "save the graph with Open3D's write_pose_graph";

    private readonly Record record = new(name) { Line = 1 };
    private int countedBytes;
    private ulong nodeCount;
    private ulong highestNode;
    private int lineOfHighestNode;

    /// <summary>Whether a text opens as a JSON object.</summary>
    public static bool IsJson(ReadOnlySpan<byte> text) =>
        text[StartOf(text)..] is [(byte)'{', .. var rest] && rest.TrimStart(" \t\r\n"u8) is [(byte)'"', ..];

    public static bool IsGraph(ReadOnlySpan<byte> text) => IsJson(text) && text.IndexOf("\"PoseGraph"u8) >= 0;

    /// <summary>Only one node or edge is parsed at a time, so a large file takes little more than its text.</summary>
    public void Feed()
    {
        if (!IsGraph(text.Span))
        {
            throw new InputException(name, 0, "this JSON is not an Open3D pose graph", Remedy);
        }

        int start = StartOf(text.Span);
        try
        {
            ReadLists(start);
        }
        catch (JsonException fault)
        {
            int line = 1 + text.Span[..start].Count((byte)'\n') + (int)(fault.LineNumber ?? 0);
            throw new InputException(
                name, line, "the JSON is damaged, cut short or nested too deeply, or holds NaN or infinity", Remedy);
        }

        if (lineOfHighestNode > 0 && highestNode >= nodeCount)
        {
            throw new InputException(
                name,
                lineOfHighestNode,
                $"the edge names node {highestNode}, but there are {nodeCount} nodes",
                "number the nodes from 0, in the order of their list");
        }
    }

    /// <summary>Passes the blanks, comments and Markdown fence that may stand before pasted JSON.</summary>
    private static int StartOf(ReadOnlySpan<byte> text)
    {
        ReadOnlySpan<byte> rest = text.TrimStart(" \t\r\n"u8);
        while (rest is [(byte)'#' or (byte)'/' or (byte)'`', ..] && rest.Contains((byte)'\n'))
        {
            rest = rest[rest.IndexOf((byte)'\n')..].TrimStart(" \t\r\n"u8);
        }

        return text.Length - rest.Length;
    }

    private static ReadOnlySpan<byte> Unquoted(JsonElement number) =>
        JsonMarshal.GetRawUtf8Value(number).Trim((byte)'"');

    private void ReadLists(int start)
    {
        var options = new JsonReaderOptions
        {
            MaxDepth = MostDepth,
            AllowTrailingCommas = true,
            CommentHandling = JsonCommentHandling.Skip,
        };
        var json = new Utf8JsonReader(text.Span[start..].TrimEnd(" \t\r\n`"u8), options);
        json.Read();
        while (json.Read() && json.TokenType == JsonTokenType.PropertyName)
        {
            Action<JsonElement>? add =
                json.ValueSpan.SequenceEqual("nodes"u8) ? AddNode
                : json.ValueSpan.SequenceEqual("edges"u8) ? AddEdge
                : null;
            json.Read();
            if (add is null || json.TokenType != JsonTokenType.StartArray)
            {
                json.Skip();
                continue;
            }

            while (json.Read() && json.TokenType != JsonTokenType.EndArray)
            {
                MoveTo(start + (int)json.TokenStartIndex);
                using var item = JsonDocument.ParseValue(ref json);
                add(item.RootElement);
            }
        }

        // This refuses anything after the graph, such as a second one.
        json.Read();
    }

    private void MoveTo(int position)
    {
        record.Line += text.Span[countedBytes..position].Count((byte)'\n');
        countedBytes = position;
    }

    private void AddNode(JsonElement node)
    {
        record.Set(RecordTable.For(PoseSpace.Spatial.Pose)!, [nodeCount], PoseOf(node, "pose"), []);
        assembler.Add(record, default);
        nodeCount++;
    }

    /// <summary>The transformation is the source as seen from the target.</summary>
    private void AddEdge(JsonElement edge)
    {
        ulong target = NodeOf(edge, "target_node_id");
        ulong source = NodeOf(edge, "source_node_id");
        double[] measurement = PoseOf(edge, "transformation");
        double[] full = NumbersOf(edge, "information", 36);
        double[] information = new double[UpperTriangle.Length(6)];
        for (int row = 0; row < 6; row++)
        {
            for (int column = row; column < 6; column++)
            {
                information[UpperTriangle.Index(6, row, column)] =
                    (full[6 * row + column] + full[6 * column + row]) / 2;
            }
        }

        ForeignResiduals.Convert(ForeignResiduals.RotationFirst, measurement, information);
        record.Set(RecordTable.For(PoseSpace.Spatial.Relative)!, [target, source], measurement, information);
        record.IsLoop = Member(edge, "uncertain").ValueKind switch
        {
            JsonValueKind.True => true,
            JsonValueKind.False => false,
            _ => throw record.Fault("\"uncertain\" is neither true nor false", Remedy),
        };
        assembler.Add(record, default);
    }

    private ulong NodeOf(JsonElement edge, string key)
    {
        ulong id = record.ParseId(Unquoted(Member(edge, key)));
        if (id > highestNode || lineOfHighestNode == 0)
        {
            highestNode = id;
            lineOfHighestNode = record.Line;
        }

        return id;
    }

    /// <summary>Turns a 4×4 matrix by columns into x y z qx qy qz qw.</summary>
    private double[] PoseOf(JsonElement item, string key)
    {
        ReadOnlySpan<double> numbers = NumbersOf(item, key, 16);
        var transposed = new Matrix3(Point3.Of(numbers), Point3.Of(numbers[4..]), Point3.Of(numbers[8..]));
        Matrix3 matrix = transposed.Transposed();
        double distortion = (transposed * matrix - Matrix3.Identity).NormSquared
            + new Point3(numbers[3], numbers[7], numbers[11]).LengthSquared;
        if (!(distortion <= MostDistortion * MostDistortion && matrix.Determinant > 0))
        {
            throw record.Fault($"\"{key}\" is not a rigid motion", "write its 4×4 matrix by columns, with no scale");
        }

        Rotation3 rotation = NearestRotation.InSpace(matrix).Canonical();
        return [.. numbers[12..15], rotation.X, rotation.Y, rotation.Z, rotation.W];
    }

    private double[] NumbersOf(JsonElement item, string key, int count) =>
        Member(item, key) is { ValueKind: JsonValueKind.Array } list && list.GetArrayLength() == count
            ? [.. list.EnumerateArray().Select(number => record.ParseNumber(Unquoted(number)))]
            : throw record.Fault($"\"{key}\" is not a list of {count} numbers", Remedy);

    private JsonElement Member(JsonElement item, string key) =>
        item.ValueKind == JsonValueKind.Object && item.TryGetProperty(key, out JsonElement member)
            ? member
            : throw record.Fault($"the entry has no \"{key}\"", Remedy);
}
