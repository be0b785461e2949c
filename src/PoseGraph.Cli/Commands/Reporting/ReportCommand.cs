using System.CommandLine;
using System.Text.Json.Nodes;
using PoseGraph.Cli.Common;
using PoseGraph.Cli.Common.Studies;
using PoseGraph.Cli.Shell;
using PoseGraph.Input;
using PoseGraph.Plotting;
using PoseGraph.Workflows.Checking;
using PoseGraph.Workflows.Evaluation;
using PoseGraph.Workflows.Sweeps;

namespace PoseGraph.Cli.Commands.Reporting;

/// <summary><c>posegraph report</c>: answers the course's questions for one or more graphs.</summary>
internal sealed class ReportCommand : Subcommand
{
    private readonly Argument<string[]> graphs = new("GRAPH")
    {
        Description = "Graph files, as for optimize",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly Option<string?> output = Flags.Text(
        "--output", "PATH", "The report: .html, or .md to edit [default: NAME.report.html, or report.html]", "-o");

    private readonly Option<string?> title = Flags.Text("--title", "TEXT", "Heading of the report");
    private readonly Option<string[]> authors = Flags.Texts("--author", "NAME", "Shown under the heading; repeatable");
    private readonly Option<LanguageCode?> language =
        Flags.Choice<LanguageCode>("--language", "English or French [default: en]");

    private readonly BackdropOptions backdrops = new();
    private readonly TruthOptions truths = new();
    private readonly StudyOptions studying = new(usualStarts: 8);

    public ReportCommand()
        : base("report", "Write the model, the results and their analysis, as HTML or Markdown") => Takes(
        [
            graphs, output, title, authors, language, .. backdrops.PlanSymbols, .. truths.Symbols, .. studying.Symbols,
        ]);

    private enum LanguageCode
    {
        En,
        Fr,
    }

    public override string[] Examples =>
    [
        "posegraph report INTEL.txt MIT.txt",
        "posegraph report INTEL.txt MIT.txt --omega 1,1,100 --language fr --author 'A. Martin' -o rapport.md",
        "posegraph report run.g2o --background map.yaml --truth truth.tum",
    ];

    protected override ExitCode Run(Job job)
    {
        string[] paths = job.Get(graphs);
        string target = job.Get(output)
            ?? job.Outputs.Default(paths is [var only] ? $"{OutputFiles.StemOf(only)}.report.html" : "report.html");
        Document page = DocumentFor(job, target);
        Figure.WarmUp();
        ReportedGraph[] reported = Study(job, paths);
        new Report(page, reported)
        {
            OwnTitle = job.Get(title),
            Authors = job.Get(authors),
            Command = string.Join(' ', job.Words.Select(ShellWords.Quote).Prepend("posegraph")),
            Warnings = job.Diagnostics.Warnings,
        }.Write();
        job.Outputs.WriteText(target, writer => writer.Write(page.Finish()));
        job.Finish(
            () => reported.SelectMany(Summary), () => new() { ["graphs"] = Json.Array(reported.Select(ToJson)) });
        return Array.TrueForAll(reported, graph => graph.Studied.MeetsAll) ? ExitCode.Done : ExitCode.Missed;
    }

    private static IEnumerable<string> Summary(ReportedGraph graph)
    {
        var report = new StudyReport(graph.Studied);
        string converged = graph.Study.Solution.Converged ? "" : " (did not converge)";
        return
        [
            $"{graph.Graph.Name}: cost {graph.Study.Solution.Cost:G7}{converged}. "
                + $"Global optimum? {report.Answers.Proof.Verdict}",
            .. FaultsOf(graph).Select(kind => $"  check finds {kind}; see section 7"),
            .. report.Miss(),
        ];
    }

    private static JsonObject ToJson(ReportedGraph graph)
    {
        JsonObject keys = new StudyReport(graph.Studied).ToJson();
        keys["findings"] = Json.Array(FaultsOf(graph));
        return keys;
    }

    private static IEnumerable<string> FaultsOf(ReportedGraph graph) => graph.Check.Findings
        .Where(finding => finding.Severity != Severity.Note).Select(finding => Json.Word(finding.Kind));

    private Document DocumentFor(Job job, string target)
    {
        Language chosen = job.Get(language) == LanguageCode.Fr ? Language.French : Language.English;
        return Path.GetExtension(target).ToLowerInvariant() switch
        {
            ".html" or ".htm" or "" => new HtmlDocument(chosen),
            ".md" or ".markdown" => new MarkdownDocument(chosen, job.Outputs, target),
            _ => throw new InputException(
                target, 0, "a report is HTML or Markdown", "end the name in .html, which a browser prints, or in .md"),
        };
    }

    private ReportedGraph[] Study(Job job, string[] paths)
    {
        Backdrop[] under = backdrops.PrepareEach(job, paths.Length);
        StudiedGraph[] studied = Array.ConvertAll(paths, path => studying.Run(job, path));
        PairedTruth?[] paired = truths.Read(job, Array.ConvertAll(studied, graph => graph.Read));
        Alignment alignment = truths.AlignmentOf(job);

        // Files of one name are told apart by their folders.
        string[] names = Array.ConvertAll(studied, graph => Path.GetFileName(graph.Read.Name));
        bool areDistinct = names.Distinct().Count() == names.Length;
        return
        [
            .. studied.Select((graph, index) => new ReportedGraph(
                areDistinct ? names[index] : graph.Read.Name, graph, under[index], paired[index], alignment)),
        ];
    }
}
