using System.CommandLine;
using PoseGraph.Cli.Common;
using PoseGraph.Cli.Common.Studies;
using PoseGraph.Cli.Shell;
using PoseGraph.Plotting;
using PoseGraph.Plotting.Studies;
using PoseGraph.Workflows.Studies;

namespace PoseGraph.Cli.Commands.Analysing;

/// <summary><c>posegraph analyze</c>: solves a graph, and says how far the answer can be trusted.</summary>
internal sealed class AnalyzeCommand : Subcommand
{
    private readonly Argument<string> graph = new("GRAPH")
    {
        Description = "An EDGE_ODO, g2o or TORO file, plain or .gz; - is standard input",
    };

    private readonly StudyOptions studying = new();
    private readonly PlotOutput plot = new("NAME.analysis.png");

    public AnalyzeCommand()
        : base("analyze", "Study uniqueness, convexity and conditioning, and prove the global optimum") =>
        Takes([graph, .. plot.Symbols, .. studying.Symbols]);

    public override string[] Examples =>
    [
        "posegraph analyze INTEL.txt",
        "posegraph analyze MIT.txt --omega 1,1,100 --starts 20",
        "posegraph analyze city10000.g2o --max-gap 0.001 --no-plot --json",
    ];

    protected override ExitCode Run(Job job)
    {
        string path = job.Get(graph);
        PictureFile? picture = plot.Plan(job, $"{OutputFiles.StemOf(path)}.analysis");
        StudiedGraph studied = studying.Run(job, path);
        var report = new StudyReport(studied);
        Study study = studied.Study;
        picture?.Write(new StudyPanels(study, Language.English).DrawAll(
            $"{StudyReport.Weights(study.Solve, Language.English)}  ·  cost {Numerals.Short(study.Solution.Cost, 4)}"
            + $"  ·  global optimum? {new ProofWords(study, Language.English, Numerals.Short).Verdict}"));
        job.Finish(report.Summary, report.ToJson);
        return studied.MeetsAll ? ExitCode.Done : ExitCode.Missed;
    }
}
