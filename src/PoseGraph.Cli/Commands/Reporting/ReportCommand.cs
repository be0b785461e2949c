using System.CommandLine;
using PoseGraph.Cli.Common.Studies;
using PoseGraph.Cli.Shell;
using PoseGraph.Input;
using PoseGraph.Plotting;

namespace PoseGraph.Cli.Commands.Reporting;

/// <summary><c>posegraph report</c>: one HTML file on the solving of one or more graphs.</summary>
internal sealed class ReportCommand : Subcommand
{
    private readonly Argument<string[]> graphs = new("GRAPH")
    {
        Description = "EDGE_ODO, g2o or TORO files, plain or .gz; - is standard input",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly Option<string?> output = Flags.Text(
        "--output", "PATH", "The HTML file [default: NAME.report.html, or report.html for several graphs]", "-o");

    private readonly Option<string?> title = Flags.Text("--title", "TEXT", "Heading of the report");
    private readonly StudyOptions studying = new();

    public ReportCommand()
        : base("report", "Write the model, the results and their analysis as one HTML file") =>
        Takes([graphs, output, title, .. studying.Symbols]);

    public override string[] Examples =>
    [
        "posegraph report INTEL.txt",
        "posegraph report INTEL.txt MIT.txt --omega 1,1,100 --starts 10 -o lab.html --title 'Lab 3'",
    ];

    protected override ExitCode Run(Job job)
    {
        string[] paths = job.Get(graphs);
        string target = job.Get(output)
            ?? job.Outputs.Default(paths is [var only] ? $"{OutputFiles.StemOf(only)}.report.html" : "report.html");
        if (Path.GetExtension(target).ToLowerInvariant() is not (".html" or ".htm" or ""))
        {
            throw new InputException(
                target, 0, "a report is an HTML file", "end the name in .html; a browser can print it to PDF");
        }

        Figure.WarmUp();
        StudiedGraph[] studied = Array.ConvertAll(paths, path => studying.Run(job, path));
        string command = string.Join(' ', job.Words.Select(ShellWords.Quote).Prepend("posegraph"));
        string page = ReportPage.Write(studied, job.Get(title), command, job.Warnings);
        job.Outputs.WriteText(target, writer => writer.Write(page));
        job.Finish(
            () => studied.SelectMany(Summary),
            () => new() { ["graphs"] = Json.Array(studied.Select(graph => new StudyReport(graph).ToJson())) });
        return Array.TrueForAll(studied, graph => graph.MeetsAll) ? ExitCode.Done : ExitCode.Missed;
    }

    private static IEnumerable<string> Summary(StudiedGraph graph)
    {
        var report = new StudyReport(graph);
        string converged = graph.Study.Solution.Converged ? "" : " (did not converge)";
        return report.Miss().Prepend($"{graph.Read.Name}: cost {graph.Study.Solution.Cost:G7}{converged}. "
            + $"Global optimum? {report.Answers.OptimalityVerdict}");
    }
}
