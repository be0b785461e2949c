using PoseGraph.Input;
using PoseGraph.Linear.Threading;
using PoseGraph.Model;
using PoseGraph.Solving;
using PoseGraph.Workflows.Evaluation;

namespace PoseGraph.Workflows.Sweeps;

/// <summary>A step of the solver within a sweep.</summary>
/// <param name="Run">The number of the run that took the step.</param>
/// <param name="Finished">How many runs have ended.</param>
/// <param name="Runs">How many there are in this shard.</param>
/// <param name="Step">As the solver reports it.</param>
internal readonly record struct SweepProgress(int Run, int Finished, int Runs, SolverProgress Step);

/// <summary>Solves every setting on every graph, side by side.</summary>
internal sealed class SweepBatch(SweptGraph[] graphs, Setting[] settings, Alignment alignment) : IParallelWork
{
    private readonly Lock gate = new();
    private SweepRun[] runs = [];
    private int finished;

    /// <summary>Is told of each step, on any thread.</summary>
    public Action<SweepProgress>? Observer { get; init; }

    /// <summary>Is told of each run that was solved, one at a time.</summary>
    public Action<SweepRun, WeightedSolve>? Solved { get; init; }

    /// <summary>Words the reason why a run failed, for <see cref="SweepRun.Error"/>.</summary>
    public Func<Fault, string> Wording { get; init; } = fault => fault.ToString();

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
        SweepRun run = runs[item];
        SweptGraph swept = graphs[run.Graph];
        SolverOptions options = swept.Options with
        {
            Threads = runs.Length > 1 ? 1 : swept.Options.Threads,
            Observer = step => Observer?.Invoke(new SweepProgress(run.Number, finished, runs.Length, step)),
        };
        WeightedSolve? solve = null;
        try
        {
            solve = WeightedSolve.Of(
                swept.Graph, swept.Structure, run.Setting.ToWeighting(swept.Graph), options, swept.Judgements);
            runs[item] = run with { Solved = swept.Describe(solve, alignment, options) };
        }
        catch (InputException refusal)
        {
            runs[item] = run with { Error = (solve is null ? "" : "with loops held out, ") + Wording(refusal.Fault) };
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

    private InputException? FaultOf(SweepRun run)
    {
        try
        {
            Graph graph = graphs[run.Graph].Graph;
            run.Setting.ToWeighting(graph).ApplyTo(graph with { Relative = graph.Relative.Subset([]) });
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
}
