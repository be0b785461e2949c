namespace PoseGraph.IO.Text;

/// <summary>
/// Keeps <c>1,200</c> from being read as 1.2 in a table whose decimal mark is the point, and the reverse.
/// </summary>
internal static class DigitGroups
{
    /// <summary>
    /// Refuses a table in which one mark only ever stands before three digits, while the other does not.
    /// </summary>
    public static void Refuse(Table table)
    {
        // For the point and then the comma: the first cell that may be grouped, and whether any cannot be.
        var grouped = new (TableRow Row, int Column)?[2];
        var isDecimal = new bool[2];
        foreach (TableRow row in table.Rows)
        {
            for (int column = 0; column < row.Count; column++)
            {
                ReadOnlySpan<byte> cell = row.Bytes(column).TrimStart("+-"u8);
                if (cell.IndexOfAny(".,"u8) is >= 0 and int at && row.TryNumber(column, out _))
                {
                    int mark = cell[at] == '.' ? 0 : 1;
                    bool mayBeGrouped = at is >= 1 and <= 3 && cell[0] != '0' && cell.Length == at + 4;
                    grouped[mark] ??= mayBeGrouped ? (row, column) : null;
                    isDecimal[mark] |= !mayBeGrouped;
                }
            }
        }

        if (isDecimal[0] != isDecimal[1] && grouped[isDecimal[0] ? 1 : 0] is var (line, place))
        {
            throw line.Fault(
                $"'{line.Text(place)}' in {table.Describe(place)} seems to have a thousands separator",
                "save the numbers without them");
        }
    }
}
