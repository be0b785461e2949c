namespace PoseGraph.Cli.Shell;

/// <summary>Writes GitHub's Markdown.</summary>
internal static class Markdown
{
    /// <summary>Keeps text from becoming markup, HTML, a formula or a table's edge.</summary>
    public static string Escape(string text) => string.Concat(text.Select(letter => letter switch
    {
        '<' => "&lt;",
        '>' => "&gt;",
        '&' => "&amp;",
        _ when char.IsControl(letter) => " ",
        _ when "\\`*_[]|~#$@".Contains(letter, StringComparison.Ordinal) => $"\\{letter}",
        _ => $"{letter}",
    })).Trim();

    /// <summary>A line of a table, of cells that are Markdown already.</summary>
    public static string Row(IEnumerable<string> cells) => $"| {string.Join(" | ", cells)} |";

    /// <summary>The line under a table's headings, which sets text to the left and numbers to the right.</summary>
    public static string Rule(IEnumerable<bool> areText) => Row(areText.Select(isText => isText ? ":--" : "--:"));
}
