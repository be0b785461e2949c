using PoseGraph.Input;

namespace PoseGraph.IO.Text;

/// <summary>One line of a <see cref="Table"/>. Columns count from 0 here, and from 1 in messages.</summary>
internal readonly struct TableRow(Table table, TableLine cells)
{
    /// <summary>In the file, counted from 1.</summary>
    public int Line => cells.Number;

    /// <summary>The number of cells, without blank ones at the end.</summary>
    public int Count => cells.Count;

    public bool IsBlank(int column) => cells[column].IsEmpty;

    /// <summary>Whether separators mark out at least <paramref name="count"/> cells, blank or not.</summary>
    public bool HasRoomFor(int count) => cells.Room >= count;

    /// <summary>Without quotes or surrounding spaces; empty beyond the end of the row.</summary>
    public string Text(int column) => cells.Text(column);

    /// <summary>The same as UTF-8.</summary>
    public ReadOnlySpan<byte> Bytes(int column) => cells[column];

    /// <summary>Whether the cell holds a finite number.</summary>
    public bool TryNumber(int column, out double value) => cells.TryNumber(column, out value);

    /// <summary>Whether the cell spells NaN or infinity.</summary>
    public bool IsNotFinite(int column) => cells.IsNotFinite(column);

    /// <summary>A number within <see cref="InputLimits.LargestNumber"/>, or a refusal.</summary>
    public double Number(int column) =>
        TryNumber(column, out double value) ? Bounded(column, value) : throw BadCell(column, "a number");

    /// <summary>Passes on the number that was read from a cell, or refuses it if it is beyond that limit.</summary>
    public double Bounded(int column, double value) =>
        Math.Abs(value) <= InputLimits.LargestNumber ? value : throw BadCell(column, "within the limit of 1e50");

    /// <summary>A whole number from 0 to 2⁶⁴ − 1, read exactly, or a refusal. <c>12.0</c> is 12.</summary>
    public ulong Id(int column) =>
        NumberParser.TryParseId(cells[column], out ulong id)
            ? id
            : throw BadCell(column, "a whole number of 0 or more");

    /// <summary>A refusal that names this row's file and line.</summary>
    public InputException Fault(string problem, string remedy) => new(table.Name, Line, problem, remedy);

    /// <summary>A refusal for a cell that is not <paramref name="expected"/>.</summary>
    public InputException BadCell(int column, string expected)
    {
        string shown = TextFile.Excerpt(cells[column]);
        return Fault(
            shown.Length == 0
                ? $"{table.Describe(column)} has no value"
                : $"{table.Describe(column)} holds '{shown}', which is not {expected}",
            "correct or delete this line");
    }
}
