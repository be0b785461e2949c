using System.Net;
using System.Text;
using PoseGraph.Plotting;

namespace PoseGraph.Cli.Commands.Reporting;

/// <summary>A page that needs no other file and runs no script, laid out for a screen and for A4.</summary>
internal sealed class HtmlDocument(Language language) : Document(language)
{
    /// <summary>A cell of more characters than this may be wrapped.</summary>
    private const int LongCell = 30;

    private const string Style = """
        html { color-scheme: light; color: #1a1a1a; background: #fff; }
        body { font: 16px/1.5 Inter, system-ui, Helvetica, Arial, sans-serif; overflow-wrap: break-word; }
        body { max-width: 56rem; margin: 2rem auto; padding: 0 1rem; }
        h1 { font-size: 1.8em; line-height: 1.2; margin: 0 0 0.3em; }
        h2 { font-size: 1.35em; margin: 1.5em 0 0.4em; border-bottom: 1px solid #c8c8c8; }
        h3 { font-size: 1.08em; margin: 1.2em 0 0.3em; }
        h1, h2, h3, p:has(+ .equation), p:has(+ pre) { break-after: avoid; }
        h3:last-of-type { break-before: avoid; }
        p { margin: 0.55em 0; }
        .byline { font-size: 1.15em; }
        figure { margin: 0.8em 0; break-inside: avoid; }
        svg { display: block; height: auto; margin: auto; width: 100%; }
        .single svg { width: 62%; }
        figcaption { color: #555; font-size: 0.9em; }
        .wide, .equation { overflow-x: auto; break-inside: avoid; }
        table { border-collapse: collapse; margin: 0.6em 0; font-size: 0.9em; font-variant-numeric: tabular-nums; }
        th, td { padding: 0.15em 0.6em; text-align: right; border-bottom: 1px solid #e2e2e2; vertical-align: top; }
        th { border-bottom-color: #808080; vertical-align: bottom; }
        td { white-space: nowrap; }
        .text { text-align: left; }
        .long { text-align: left; white-space: normal; overflow-wrap: anywhere; min-width: 8em; }
        math { font-size: 1.1em; margin: 0.4em 0; }
        math { font-family: "Latin Modern Math", "STIX Two Math", "Cambria Math", "DejaVu Math TeX Gyre", math; }
        pre { background: #f3f3f3; padding: 0.6em; white-space: pre-wrap; overflow-wrap: anywhere; font-size: 0.9em; }
        @page { size: A4; margin: 16mm; @bottom-center { content: counter(page); font: 9pt sans-serif; } }
        @media screen and (max-width: 40rem) { .single svg { width: 100%; } }
        @media print {
          body { font-size: 9.5pt; line-height: 1.4; max-width: none; margin: 0; padding: 0; }
          .wide, .equation { overflow: visible; }
        }
        """;

    private readonly StringBuilder body = new();
    private string title = "";

    public override void Heading(int level, string text)
    {
        title = level == 1 ? text : title;
        Add($"<h{level}>{Escape(text)}</h{level}>");
    }

    public override void Byline(string text) => Add($"<p class=\"byline\">{Escape(text)}</p>");

    public override void Claim(string claim, params IEnumerable<string> sentences) =>
        Add($"<p>{(claim is "" ? "" : $"<strong>{Escape(claim)}</strong> ")}{Escape(string.Join(' ', sentences))}</p>");

    public override void Code(string text) => Add($"<pre>{Escape(text)}</pre>");

    public override void Equation(Formula formula) =>
        Add($"<div class=\"equation\"><math display=\"block\"><mrow>{formula.MathML}</mrow></math></div>");

    public override string Finish() => $"""
        <!DOCTYPE html>
        <html lang="{Language.Code}">
        <head>
        <meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <meta http-equiv="Content-Security-Policy"
          content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
        <title>{Escape(title)}</title>
        <style>
        {Style}
        </style>
        </head>
        <body>
        {body}</body>
        </html>

        """;

    protected override void AddTable(IReadOnlyList<string[]> rows, Func<int, bool> isText)
    {
        Add($"<div class=\"wide\"><table>\n<thead>{Row(rows[0], "th")}</thead>\n<tbody>");
        Add(string.Join('\n', rows.Skip(1).Select(row => Row(row, "td"))));
        Add("</tbody></table></div>");

        string Row(string[] cells, string tag) => "<tr>" + string.Concat(cells.Select(
            (cell, column) => $"<{tag}{(isText(column) ? ClassOf(cell) : "")}>{Escape(cell)}</{tag}>")) + "</tr>";

        static string ClassOf(string text) => text.Length > LongCell ? " class=\"long\"" : " class=\"text\"";
    }

    protected override void AddFigure(Figure figure, int number, string caption) => Add(
        $"<figure{(figure.Panels.Count == 1 ? " class=\"single\"" : "")}>{figure.ToSvg()}"
        + $"<figcaption>{Escape(caption)}</figcaption></figure>");

    /// <summary>Accented letters stay as they are, so that the file can be searched and edited.</summary>
    private static string Escape(string text) =>
        string.Concat(text.Select(letter => char.IsAscii(letter) ? WebUtility.HtmlEncode($"{letter}") : $"{letter}"));

    private void Add(string markup) => body.Append(markup).Append('\n');
}
