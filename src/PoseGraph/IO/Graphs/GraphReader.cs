using PoseGraph.Input;
using PoseGraph.IO.Text;
using PoseGraph.Model;

namespace PoseGraph.IO.Graphs;

/// <summary>Reads a graph in any of the formats of docs/formats.md. Each record's tag tells its format.</summary>
internal static class GraphReader
{
    /// <summary>Refuses bad input with an <see cref="InputException"/>. The stream stays open.</summary>
    public static Graph Read(Stream stream, string name, ReadOptions options, Diagnostics diagnostics) =>
        Read(TextFile.Read(stream, name), name, options, diagnostics);

    /// <summary>Reads text that <see cref="TextFile.Read"/> gave. The graph keeps hold of it.</summary>
    public static Graph Read(ReadOnlyMemory<byte> text, string name, ReadOptions options, Diagnostics diagnostics)
    {
        if (Open3dReader.IsJson(text.Span))
        {
            var fromJson = new GraphAssembler(default, name, options, diagnostics);
            new Open3dReader(text, name, fromJson).Feed();
            return fromJson.Finish();
        }

        (List<PlainRun> runs, int poses, int edges) = PlainRun.FindAll(text.Span, name);
        var assembler = new GraphAssembler(text, name, options, diagnostics) { Expected = (poses, edges) };
        bool needsCare = options.InformationOrder == InformationOrder.Toro || options.InDegrees;
        new RecordScanner(text, name, options, diagnostics).Feed(assembler, needsCare ? default : runs.ToArray());
        return options.InDegrees ? assembler.Finish() with { Source = null } : assembler.Finish();
    }

    /// <summary>Tells a graph from a table of poses: it is Open3D's, or some line is a known tag and an id.</summary>
    public static bool IsGraph(ReadOnlySpan<byte> text, string name)
    {
        if (Open3dReader.IsGraph(text))
        {
            return true;
        }

        var lines = new LineReader(text, name);
        var tidier = new LineTidier();
        while (lines.TryRead(out ReadOnlySpan<byte> line))
        {
            if (line is not [(>= (byte)'0' and <= (byte)'9') or (byte)'-', ..]
                && tidier.Tidy(line) is var tidy
                && RecordTable.OfLine(tidy) is { } type
                && NumberParser.ReadId(tidy, type.Tag.Length + 1, out _) >= 0)
            {
                return true;
            }
        }

        return false;
    }
}
