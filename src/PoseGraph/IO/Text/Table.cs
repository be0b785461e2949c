using System.Globalization;
using PoseGraph.Input;

namespace PoseGraph.IO.Text;

/// <summary>
/// Rows of numbers and words, as programs and spreadsheets save them: separated by commas, semicolons, bars, tabs or
/// spaces; with or without quotes, titles, comments and a header. Columns count from 0 here, and from 1 for users.
/// </summary>
internal sealed class Table
{
    private readonly string[] keys;
    private readonly int headerLine;

    private Table(string name, List<(int Number, ReadOnlyMemory<byte> Text)> lines)
    {
        var layout = new TableLayout(lines);
        Name = name;
        Header = layout.Header;
        IsSpaced = layout.Separator == TableLine.Spaces;
        keys = Array.ConvertAll(Header ?? [], ColumnName.Key);
        ReadOnlySpan<byte> header = Header is null ? default : lines[layout.HeaderIndex].Text.Span;
        HeaderIsComment = Header is not null && layout.IsComment(layout.HeaderIndex);
        headerLine = Header is null ? 0 : lines[layout.HeaderIndex].Number;
        Notes =
            [.. Enumerable.Range(0, layout.FirstRow).Select(index => (lines[index].Number, layout.Uncommented(index)))];

        var rows = new List<TableRow>(lines.Count - layout.FirstRow);
        for (int index = layout.FirstRow; index < lines.Count; index++)
        {
            // Files that were joined end to end repeat their header.
            if (!layout.IsComment(index) && layout.Cut(index) is { Count: > 0 } line
                && !line.Bytes.SequenceEqual(header))
            {
                rows.Add(new TableRow(this, line));
            }
        }

        Rows = rows.Count > 0
            ? [.. rows]
            : throw new InputException(name, 0, "there are no rows of numbers", "check that this is the right file");
        Width = rows.CountBy(row => row.Count).MaxBy(width => width.Value).Key;

        // Only a table with commas in its cells can mix the two marks.
        byte signOfCommas = layout.Separator == ',' ? (byte)'"' : (byte)',';
        if (lines.Skip(layout.FirstRow).Any(line => line.Text.Span.Contains(signOfCommas)))
        {
            DigitGroups.Refuse(this);
        }
    }

    /// <summary>What messages call the file.</summary>
    public string Name { get; }

    /// <summary>The names of the columns as written, or null. It may come from a comment above the rows.</summary>
    public string[]? Header { get; }

    /// <summary>Then it may be no header at all, but a remark that has as many words as there are columns.</summary>
    public bool HeaderIsComment { get; }

    /// <summary>Whether runs of spaces and tabs separate the cells.</summary>
    public bool IsSpaced { get; }

    /// <summary>Whether <c>rostopic echo -p</c> wrote this. Its times are nanoseconds, however small.</summary>
    public bool IsRosExport => keys is ["time", _, ..] && Header![1].StartsWith("field", StringComparison.Ordinal);

    /// <summary>
    /// The column with the time at which a ROS message was measured, or null if there is none or it was never set.
    /// </summary>
    public int? HeaderStamp =>
        Array.FindIndex(keys, key => key.EndsWith("headerstamp", StringComparison.Ordinal)) is >= 0 and int column
        && Array.Exists(Rows, row => row.TryNumber(column, out double stamp) && stamp != 0)
            ? column
            : null;

    /// <summary>Every line above the first row, without its comment mark.</summary>
    public (int Line, string Text)[] Notes { get; }

    /// <summary>At least one. Rows may differ in length; see <see cref="RequireEvenRows"/>.</summary>
    public TableRow[] Rows { get; }

    /// <summary>The commonest number of cells in a row.</summary>
    public int Width { get; }

    public static Table Read(Stream stream, string name) => Of(TextFile.Read(stream, name), name);

    /// <summary>From text as <see cref="TextFile.Read"/> gives it.</summary>
    public static Table Of(ReadOnlyMemory<byte> text, string name)
    {
        text = TextFile.WithPlainSpaces(text);

        // Measured with the poses or readings that callers make of the rows.
        int rows = Math.Max(text.Span.Count((byte)'\n'), text.Span.Count((byte)'\r'));
        InputLimits.CheckRecords(name, rows, 400L * rows + 3L * text.Length);
        var lines = new List<(int, ReadOnlyMemory<byte>)>();
        for (var reader = new LineReader(text.Span, name); reader.TryRead(out ReadOnlySpan<byte> line);)
        {
            if (line.ContainsAnyExcept(" \t"u8))
            {
                lines.Add((reader.Number, text.Slice(reader.Start, line.Length)));
            }
        }

        return new Table(name, lines);
    }

    /// <summary>
    /// The column with the first of these names that the header has, in any case or spacing, or null.
    /// </summary>
    public int? Find(params ReadOnlySpan<string> names)
    {
        foreach (string name in names)
        {
            if (ColumnName.Key(name) is [_, ..] key && Array.IndexOf(keys, key) is >= 0 and int column)
            {
                return column;
            }
        }

        return null;
    }

    /// <summary>The column that a user named, by its header or by its number counted from 1, or a refusal.</summary>
    public int Column(string nameOrNumber)
    {
        if (int.TryParse(nameOrNumber, CultureInfo.InvariantCulture, out int number))
        {
            return number >= 1 && number <= Width
                ? number - 1
                : throw Rows[0].Fault($"there is no column {number}", $"name one from 1 to {Width}");
        }

        return Find(nameOrNumber) ?? throw new InputException(
            Name,
            headerLine,
            $"there is no column named '{nameOrNumber}'",
            Header is null ? "there is no header, so give its number, counted from 1" : $"the header has {HeaderText}");
    }

    /// <summary>
    /// The columns of a table with a usual order: by name where the header has them all, else in that order, unless
    /// the header says otherwise.
    /// </summary>
    /// <param name="columns">For each column its names, separated by <c>|</c>, the usual one first.</param>
    public int[] Locate(params string[] columns)
    {
        int?[] found = Array.ConvertAll(columns, names => Find(names.Split('|')));
        int missing = Array.IndexOf(found, null);
        if (missing < 0)
        {
            return Array.ConvertAll(found, column => column ?? 0);
        }

        bool inOrder = found.Select((column, usual) => (column ?? usual) == usual).All(agrees => agrees);
        bool unnamed = HeaderIsComment || found.All(column => column is null);
        if (inOrder && (Width == columns.Length || (unnamed && Width > columns.Length)))
        {
            return [.. Enumerable.Range(0, columns.Length)];
        }

        string[] usual = Array.ConvertAll(columns, names => names.Split('|')[0]);
        throw new InputException(
            Name,
            Header is null ? Rows[0].Line : headerLine,
            Header is null ? $"rows have only {Width} columns" : $"there is no column named '{usual[missing]}'",
            $"the columns should be {string.Join(", ", usual)}");
    }

    /// <summary>The unit that the header gives a column, as in <c>x [mm]</c>, in lower case, or null.</summary>
    public string? UnitOf(int column) =>
        column >= keys.Length ? null
        : IsRosExport && (column == 0 || keys[column].EndsWith("stamp", StringComparison.Ordinal)) ? "ns"
        : ColumnName.Unit(Header![column]);

    /// <summary>Every row's value in a column, or a refusal.</summary>
    public double[] NumbersIn(int column) => Array.ConvertAll(Rows, row => row.Number(column));

    /// <summary>Refuses a row whose cells may have slipped into the wrong columns. Returns this table.</summary>
    public Table RequireEvenRows()
    {
        // Under a header, a column of remarks may be mostly blank.
        int most = Math.Max(Width, keys.Length);
        foreach (TableRow row in Rows)
        {
            if (row.Count > most || !row.HasRoomFor(Width))
            {
                string cells = row.Count == 1 ? "1 cell" : $"{row.Count} cells";
                throw row.Fault($"this row has {cells} where most have {Width}", "correct or delete it");
            }
        }

        return this;
    }

    /// <summary>What messages call a column.</summary>
    public string Describe(int column) =>
        column < keys.Length && keys[column].Length > 0
            ? $"column {column + 1} ({Header![column]})"
            : $"column {column + 1}";

    private string HeaderText => string.Join(", ", Header!.Take(12)) + (Header!.Length > 12 ? ", …" : "");
}
