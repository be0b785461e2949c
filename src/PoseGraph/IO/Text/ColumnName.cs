namespace PoseGraph.IO.Text;

/// <summary>Column names as people write them: <c>Forward Velocity [m/s]</c> is <c>forward_velocity</c>.</summary>
internal static class ColumnName
{
    /// <summary>Letters and digits alone, in lower case, without a unit in brackets.</summary>
    public static string Key(string name) =>
        string.Concat(name[..UnitStart(name)].Where(char.IsLetterOrDigit)).ToLowerInvariant();

    /// <summary>What stands in brackets at the end of a name, in lower case, or null.</summary>
    public static string? Unit(string name) =>
        UnitStart(name) is var start && start < name.Length ? name[(start + 1)..^1].Trim().ToLowerInvariant() : null;

    /// <summary>Whether these cells are a row of units below a header.</summary>
    public static bool AreUnits(string[] cells) => cells.All(cell => cell.ToLowerInvariant() is
        "" or "-" or "s" or "ms" or "us" or "ns" or "m" or "cm" or "mm" or "rad" or "deg" or "°" or "m/s" or "mm/s"
        or "rad/s" or "deg/s" or "rpm" or "ticks" or "min" or ['[', .., ']'] or ['(', .., ')']);

    public static string[] WithUnits(string[] names, string[]? units) =>
    [
        .. names.Select((name, column) =>
            units?.ElementAtOrDefault(column)?.Trim('[', ']', '(', ')', '-') is [_, ..] unit
                ? $"{name} [{unit}]"
                : name),
    ];

    /// <summary>Puts each word in brackets back on the name before it.</summary>
    public static string[] JoinUnits(string[] words)
    {
        var names = new List<string>();
        foreach (string word in words)
        {
            if (word[0] is '[' or '(' && names.Count > 0)
            {
                names[^1] += " " + word;
            }
            else
            {
                names.Add(word);
            }
        }

        return [.. names];
    }

    /// <summary>A number in brackets is an index, as in <c>ranges[0]</c>, and so part of the name.</summary>
    private static int UnitStart(string name) =>
        name is [.., not (>= '0' and <= '9'), ']' or ')'] && name.LastIndexOfAny(['[', '(']) is > 0 and int start
            ? start
            : name.Length;
}
