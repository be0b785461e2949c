using System.CommandLine;
using PoseGraph.Cli.Shell;
using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.IO.Trajectories;
using PoseGraph.Model;
using PoseGraph.Workflows.Evaluation;
using PoseGraph.Workflows.Sweeps;

namespace PoseGraph.Cli.Common.Studies;

/// <summary>The option <c>--truth</c> of a command that takes several graphs, and how a truth is paired.</summary>
internal sealed class TruthOptions
{
    private readonly Option<string[]> truth =
        Flags.Texts("--truth", "FILE", "Score each path against this one; give one for all graphs, or one for each");

    private readonly ComparisonOptions comparing = new();

    /// <summary>For <c>Takes</c>.</summary>
    public Symbol[] Symbols => [truth, .. comparing.Symbols];

    public bool AreGiven(Job job) => job.Has(truth);

    public Alignment AlignmentOf(Job job) => comparing.AlignmentOf(job);

    /// <summary>One for each graph, or nulls. Each file is read once.</summary>
    public PairedTruth?[] Read(Job job, Graph[] graphs)
    {
        string[] paths = job.Get(truth);
        if (paths.Length > 1 && paths.Length != graphs.Length)
        {
            throw new InputException(
                $"there are {paths.Length} truths for {graphs.Length} graphs",
                "give --truth once, or once for each graph in their order");
        }

        if (paths is [])
        {
            return new PairedTruth?[graphs.Length];
        }

        TrajectoryFile[] files = comparing.WithTimestamps(
            job,
            [
                .. graphs.Select(
                    graph => new TrajectoryFile(graph.Name, new Trajectory(graph.Vertices.Poses, graph.PoseIds))),
                .. paths.Select(path => TrajectoryInput.Read(job, path)),
            ]);
        return [.. graphs.Select((_, index) => Pair(files[index], files[graphs.Length + index % paths.Length]))];

        PairedTruth Pair(TrajectoryFile graph, TrajectoryFile reference)
        {
            PosePairs pairs = comparing.Pair(job, graph, reference);
            PoseList poses = reference.Path.Poses.Subset(pairs.Truth);
            return new PairedTruth(pairs.Estimate, poses.Dimension, poses.Values);
        }
    }
}
