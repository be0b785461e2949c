
using PoseGraph.Geometry;
using PoseGraph.Model;
using PoseGraph.Workflows.Checking;

namespace PoseGraph.Workflows.Sweeps;

/// <summary>As much of a graph as its pictures need, so that shards can be merged without the graph's file.</summary>
/// <param name="Name">The file, as the user gave it.</param>
/// <param name="Dimension">2 or 3.</param>
/// <param name="PoseIds">Rising.</param>
/// <param name="LandmarkIds">Rising.</param>
/// <param name="From">Of each pose-to-pose edge.</param>
/// <param name="To">Likewise.</param>
/// <param name="IsLoop">Likewise.</param>
/// <param name="Truth">Null if none was given.</param>
internal sealed record GraphOutline(
    string Name,
    int Dimension,
    ulong[] PoseIds,
    ulong[] LandmarkIds,
    int[] From,
    int[] To,
    bool[] IsLoop,
    PairedTruth? Truth)
{
    /// <summary>What <see cref="TurnedLoops"/> found. Of several shards, only the first looks.</summary>
    public FindingKind? Mistake { get; init; }

    /// <summary>Of each pose-to-pose edge. Like the next two, it is empty in the shards of version 0.1.0.</summary>
    public int[] Lines { get => field ?? []; init; }

    public double[] Measurements { get => field ?? []; init; }

    /// <summary>The chained poses, packed.</summary>
    public double[] Odometry { get => field ?? []; init; }

    public static GraphOutline Of(Graph graph, PairedTruth? truth) => new(
        graph.Name,
        graph.Dimension,
        graph.PoseIds,
        graph.LandmarkIds,
        graph.Relative.From,
        graph.Relative.To,
        graph.Relative.IsLoop,
        truth)
    {
        Lines = graph.Relative.Lines,
        Measurements = graph.Relative.Measurements,
        Odometry = OdometryChain.Of(graph).Poses.Values,
    };

    /// <summary>It has no weights: it can be drawn, but not solved or saved.</summary>
    public Graph ToGraph() => new()
    {
        Name = Name,
        PoseIds = PoseIds,
        LandmarkIds = LandmarkIds,
        Vertices = new Estimate(PoseList.Identities(Dimension, 0), []),
        HasVertex = [],
        Relative = new EdgeSet(PoseSpace.Of(Dimension).Relative)
        {
            Ends = [From, To],
            IsLoop = IsLoop,
            Lines = Lines,
            Measurements = Measurements,
        },
    };

    public Estimate EstimateOf(SolvedRun run) =>
        new(new PoseList(Dimension, run.Poses), run.Landmarks);
}

/// <summary>The true poses of those of a graph that have one.</summary>
/// <param name="Poses">Indices into the graph's poses.</param>
/// <param name="Dimension">Of the truth, which may differ from the graph's.</param>
/// <param name="Values">One pose for each index, packed.</param>
internal sealed record PairedTruth(int[] Poses, int Dimension, double[] Values)
{
    public PoseList ToPoseList() => new(Dimension, Values);
}
