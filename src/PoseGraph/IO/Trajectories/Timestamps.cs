using System.Buffers;
using PoseGraph.Input;
using PoseGraph.IO.Graphs;
using PoseGraph.IO.Text;

namespace PoseGraph.IO.Trajectories;

/// <summary>Reads a list of times in seconds or ISO 8601, one a line, such as KITTI's <c>times.txt</c>.</summary>
internal static class Timestamps
{
    private static readonly SearchValues<byte> NumberBytes = SearchValues.Create("0123456789+-.eE "u8);

    /// <summary>
    /// Blank lines, comments and titles above the first time are skipped. Of a poses CSV, the times are read.
    /// </summary>
    public static double[] Read(Stream stream, string name)
    {
        ReadOnlyMemory<byte> text = TextFile.Read(stream, name);
        if (text.Span.StartsWith("time,x,"u8))
        {
            return Table.Of(text, name).RequireEvenRows().NumbersIn(0);
        }

        var lines = new LineReader(text.Span, name);
        var tidier = new LineTidier();
        List<double> times = [];
        while (lines.TryRead(out ReadOnlySpan<byte> line))
        {
            // A lone comma is a decimal one here, as a line has one number.
            ReadOnlySpan<byte> field = line.Trim(" \t\";,"u8);
            if (NumberParser.TryParse(field, out double time) || IsoTime.TryParse(field, out time))
            {
                times.Add(time);
                continue;
            }

            field = tidier.Tidy(line);
            if (NumberParser.TryParse(field, out time))
            {
                times.Add(time);
            }
            else if (!field.IsEmpty && (times.Count > 0 || IsData(field)))
            {
                throw new InputException(
                    name, lines.Number, $"'{TextFile.Excerpt(line)}' is not a time", "write one a line, in seconds");
            }
        }

        return Epoch.ToSeconds([.. times]);
    }

    private static bool IsData(ReadOnlySpan<byte> line) =>
        !line.ContainsAnyExcept(NumberBytes) || NumberParser.IsNotFinite(line);
}
