using System.CommandLine;
using System.Diagnostics;
using PoseGraph.Analysis;
using PoseGraph.Cli.Common;
using PoseGraph.Cli.Shell;
using PoseGraph.Input;
using PoseGraph.IO.Graphs;
using PoseGraph.Model;
using PoseGraph.Plotting.Layers;
using PoseGraph.Solving;
using PoseGraph.Workflows;

namespace PoseGraph.Cli.Commands.Optimizing;

/// <summary><c>posegraph optimize</c>: solves each graph, and writes its poses and its picture.</summary>
internal sealed class OptimizeCommand : Subcommand
{
    private readonly Argument<string[]> graphs = new("GRAPH")
    {
        Description = "EDGE_ODO, g2o or TORO files, plain or .gz; - is standard input",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly WeightOptions weights = new();
    private readonly RobustOptions robust = new();
    private readonly SolveOptions solving = new();
    private readonly Option<double?> maxCost =
        Flags.NotNegative("--max-cost", "C", "Exit 1 if the cost ends above this");
    private readonly ProofOptions proof = new();
    private readonly PoseOutputs poses = new();
    private readonly Option<string?> odometry = Flags.Text("--odometry", "PATH", "Also save the odometry-only poses");
    private readonly Option<string?> edges = Flags.Text("--edges", "PATH", "Save each edge's cost as CSV, worst first");
    private readonly UncertaintyOptions uncertainty = new();
    private readonly GridOutput grid = new();
    private readonly PlotOutput plot = new();
    private readonly BackdropOptions backdrop = new();

    public OptimizeCommand()
        : base("optimize", "Solve a pose graph, and write its poses and a picture") => Takes(
        [
            graphs, .. weights.Symbols, .. robust.Symbols, .. poses.Symbols, odometry, edges, .. uncertainty.Symbols,
            .. grid.Symbols, .. plot.Symbols, .. backdrop.Symbols, maxCost, .. proof.Symbols, .. solving.Symbols,
        ]);

    public override string[] Examples =>
    [
        "posegraph optimize INTEL.txt",
        "posegraph optimize MIT.txt --gamma 10 --omega 1,1,100",
        "posegraph optimize intel.g2o --robust --edges edges.csv",
        "posegraph optimize sphere2500.g2o -o solved.g2o -o path.tum --no-plot --json",
    ];

    protected override ExitCode Run(Job job)
    {
        string[] paths = job.Get(graphs);
        Weighting weighting = weights.Read(job);
        PoseFiles files = poses.Prepare(job, job.Get(odometry));
        if (paths.Length > 1)
        {
            RefuseCollisions(job, paths, files);
        }

        bool allMet = true, allRead = true;
        foreach (string path in paths)
        {
            try
            {
                allMet &= Optimize(job, path, weighting, files);
            }
            catch (InputException refusal) when (paths.Length > 1 && refusal.Fault.File == Job.NameOf(path))
            {
                job.Skip(refusal);
                allRead = false;
            }
        }

        return !allRead ? ExitCode.Refused : allMet ? ExitCode.Done : ExitCode.Missed;
    }

    private void RefuseCollisions(Job job, string[] paths, PoseFiles files)
    {
        if (files.NamesFiles || plot.NamesFile(job) || uncertainty.NamesFile(job)
            || job.Has(odometry) || job.Has(edges) || grid.NamesFile(job))
        {
            throw new InputException(
                "several graphs cannot share one output file", "use --out-dir and --format, or run each alone");
        }

        if (paths.GroupBy(OutputFiles.StemOf).FirstOrDefault(group => group.Count() > 1) is { } twins)
        {
            throw new InputException(
                $"the outputs of {string.Join(" and ", twins)} would have the same names",
                "run each with its own --out-dir");
        }

        Array.ForEach(paths, job.Outputs.Protect);
    }

    /// <summary>True if it converged within the user's limits on the cost and the gap.</summary>
    private bool Optimize(Job job, string path, Weighting weighting, PoseFiles files)
    {
        var clock = Stopwatch.StartNew();
        string stem = OutputFiles.StemOf(path);
        PictureFile? picture = plot.Plan(job, stem);
        uncertainty.Check(job, picture is not null);
        Backdrop under = backdrop.Prepare(job, picture is not null);
        (FactorGraph graph, OptimizeOptions options) =
            solving.Load(job, path, weighting, robust.Read(job), proof.Read(job));
        weights.CheckSigma(job, graph.Graph);
        files.CheckPoseCount(graph.PoseIds.Count);
        grid.Check(job, graph.Graph);
        Func<Estimate, Layer>? map = under.MapOf(graph.Graph);
        TimeSpan readAt = clock.Elapsed;

        job.Progress.Show($"ordering {graph.Name}");
        OptimizeResult result = graph.Optimize(options);
        foreach (Fault warning in result.Warnings)
        {
            job.Diagnostics.Add(warning);
        }
        TimeSpan solvedAt = clock.Elapsed;

        Save(job, stem, result, files);
        grid.Write(job, graph.Graph, result.Trajectory.Poses);
        Marginals? drawn = uncertainty.Write(job, stem, result);
        picture?.Write(ResultPicture.Draw(result, drawn, under, map, files.Times));

        var report = new OptimizeReport(result.Solve, job.Get(maxCost))
        {
            MaxGap = job.Get(proof.MaxGap),
            Times = (readAt, solvedAt - readAt, clock.Elapsed - solvedAt),
        };
        report.AddHints(job.Diagnostics, path);
        job.Finish(report.Summary, report.ToJson);
        return report.MeetsAll;
    }

    private void Save(Job job, string stem, OptimizeResult result, PoseFiles files)
    {
        WeightedSolve solve = result.Solve;
        Solution solution = solve.Solution;

        files.Write(stem, robust.ToSave(job, solve), solution.Estimate);
        if (files.SavesGraph)
        {
            robust.HintAtRejected(job, solution);
        }

        if (job.Get(odometry) is { } odometryPath)
        {
            files.WriteExtra(odometryPath, robust.ToSave(job, solve), solve.Odometry);
        }

        if (job.Get(edges) is { } edgesPath)
        {
            job.Outputs.Write(
                edgesPath,
                stream => EdgeTableWriter.Write(stream, solve.Graph, EdgeCost.WorstFirst(solve.Graph, solution)));
        }
    }
}
