using System.Reflection;
using PoseGraph.Cli.Common.Studies;
using PoseGraph.Plotting;
using PoseGraph.Workflows.Studies;

namespace PoseGraph.Cli.Commands.Reporting;

/// <summary>The whole report: results in brief, the model, a chapter a graph, and the command.</summary>
internal static class ReportPage
{
    public static string Write(StudiedGraph[] graphs, string? title, string command, IReadOnlyList<string> warnings)
    {
        // Files of one name are told apart by their folders.
        string[] names = Array.ConvertAll(graphs, graph => Path.GetFileName(graph.Read.Name));
        names = names.Distinct().Count() == names.Length ? names : Array.ConvertAll(graphs, graph => graph.Read.Name);
        var page = new HtmlPage(title ?? "Pose-graph optimization of "
            + (names.Length <= 3 ? string.Join(", ", names) : $"{names.Length} graphs"));
        (string Heading, string Id) model = ("Model and method", "model"), made = ("How this was made", "command");
        page.Contents([model, .. names.Select((name, index) => (name, IdOf(index))), made]);
        page.Table(
            [
                ["graph", "weights", "odometry cost", "optimized cost", "lower bound", "global optimum?"],
                .. graphs.Zip(names, (graph, name) => Brief(name, graph.Study)),
            ],
            column => column is 0 or 1 or 5);
        foreach (string warning in warnings)
        {
            page.Claim("Warning.", warning);
        }

        page.Section(model.Heading, model.Id);
        new ModelSection(page, [.. names.Zip(graphs, (name, graph) => (name, graph.Study))]).Write();
        foreach ((int index, StudiedGraph graph) in graphs.Index())
        {
            page.Section(names[index], IdOf(index), isChapter: index > 0);
            new GraphChapter(page, graph).Write();
        }

        page.Section(made.Heading, made.Id);
        string version = typeof(ReportPage).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!
            .InformationalVersion.Split('+')[0];
        page.Paragraph($"Every number and figure above comes from this command, run with posegraph {version}.");
        page.Code(command);
        return page.Finish();
    }

    private static string IdOf(int graph) => $"graph-{graph + 1}";

    private static string[] Brief(string name, Study study)
    {
        var answers = new Answers(study, Numerals.Short);
        return
        [
            name,
            StudyReport.Weights(study.Solve),
            Numerals.Short(study.Solve.OdometryCost, 7),
            Numerals.Short(study.Solution.Cost, 7) + (study.Solution.Converged ? "" : " (not converged)"),
            answers.Bound,
            answers.OptimalityVerdict,
        ];
    }
}
