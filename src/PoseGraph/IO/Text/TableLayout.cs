using System.Text;

namespace PoseGraph.IO.Text;

/// <summary>What the first lines of a table say about the rest: its separator, its first row and its header.</summary>
internal sealed class TableLayout
{
    private const int SampleSize = 60;
    private const byte Tab = (byte)'\t';

    private readonly List<(int Number, ReadOnlyMemory<byte> Text)> lines;
    private readonly List<Range> scratch = [];

    /// <param name="lines">Every line that is not blank.</param>
    public TableLayout(List<(int Number, ReadOnlyMemory<byte> Text)> lines)
    {
        this.lines = lines;
        int[] sample = [.. Enumerable.Range(0, lines.Count).Where(index => !IsComment(index)).Take(SampleSize)];

        // The separator that yields most numbers wins. A comma comes last, as it may be a decimal one.
        Separator = ";| ,"u8.ToArray().MaxBy(separator => sample.Sum(index => Cut(index, separator).NumberCount));
        FirstRow = FindFirstRow(sample);
        if (FirstRow < lines.Count)
        {
            Separator = Separator == TableLine.Spaces && HasTabbedHeader(sample) ? Tab : Separator;
            FindHeader();
        }
    }

    public byte Separator { get; }

    /// <summary>An index into the lines; their count if there is no row.</summary>
    public int FirstRow { get; }

    public string[]? Header { get; private set; }

    /// <summary>The index of the header's line, or -1.</summary>
    public int HeaderIndex { get; private set; } = -1;

    /// <summary>Comments start with <c>#</c>, <c>%</c> or <c>//</c>. A Markdown fence counts as one.</summary>
    public bool IsComment(int index) => lines[index].Text.Span.TrimStart(" \t"u8) is var line
        && (line[0] is (byte)'#' or (byte)'%' || line.StartsWith("//"u8) || line.StartsWith("```"u8))
        && !StartsWithSpreadsheetError(line);

    public TableLine Cut(int index) => Cut(index, Separator);

    /// <summary>A line's text without the marks that make it a comment.</summary>
    public string Uncommented(int index) =>
        Encoding.UTF8.GetString(lines[index].Text.Span.TrimStart(" \t#%/"u8)).TrimEnd();

    /// <summary>A row whose first cell is such as <c>#VALUE!</c> must be refused, not skipped as a comment.</summary>
    private static bool StartsWithSpreadsheetError(ReadOnlySpan<byte> line) =>
        line[..(line.IndexOfAny(",;|\t "u8) is >= 0 and int end ? end : line.Length)] is var cell
        && (cell.SequenceEqual("#N/A"u8)
            || (cell is [(byte)'#', _, .., (byte)'!' or (byte)'?'] && !cell.ContainsAnyInRange((byte)'a', (byte)'z')));

    private TableLine Cut(int index, byte separator) => new(lines[index].Number, lines[index].Text, separator, scratch);

    /// <summary>A damaged row still has most of a row's numbers, or all of its cells; a title has neither.</summary>
    private int FindFirstRow(int[] sample)
    {
        TableLine[] rows =
            [.. sample.Select(Cut).Where(line => line.NumberCount > 0).OrderBy(line => line.NumberCount)];
        if (rows.Length == 0)
        {
            return lines.Count;
        }

        (int numbers, int cells) = (rows[rows.Length / 2].NumberCount, rows[rows.Length / 2].Count);
        return sample.First(index => Cut(index) is { NumberCount: > 0 and int found } line
            && (2 * found > numbers || line.Count == cells || found == line.Count));
    }

    /// <summary>Then a single tab ends a cell, so that cells may be blank or hold spaces.</summary>
    private bool HasTabbedHeader(int[] sample)
    {
        int above = sample.LastOrDefault(index => index < FirstRow, -1);
        int tabs = lines[FirstRow].Text.Span.Count(Tab);
        return above >= 0 && tabs > 0 && lines[above].Text.Span.Count(Tab) == tabs
            && Cut(FirstRow, Tab).NumberCount >= Cut(FirstRow, TableLine.Spaces).NumberCount;
    }

    /// <summary>The nearest line above the rows that has a name for each column.</summary>
    private void FindHeader()
    {
        int width = Cut(FirstRow).Count;
        string[]? units = null;
        for (int index = FirstRow - 1; index >= Math.Max(FirstRow - SampleSize, 0) && Header is null; index--)
        {
            string[] cells = Cut(index).Texts();
            if (!IsComment(index) && cells.Length > 0 && index > 0 && ColumnName.AreUnits(cells))
            {
                units = cells;
            }
            else if (NamesIn(index, cells, width) is { } names)
            {
                (Header, HeaderIndex) = (ColumnName.WithUnits(names, units), index);
            }
        }
    }

    private string[]? NamesIn(int index, string[] cells, int width)
    {
        if (!IsComment(index) && Separator != TableLine.Spaces)
        {
            // A title above a row of two columns or more fills only one cell.
            return cells.Length >= Math.Min(width, 2) ? cells : null;
        }

        const StringSplitOptions tidy = StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries;
        string text = Uncommented(index);
        string[][] readings =
        [
            IsComment(index) ? [] : cells,
            text.Split([',', ';', '|'], tidy),
            text.Split(["\t", "  "], tidy),
            ColumnName.JoinUnits(text.Split([' ', '\t'], tidy)),
        ];
        return Array.Find(
            readings,
            names => names.Length == width
                && !names.Any(name => NumberParser.TryParse(Encoding.UTF8.GetBytes(name), out _)));
    }
}
