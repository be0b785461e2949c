using System.CommandLine;
using PoseGraph.Cli.Common;
using PoseGraph.Cli.Shell;
using PoseGraph.Input;
using PoseGraph.Model;
using PoseGraph.Plotting;
using PoseGraph.Solving;
using PoseGraph.Workflows;
using PoseGraph.Workflows.Merging;

namespace PoseGraph.Cli.Commands.Merging;

/// <summary><c>posegraph merge</c>: joins the graphs of several runs through links, and solves them as one.</summary>
internal sealed class MergeCommand : Subcommand
{
    private const string Stem = "merged";

    private readonly Argument<string[]> graphs = new("GRAPH")
    {
        Description = "The graph of each run. The first gives the frame",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly Option<string?> links = Flags.Text(
        "--links", "FILE", "Rows of `run id run id x y theta` (3D: x y z qx qy qz qw), runs from 1; or g2o edges");

    private readonly Option<string[]> outputs = Flags.Texts(
        "--output", "PATH", $"Save as {PoseFiles.Extensions(hasGraph: true)}; repeatable [default: {Stem}.g2o]", "-o");

    private readonly Option<bool> trustAll = Flags.Switch("--no-robust", "Keep every link and edge, even false ones");
    private readonly RobustOptions robust = new();
    private readonly WeightOptions weights = new();
    private readonly PoseOutputs poses = new(takesTimestamps: false, landmarksByDefault: false);
    private readonly PlotOutput plot = new($"{Stem}.png");
    private readonly GraphInput graphInput = new();

    public MergeCommand()
        : base("merge", "Join the graphs of several runs into one map") => Takes(
        [
            graphs, links, outputs, .. poses.SymbolsWithoutOutput, .. plot.Symbols, .. weights.Symbols, trustAll,
            .. robust.Solving, .. graphInput.Symbols, Flags.Threads(),
        ]);

    public override string[] Examples =>
    [
        "posegraph merge data/runs/first.g2o data/runs/second.g2o --links data/runs/links.csv",
        "posegraph merge a.g2o b.g2o c.g2o --links links.txt -o site.g2o -o site.tum --plot site.png",
    ];

    protected override ExitCode Run(Job job)
    {
        if (job.Get(graphs).Length < 2 || job.Get(links) is not { } linksPath)
        {
            throw new InputException("merging needs two or more graphs, and links", "name each, and add --links FILE");
        }

        RobustSettings? distrust = job.Get(trustAll) ? null : robust.Read(job) ?? new RobustSettings();
        Weighting weighting = weights.Read(job);
        string[] paths = job.Get(outputs) is [_, ..] named ? named : [job.Outputs.Default($"{Stem}.g2o")];
        if (job.Get(outputs) is [] && job.Get(graphs).Any(path => Path.GetFullPath(path) == Path.GetFullPath(paths[0])))
        {
            throw new InputException(paths[0], 0, "the result would replace this input", "name the result with -o");
        }

        PoseFiles files = poses.Prepare(job, paths, []);
        PictureFile? picture = plot.Plan(job, Stem);
        MergedGraph merged = Read(job, linksPath);
        weights.CheckSigma(job, merged.Graph);

        job.Progress.Show("merging");
        var options = new SolverOptions { Threads = job.Threads, Robust = distrust };
        var solve = WeightedSolve.Of(merged.Graph, structure: null, weighting, options);
        var report = new MergeReport(merged, solve);
        report.Warn(Job.NameOf(linksPath), job.Diagnostics);

        files.Write(Stem, solve.Problem.Graph, solve.Solution.Estimate);
        picture?.Write(new MergePicture(merged, solve.Solution.Estimate.Poses, report.IsKept).Draw());
        job.Finish(report.Summary, report.ToJson);
        return solve.Solution.Converged ? ExitCode.Done : ExitCode.Missed;
    }

    private MergedGraph Read(Job job, string linksPath)
    {
        MergedRun[] runs = MergedRun.KeepingIdsApart([.. job.Get(graphs).Select(path => graphInput.Read(job, path))]);
        using Stream stream = job.StartReading(linksPath);
        RunLink[] read = new LinkReader(runs, Job.NameOf(linksPath), job.Diagnostics).Read(stream);
        return new MergedGraph(runs, read, Job.NameOf(linksPath), job.Diagnostics);
    }
}
