using PoseGraph.Plotting;

namespace PoseGraph.Cli.Commands.Reporting;

/// <summary>A report as it is written, in some format. Every string given to it stays text.</summary>
internal abstract class Document(Language language)
{
    /// <summary>In pixels. They are narrow enough that a figure's lettering can be read on A4.</summary>
    private const int FullWidth = 1100, SingleWidth = 680;

    private int figures;

    public Language Language => language;

    /// <summary>Level 1 is the title. Sections of level 2 are numbered by the caller.</summary>
    public abstract void Heading(int level, string text);

    /// <summary>The author, under the title.</summary>
    public abstract void Byline(string text);

    /// <summary>A paragraph that opens with a few words in bold, unless those are empty.</summary>
    public abstract void Claim(string claim, params IEnumerable<string> sentences);

    public void Paragraph(params IEnumerable<string> sentences) => Claim("", sentences);

    public abstract void Code(string text);

    public abstract void Equation(Formula formula);

    /// <summary>Nothing is added for a table without rows.</summary>
    /// <param name="rows">Headings first.</param>
    /// <param name="isText">Which columns are not numbers.</param>
    public void Table(IReadOnlyList<string[]> rows, Func<int, bool> isText)
    {
        if (rows.Count > 1)
        {
            AddTable(rows, isText);
        }
    }

    /// <summary>A row of panels, low enough to leave no large gap on a sheet. An empty one is left out.</summary>
    public void Figure(Figure figure, string caption)
    {
        if (figure.Panels.Count > 0)
        {
            figure.Width = figure.Panels.Count == 1 ? SingleWidth : FullWidth;
            figure.Columns = 2;
            figure.MostMapShape = 0.72;
            figure.Language = language;
            figures++;
            AddFigure(figure, figures, $"Figure {figures}. {caption}");
        }
    }

    /// <summary>Gives the whole text.</summary>
    public abstract string Finish();

    protected abstract void AddTable(IReadOnlyList<string[]> rows, Func<int, bool> isText);

    /// <param name="figure">Ready to be saved.</param>
    /// <param name="number">From 1.</param>
    /// <param name="caption">With its number.</param>
    protected abstract void AddFigure(Figure figure, int number, string caption);
}
