using PoseGraph.Cli.Common.Studies;
using PoseGraph.Plotting;
using PoseGraph.Plotting.Studies;

namespace PoseGraph.Cli.Commands.Reporting;

/// <summary>A part of the report. It makes its argument once, and then gives the figures of each graph.</summary>
internal abstract class Section(Document page, ReportedGraph[] graphs)
{
    public abstract string Title { get; }

    protected Document Page => page;

    protected ReportedGraph[] Graphs => graphs;

    protected Language Language => page.Language;

    /// <summary>Writes all but the heading.</summary>
    public abstract void Write();

    protected string Say(string english, string french) => Language.Say(english, french);

    /// <summary>The cells of a row, which both texts part with bars.</summary>
    protected string[] Headings(string english, string french) => Say(english, french).Split('|');

    protected string Number(double? value, int digits = 3) => Language.Number(value, digits);

    protected string Cost(double cost, int digits, bool converged) =>
        Number(cost, digits) + (converged ? "" : Say(" (not converged)", " (non convergé)"));

    /// <summary>A graph's name before what is said of it, as in <c>MIT.txt: No.</c></summary>
    protected string About(ReportedGraph graph, string words) => graph.Name + Say(": ", " : ") + words;

    protected Answers AnswersOn(ReportedGraph graph) =>
        new(graph.Study, Language, (value, digits) => Number(value, digits));

    protected StudyPanels EvidenceOf(ReportedGraph graph) => new(graph.Study, Language);

    protected ResultPanels ResultsOf(ReportedGraph graph) => new(graph.Weights.Graph, graph.Result, Language);

    /// <summary>Adds a figure whose panels each have their own legend.</summary>
    protected void Show(string caption, params Action<Figure>[] panels)
    {
        var figure = new Figure { HasPanelLegends = true };
        Array.ForEach(panels, add => add(figure));
        page.Figure(figure, caption);
    }

    /// <summary>Adds a figure of maps over one region.</summary>
    protected void ShowAlike(string caption, params Action<Figure>[] maps)
    {
        var figure = new Figure { Sharing = MapSharing.View };
        Array.ForEach(maps, add => add(figure));
        page.Figure(figure, caption);
    }
}
