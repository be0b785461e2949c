using PoseGraph.Workflows.Evaluation;

namespace PoseGraph.Workflows.Sweeps;

/// <summary>The results of a sweep, or of one shard of it.</summary>
/// <param name="Plan">A digest of the graphs, settings and options, which the shards of a sweep share.</param>
/// <param name="Shard">Which part this is; 1 of 1 for the whole.</param>
/// <param name="Alignment">How paths are moved before they are compared with each other or with the truth.</param>
/// <param name="BestBy">The measure that picks the best setting. Null marks none.</param>
/// <param name="Graphs">All of them, in every shard.</param>
/// <param name="Runs">By rising number.</param>
internal sealed record Sweep(
    string Plan, Shard Shard, Alignment Alignment, Measure? BestBy, GraphOutline[] Graphs, SweepRun[] Runs);

/// <summary>Part <paramref name="Index"/> of <paramref name="Count"/>, counted from 1.</summary>
internal readonly record struct Shard(int Index, int Count)
{
    /// <summary>Runs are dealt out in turn, so that each shard gets some of the slow ones.</summary>
    public bool Holds(int runNumber) => (runNumber - 1) % Count == Index - 1;
}
