using System.CommandLine;
using PoseGraph.Cli.Common;
using PoseGraph.Cli.Shell;
using PoseGraph.Input;
using PoseGraph.Linear.Threading;
using PoseGraph.Model;
using PoseGraph.Solving;
using PoseGraph.Workflows.Sweeps;

namespace PoseGraph.Cli.Commands.Sweeping;

/// <summary><c>posegraph sweep</c>: solves graphs under many weights, and compares the results.</summary>
internal sealed class SweepCommand : Subcommand
{
    private readonly Argument<string[]> inputs = new("GRAPH")
    {
        Description = "Graph files, as for optimize; with --merge, the shards or their folders",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly SettingOptions settings = new();
    private readonly ScoringOptions scoring = new();
    private readonly Option<Shard?> shard = Flags.Parsed(
        "--shard",
        "K/N",
        "Run the K-th of N shares, and save it for --merge",
        "K/N, with K from 1 to N",
        ShardInput.Parse);

    private readonly Option<bool> merge =
        Flags.Switch("--merge", "Join the shards of a sweep into its table and pictures");
    private readonly SweepOutputs outputs = new();
    private readonly RobustOptions robust = new();
    private readonly ProofOptions proof = new();
    private readonly SolveOptions solving = new();

    public SweepCommand()
        : base("sweep", "Compare values of γ and Ω, in a table and in pictures") => Takes(
        [
            inputs, .. settings.Symbols, scoring.BestBy, .. scoring.Symbols, shard, merge, .. outputs.Symbols,
            .. robust.Symbols, .. proof.Symbols, .. solving.Symbols,
        ]);

    public override string[] Examples =>
    [
        "posegraph sweep INTEL.txt MIT.txt --gamma 0.01..100:5 --omega 1,1,1 --omega 1,1,100 --cross-validate",
        "posegraph sweep data/building.txt --omega 1,1,0.1..1000:9 --truth data/building.truth.csv",
        "posegraph sweep graph.g2o --settings settings.csv --cross-validate --shard 2/8 --out-dir shards",
        "posegraph sweep --merge shards",
    ];

    protected override ExitCode Run(Job job)
    {
        PictureFile? picture = outputs.PlanPictures(job, job.Get(shard));
        Sweep sweep = job.Get(merge) ? Merge(job) : Solve(job);
        ExitCode code = outputs.Finish(job, sweep, picture, isShard: job.Get(shard) is not null);
        double? maxGap = job.Get(proof.MaxGap);
        foreach (SweepRun run in sweep.Runs.Where(run => ProofOptions.Misses(run.Solved?.Gap, maxGap)))
        {
            job.Terminal.PrintError(ProofOptions.DescribeMiss($"run {run.Number}", run.Solved?.Gap, maxGap));
            code = ExitCode.Missed;
        }
        return code;
    }

    private static string StemOf(SweepRun run, string[] stems, int runs) =>
        $"{stems[run.Graph]}.run{$"{run.Number}".PadLeft($"{runs}".Length, '0')}";

    private Sweep Solve(Job job)
    {
        Setting[] chosen = settings.SettingsOf(job);
        Measure? bestBy = scoring.MeasureOf(job);
        PoseFiles? kept = outputs.PlanPoses(job, hasGraph: true);
        SweptGraph[] graphs = ReadGraphs(job);
        string[] stems = SweepOutputs.StemsOf(graphs.Select(swept => swept.Graph.Name));
        var batch = new SweepBatch(graphs, chosen, scoring.Truths.AlignmentOf(job))
        {
            Observer = progress => Show(job, progress, graphs[0].Options),
            Wording = Messages.Of,
            Solved = (run, solve) =>
            {
                NoiseReport.Warn(solve, job.Diagnostics);
                kept?.Write(
                    StemOf(run, stems, graphs.Length * chosen.Length),
                    robust.ToSave(job, solve),
                    solve.Solution.Estimate);
            },
        };
        Shard part = job.Get(shard) ?? new Shard(1, 1);
        SweepRun[] runs = batch.Solve(part);
        return new Sweep(
            job.Get(shard) is null ? "" : PlanDigest.Of(graphs, chosen, $"{bestBy} {scoring.Describe(job)}"),
            part,
            scoring.Truths.AlignmentOf(job),
            bestBy,
            Array.ConvertAll(graphs, Outline),
            runs);

        GraphOutline Outline(SweptGraph swept) => GraphOutline.Of(swept.Graph, swept.Truth) with
        {
            Mistake = part.Index == 1 ? TurnedLoops.In(swept.Graph, swept.Options with { Observer = null }) : null,
        };
    }

    private void Show(Job job, SweepProgress progress, SolverOptions options)
    {
        if (solving.IsVerbose(job))
        {
            options.Observer!(progress.Step with { Stage = $"run {progress.Run} {progress.Step.Stage}" });
        }
        else if (job.Progress.IsDue)
        {
            job.Progress.Show($"{progress.Finished} of {progress.Runs} runs done");
        }
    }

    /// <summary>All are read before any is solved, so that a bad file costs no work.</summary>
    private SweptGraph[] ReadGraphs(Job job)
    {
        (Graph Graph, SolverOptions Options)[] read =
            Array.ConvertAll(job.Get(inputs), path => solving.Read(job, path, robust.Read(job), proof.Read(job)));
        PairedTruth?[] truths = scoring.Truths.Read(job, Array.ConvertAll(read, each => each.Graph));
        return
        [
            .. read.Zip(truths, (each, truth) => new SweptGraph(
                each.Graph,
                SolveOptions.AnalyseIfPlain(job, each.Graph, each.Options),
                each.Options,
                truth,
                scoring.ValidationOf(job, each.Graph, Team.Size(each.Options.Threads)))),
        ];
    }

    private Sweep Merge(Job job)
    {
        Symbol[] fixedByShards =
            [.. settings.Symbols, .. scoring.Symbols, shard, .. robust.Symbols, .. solving.Symbols];
        if (fixedByShards.Select(symbol => symbol.Name).Except(["--threads"]).Intersect(job.Words).FirstOrDefault()
            is { } given)
        {
            throw new InputException(
                $"--merge takes no {given}", "the shards hold the graphs and the settings; name only them");
        }

        PoseFiles? kept = outputs.PlanPoses(job, hasGraph: false);
        Sweep sweep = ShardInput.Merge(job, job.Get(inputs));
        string[] stems = SweepOutputs.StemsOf(sweep.Graphs.Select(graph => graph.Name));
        foreach (SweepRun run in sweep.Runs.Where(run => kept is not null && run.Solved is not null))
        {
            GraphOutline graph = sweep.Graphs[run.Graph];
            kept!.Write(StemOf(run, stems, sweep.Runs.Length), graph.ToGraph(), graph.EstimateOf(run.Solved!));
        }

        return sweep with { BestBy = job.Get(scoring.BestBy) ?? sweep.BestBy };
    }
}
