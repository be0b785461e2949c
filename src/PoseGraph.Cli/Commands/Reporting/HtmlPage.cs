using System.Net;
using System.Text;
using PoseGraph.Plotting;

namespace PoseGraph.Cli.Commands.Reporting;

/// <summary>Builds a page that needs no other file and runs no script. Every string given to it stays text.</summary>
internal sealed class HtmlPage
{
    /// <summary>Narrow enough that a figure's lettering can be read on A4.</summary>
    private const int FigureWidth = 1200;

    private const string Style = """
        html { color-scheme: light; color: #1a1a1a; background: #fff; }
        body { font: 16px/1.5 Inter, system-ui, Helvetica, Arial, sans-serif; overflow-wrap: break-word; }
        body { max-width: 56rem; margin: 2rem auto; padding: 0 1rem; }
        h1 { font-size: 1.9em; line-height: 1.2; }
        h2 { font-size: 1.45em; margin-top: 2em; border-bottom: 1px solid #c8c8c8; }
        h3 { font-size: 1.1em; margin: 1.6em 0 0.3em; }
        h1, h2, h3, p:has(+ .wide), p:has(+ pre) { break-after: avoid; }
        p { margin: 0.6em 0; }
        a { color: #0072b2; }
        figure { margin: 1em 0; break-inside: avoid; }
        svg { display: block; width: 100%; height: auto; }
        .single svg { width: 60%; margin: auto; }
        figcaption { color: #555; font-size: 0.9em; text-align: left; }
        .wide { overflow-x: auto; break-inside: avoid; }
        table { border-collapse: collapse; margin: 0.8em 0; font-size: 0.92em; font-variant-numeric: tabular-nums; }
        th, td { padding: 0.2em 0.7em; text-align: right; border-bottom: 1px solid #e2e2e2; }
        th { border-bottom-color: #808080; vertical-align: bottom; }
        td { white-space: nowrap; }
        .text { text-align: left; }
        .long { text-align: left; white-space: normal; overflow-wrap: anywhere; min-width: 8em; }
        math { font-size: 1.1em; margin: 0.5em 0; }
        pre { background: #f3f3f3; padding: 0.7em; white-space: pre-wrap; overflow-wrap: anywhere; }
        @page { margin: 16mm; }
        @media print {
          body { font-size: 10pt; max-width: none; margin: 0; padding: 0; }
          h2.chapter { break-before: page; margin-top: 0; }
          a { color: inherit; text-decoration: none; }
          .wide { overflow: visible; }
        }
        """;

    private readonly StringBuilder html = new();
    private int figures;

    public HtmlPage(string title) => Add($"""
        <!DOCTYPE html>
        <html lang="en">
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
        <h1>{Escape(title)}</h1>
        """);

    /// <summary>A chapter begins a new sheet in print.</summary>
    public void Section(string heading, string id, bool isChapter = false) =>
        Add($"<h2 id=\"{Escape(id)}\"{(isChapter ? " class=\"chapter\"" : "")}>{Escape(heading)}</h2>");

    public void Subsection(string heading) => Add($"<h3>{Escape(heading)}</h3>");

    public void Paragraph(params IEnumerable<string> sentences) => Add($"<p>{Escape(string.Join(' ', sentences))}</p>");

    /// <summary>A paragraph that opens in bold.</summary>
    public void Claim(string claim, params IEnumerable<string> sentences) =>
        Add($"<p><strong>{Escape(claim)}</strong> {Escape(string.Join(' ', sentences))}</p>");

    public void Contents(IEnumerable<(string Heading, string Id)> sections)
    {
        IEnumerable<string> links = sections.Select(to => $"<a href=\"#{Escape(to.Id)}\">{Escape(to.Heading)}</a>");
        Add($"<nav>{string.Join(" · ", links)}</nav>");
    }

    public void Code(string text) => Add($"<pre>{Escape(text)}</pre>");

    public void Equation(Formula formula) =>
        Add($"<div class=\"wide\"><math display=\"block\">{formula.MathML}</math></div>");

    /// <summary>Nothing is added for a table without rows.</summary>
    /// <param name="rows">Headings first.</param>
    /// <param name="isText">Which columns are not numbers.</param>
    public void Table(IReadOnlyList<string[]> rows, Func<int, bool> isText)
    {
        if (rows.Count > 1)
        {
            Add($"<div class=\"wide\"><table>\n<thead>{Row(rows[0], "th")}</thead>\n<tbody>");
            Add(string.Join('\n', rows.Skip(1).Select(row => Row(row, "td"))));
            Add("</tbody></table></div>");
        }

        string Row(string[] cells, string tag) => "<tr>" + string.Concat(cells.Select(
            (cell, column) => $"<{tag}{(isText(column) ? ClassOf(cell) : "")}>{Escape(cell)}</{tag}>")) + "</tr>";

        static string ClassOf(string text) => text.Length > 26 ? " class=\"long\"" : " class=\"text\"";
    }

    /// <summary>Nothing is added for a figure without panels.</summary>
    public void Figure(Figure figure, string caption)
    {
        if (figure.Panels.Count > 0)
        {
            bool isSingle = figure.Panels.Count == 1;
            figure.Width = isSingle ? FigureWidth * 6 / 10 : FigureWidth;
            Add($"<figure{(isSingle ? " class=\"single\"" : "")}>{figure.ToSvg()}");
            Add($"<figcaption>Figure {++figures}. {Escape(caption)}</figcaption></figure>");
        }
    }

    public string Finish() => $"{html}</body>\n</html>\n";

    private static string Escape(string text) => WebUtility.HtmlEncode(text);

    private void Add(string markup) => html.Append(markup).Append('\n');
}
