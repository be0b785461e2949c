using System.CommandLine;
using PoseGraph.Cli.Shell;
using PoseGraph.Input;
using PoseGraph.Linear.Threading;
using PoseGraph.Robotics.Live;
using PoseGraph.Robotics.Simulation;

namespace PoseGraph.Cli.Commands.Simulating;

/// <summary>The options <c>--runs</c>, <c>--seed</c> and <c>--threads</c>.</summary>
internal sealed class BatchOptions
{
    private readonly Option<int?> runs =
        Flags.Whole("--runs", "Runs to make, each with the seed after the last one's [default: 1]", 1, 100_000);

    private readonly Option<int?> seed = Flags.Seed();
    private readonly Option<int?> threads = Flags.Threads();

    public Option<bool> External { get; } = Flags.Switch(
        "--external", "Let another program steer: write the sensors and read the commands, as `drive` has them");

    public Symbol[] Symbols => [runs, seed, threads];

    public int[] Seeds(Job job)
    {
        (int first, int count) = (job.Get(seed) ?? 1, job.Get(runs) ?? 1);
        return first <= int.MaxValue - (count - 1)
            ? [.. Enumerable.Range(first, count)]
            : throw new InputException($"the seeds of these runs would pass {int.MaxValue}", "give a smaller --seed");
    }

    /// <summary>The runs of a batch, or the one run that another program steers. That one is recorded.</summary>
    /// <param name="job">Gives the seeds.</param>
    /// <param name="drive">Makes the run of a seed, with an external pilot if there is one.</param>
    public Run[] Drive(Job job, Func<int, IPilot?, Run> drive)
    {
        int[] seeds = Seeds(job);
        if (!job.Get(External))
        {
            return Map(job, seeds, seed => drive(seed, null));
        }

        if (seeds.Length > 1)
        {
            throw new InputException("--external steers one run", "drop --runs");
        }

        using var pilot = new ExternalPilot(job);
        return [drive(seeds[0], pilot)];
    }

    /// <summary>The result for each item, in order, whichever thread made it.</summary>
    public TResult[] Map<TItem, TResult>(Job job, TItem[] items, Func<TItem, TResult> run)
    {
        var results = new TResult[items.Length];
        int done = 0;
        var limit = new ParallelOptions { MaxDegreeOfParallelism = Team.Size(job.Get(threads)) };
        Parallel.For(0, items.Length, limit, index =>
        {
            results[index] = run(items[index]);
            job.Progress.Show($"{Interlocked.Increment(ref done)} of {items.Length} runs");
        });
        return results;
    }
}
