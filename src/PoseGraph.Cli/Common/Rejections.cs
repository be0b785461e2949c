namespace PoseGraph.Cli.Common;

/// <summary>Tells the user which lines of a file were not believed.</summary>
internal static class Rejections
{
    private const int MostRanges = 8;

    /// <summary>Gives words such as <c>rejected 4 of 90 fixes (lines 7-9, 31)</c>.</summary>
    public static string Describe(int[] lines, int total, string one, string many) =>
        $"rejected {lines.Length:N0} of {total:N0} {(total == 1 ? one : many)}"
        + (lines.Length == 0 ? "" : $" ({(lines.Length == 1 ? "line" : "lines")} {Ranges(lines)})");

    private static string Ranges(int[] lines)
    {
        string[] ranges =
        [
            .. lines.Order().Index().GroupBy(line => line.Item - line.Index, line => line.Item)
                .Select(run => run.Count() == 1 ? $"{run.First()}" : $"{run.First()}-{run.Last()}"),
        ];
        return string.Join(", ", ranges.Take(MostRanges)) + (ranges.Length > MostRanges ? ", …" : "");
    }
}
