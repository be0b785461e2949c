using System.Text;

namespace PoseGraph.IO.Text;

/// <summary>A line of UTF-8 text cut into cells, each without its quotes and surrounding spaces.</summary>
internal readonly struct TableLine
{
    /// <summary>The separator that stands for any run of spaces and tabs.</summary>
    public const byte Spaces = (byte)' ';

    private const byte Quote = (byte)'"';
    private readonly ReadOnlyMemory<byte> text;
    private readonly Range[] cells;

    /// <param name="number">Of the line, counted from 1.</param>
    /// <param name="text">Without its line end.</param>
    /// <param name="separator">One character, or <see cref="Spaces"/>.</param>
    /// <param name="scratch">Working space, which many lines may share.</param>
    public TableLine(int number, ReadOnlyMemory<byte> text, byte separator, List<Range> scratch)
    {
        (Number, this.text) = (number, text);
        scratch.Clear();
        for (int at = 0; at < text.Length;)
        {
            Range cell = NextCell(text.Span, separator, ref at);
            scratch.Add(cell);
            Count = text.Span[cell].IsEmpty ? Count : scratch.Count;
        }

        cells = [.. scratch];
        Room = separator == Spaces ? Count : cells.Length + (text.Span.EndsWith(separator) ? 1 : 0);
    }

    public int Number { get; }

    /// <summary>The number of cells, without blank ones at the end.</summary>
    public int Count { get; }

    /// <summary>The number of cells, blank or not.</summary>
    public int Room { get; }

    /// <summary>How many cells hold a number, which may be NaN or infinite, or a date and time.</summary>
    public int NumberCount
    {
        get
        {
            int count = 0;
            for (int column = 0; column < Count; column++)
            {
                bool isValue = TryNumber(column, out _) || IsNotFinite(column) || IsoTime.TryParse(this[column], out _);
                count += isValue ? 1 : 0;
            }

            return count;
        }
    }

    public ReadOnlySpan<byte> Bytes => text.Span;

    /// <summary>Empty beyond the last cell.</summary>
    public ReadOnlySpan<byte> this[int column] => column < Count ? text.Span[cells[column]] : default;

    public string Text(int column) =>
        Encoding.UTF8.GetString(this[column]).Replace("\"\"", "\"", StringComparison.Ordinal);

    public string[] Texts() => [.. Enumerable.Range(0, Count).Select(Text)];

    public bool TryNumber(int column, out double value)
    {
        value = 0;
        return this[column] is [.., not (byte)','] cell && NumberParser.TryParse(cell, out value);
    }

    public bool IsNotFinite(int column) => !this[column].IsEmpty && NumberParser.IsNotFinite(this[column]);

    private static Range NextCell(ReadOnlySpan<byte> line, byte separator, ref int at)
    {
        while (at < line.Length && IsSpace(line[at]) && (separator == Spaces || line[at] != separator))
        {
            at++;
        }

        int start = at;
        int closing = at < line.Length && line[at] == Quote ? ClosingQuote(line, at) : -1;
        at = Math.Max(at, closing);
        if (separator == Spaces && IsoTime.StartsWithDateAndTime(line[start..]))
        {
            // The space between a date and its time of day does not end the cell.
            at += "yyyy-mm-dd ".Length;
        }

        while (at < line.Length && !(separator == Spaces ? IsSpace(line[at]) : line[at] == separator))
        {
            at++;
        }

        Range cell = Trimmed(line, start, at++);
        if (closing == cell.End.Value - 1 && closing >= 0)
        {
            return Trimmed(line, start + 1, closing);
        }

        // A remark after the last cell.
        if (separator == Spaces && line[cell].StartsWith((byte)'#'))
        {
            at = line.Length;
            return start..start;
        }

        return cell;
    }

    private static Range Trimmed(ReadOnlySpan<byte> line, int start, int end)
    {
        while (end > start && IsSpace(line[end - 1]))
        {
            end--;
        }

        while (start < end && IsSpace(line[start]))
        {
            start++;
        }

        return start..end;
    }

    /// <summary>Two quotes in a row stand for one. Gives -1 if the quote is never closed.</summary>
    private static int ClosingQuote(ReadOnlySpan<byte> line, int opening)
    {
        for (int at = opening + 1; at < line.Length; at++)
        {
            if (line[at] == Quote && (++at == line.Length || line[at] != Quote))
            {
                return at - 1;
            }
        }

        return -1;
    }

    private static bool IsSpace(byte character) => character is (byte)' ' or (byte)'\t';
}
