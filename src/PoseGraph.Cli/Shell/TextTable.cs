namespace PoseGraph.Cli.Shell;

/// <summary>Lines up columns for a terminal.</summary>
internal static class TextTable
{
    /// <summary>A line for each row, with two spaces between columns.</summary>
    /// <param name="rows">All of one length, headings first.</param>
    /// <param name="isText">Which columns are set to the left; the others, being numbers, are set to the right.</param>
    public static IEnumerable<string> Lines(IReadOnlyList<string[]> rows, Func<int, bool> isText)
    {
        int[] widths = [.. rows[0].Select((_, column) => rows.Max(row => row[column].Length))];
        return rows.Select(row => string.Join("  ", row.Select(Pad)).TrimEnd());

        string Pad(string cell, int column) =>
            isText(column) ? cell.PadRight(widths[column]) : cell.PadLeft(widths[column]);
    }
}
