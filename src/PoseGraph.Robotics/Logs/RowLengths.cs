using PoseGraph.IO.Text;

namespace PoseGraph.Robotics.Logs;

/// <summary>
/// How many cells each row of a scan log has. Blank cells at a row's end are padding, unless the log also has them
/// within rows, for beams with no return.
/// </summary>
internal sealed class RowLengths
{
    /// <summary>The blank cells that end every row, or null if all blank cells at an end are padding.</summary>
    private readonly int? padding;

    /// <param name="table">The log.</param>
    /// <param name="statesStep">Whether each row gives its angle between beams, so that its length does not.</param>
    public RowLengths(Table table, bool statesStep)
    {
        TableRow[] rows = table.Rows;
        bool hasBlanks = rows.Any(row => Enumerable.Range(0, row.Count).Any(row.IsBlank));
        if (hasBlanks && (!statesStep || rows.Any(row => RoomOf(row) != RoomOf(rows[0]))))
        {
            padding = rows.Min(row => RoomOf(row) - row.Count);
        }

        (Usual, int count) = rows.CountBy(Of).MaxBy(length => length.Value);
        UsualShare = (double)count / rows.Length;
    }

    /// <summary>The commonest length.</summary>
    public int Usual { get; }

    /// <summary>The share of the rows that have it.</summary>
    public double UsualShare { get; }

    public int Of(TableRow row) => padding is { } blanks ? RoomOf(row) - blanks : row.Count;

    private static int RoomOf(TableRow row)
    {
        int room = row.Count;
        while (row.HasRoomFor(room + 1))
        {
            room++;
        }

        return room;
    }
}
