using PoseGraph.Cli.Shell;
using PoseGraph.Plotting;

namespace PoseGraph.Cli.Commands.Reporting;

/// <summary>Markdown to edit, with LaTeX formulas, and its figures as PNG files in a folder beside it.</summary>
/// <param name="language">Of the report.</param>
/// <param name="outputs">Takes the figures.</param>
/// <param name="path">Of the Markdown file.</param>
internal sealed class MarkdownDocument(Language language, OutputFiles outputs, string path) : Document(language)
{
    private readonly List<string> blocks = [];

    public override void Heading(int level, string text) =>
        blocks.Add($"{new string('#', level)} {Markdown.Escape(text)}");

    public override void Byline(string text) => blocks.Add($"*{Markdown.Escape(text)}*");

    public override void Claim(string claim, params IEnumerable<string> sentences) => blocks.Add(
        (claim is "" ? "" : $"**{Markdown.Escape(claim)}** ") + Markdown.Escape(string.Join(' ', sentences)));

    /// <summary>The fence is longer than any run of backticks in the text.</summary>
    public override void Code(string text)
    {
        string fence = "```" + new string('`', text.Count(letter => letter == '`'));
        blocks.Add($"{fence}\n{text}\n{fence}");
    }

    public override void Equation(Formula formula) => blocks.Add($"$$\n{formula.Latex.TrimEnd()}\n$$");

    public override string Finish() => string.Join("\n\n", blocks) + "\n";

    protected override void AddTable(IReadOnlyList<string[]> rows, Func<int, bool> isText)
    {
        List<string> lines = [.. rows.Select(row => Markdown.Row(row.Select(Markdown.Escape)))];
        lines.Insert(1, Markdown.Rule(rows[0].Select((_, column) => isText(column))));
        blocks.Add(string.Join('\n', lines));
    }

    protected override void AddFigure(Figure figure, int number, string caption)
    {
        string folder = $"{Path.GetFileNameWithoutExtension(path)}.figures", file = $"figure-{number:00}.png";
        figure.IsFine = true;
        outputs.Write(
            Path.Combine(Path.GetDirectoryName(path) ?? "", folder, file),
            stream => figure.Save(stream, PictureFormat.Png));
        blocks.Add($"![Figure {number}]({Uri.EscapeDataString(folder)}/{file})");
        blocks.Add($"*{Markdown.Escape(caption)}*");
    }
}
