using PoseGraph.Cli.Common;
using PoseGraph.Cli.Shell;
using PoseGraph.Input;
using PoseGraph.Linear.Threading;
using PoseGraph.Model;
using PoseGraph.Solving;
using PoseGraph.Workflows;
using PoseGraph.Workflows.Evaluation;
using PoseGraph.Workflows.Sweeps;

namespace PoseGraph.Cli.Commands.Sweeping;

/// <summary>Solves every setting on every graph, side by side.</summary>
internal sealed class SweepBatch(Job job, SweptGraph[] graphs, Setting[] settings, Alignment alignment) : IParallelWork
{
    private readonly Lock gate = new();
    private SweepRun[] runs = [];
    private int finished;

    /// <summary>Whether each step is printed.</summary>
    public bool IsVerbose { get; init; }

    /// <summary>Is told of each run that was solved, one at a time.</summary>
    public Action<SweepRun, WeightedSolve>? Solved { get; init; }

    /// <summary>Refuses the sweep when none of its settings suits any of its graphs.</summary>
    public SweepRun[] Solve(Shard shard)
    {
        IEnumerable<SweepRun> all = graphs.SelectMany(
            (_, graph) => settings.Select(
                (setting, index) => new SweepRun(graph * settings.Length + index + 1, graph, setting, null)));
        if (all.All(run => FaultOf(run) is not null))
        {
            throw FaultOf(all.First())!;
        }

        runs = [.. all.Where(run => shard.Holds(run.Number))];
        CheckMemory();
        Team.Run(this, runs.Length, Team.Size(graphs[0].Options.Threads));
        return shard.Count == 1 && Array.TrueForAll(runs, run => run.Solved is null)
            ? throw new InputException(runs[0].Error!)
            : runs;
    }

    void IParallelWork.Run(int item, int worker)
    {
        (SweepRun run, SweptGraph swept) = (runs[item], graphs[runs[item].Graph]);
        SolverOptions options = swept.Options with
        {
            Threads = runs.Length > 1 ? 1 : swept.Options.Threads,
            Observer = IsVerbose
                ? step => swept.Options.Observer!(step with { Start = $"run {run.Number} {step.Start}" })
                : _ => ShowProgress(),
        };
        WeightedSolve? solve = null;
        try
        {
            solve = WeightedSolve.Of(swept.Graph, swept.Structure, WeightingOf(run), options);
            NoiseReport.Warn(solve, job.Diagnostics);
            runs[item] = run with { Solved = swept.Describe(solve, alignment, options) };
        }
        catch (InputException refusal)
        {
            runs[item] =
                run with { Error = solve is null ? Messages.Of(refusal) : $"with loops held out, {Messages.Of(refusal)}" };
        }

        lock (gate)
        {
            finished++;
            if (runs[item].Solved is not null)
            {
                Solved?.Invoke(run, solve!);
            }
        }
    }

    private Weighting WeightingOf(SweepRun run)
    {
        WeightOptions.CheckSigma(run.Setting.Sigma, graphs[run.Graph].Graph);
        return WeightOptions.Parse(run.Setting.Gamma, run.Setting.Omega, run.Setting.Sigma, run.Setting.LoopOmega);
    }

    private InputException? FaultOf(SweepRun run)
    {
        try
        {
            Graph graph = graphs[run.Graph].Graph;
            WeightingOf(run).ApplyTo(graph with { Relative = graph.Relative.Subset([]) });
            return null;
        }
        catch (InputException refusal)
        {
            return refusal;
        }
    }

    /// <summary>Every path is kept for the comparisons and the pictures.</summary>
    private void CheckMemory()
    {
        double bytes = runs.Sum(run => 8.0 * graphs[run.Graph].Graph.Vertices.Poses.Values.Length);
        if (bytes > 1e8 && bytes > GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 2.0)
        {
            throw new InputException(
                $"the paths of {runs.Length:N0} runs would take {bytes / 1e9:F1} GB, over half the memory",
                "sweep fewer settings at a time");
        }
    }

    private void ShowProgress()
    {
        if (job.Progress.IsDue)
        {
            job.Progress.Show($"{finished} of {runs.Length} runs done");
        }
    }
}
