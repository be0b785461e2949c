using PoseGraph.Model;
using PoseGraph.Solving;

namespace PoseGraph.Robust;

/// <summary>
/// Which loop closures of a graph are true, judged with no tuning and no trust in the weights' scale. The other edges
/// are taken as the screening has them; <see cref="EdgeSelection"/> tests those too.
/// </summary>
/// <param name="Screening">It is that of the graph.</param>
/// <param name="Consensus">It is the best that was found.</param>
internal sealed record LoopSelection(Screening Screening, Consensus Consensus)
{
    public EdgeMask Mask { get; } = Screening.Trusted.WithRelative(Screening.EdgesOf(Consensus.IsKept));

    /// <summary>There is an entry for each pose-to-pose edge.</summary>
    public bool[] IsKept => Mask.Relative;

    /// <summary>This is roughly the optimum of the kept edges.</summary>
    public Estimate Estimate => Consensus.Estimate;

    public InlierNoise Noise => Consensus.Noise;

    /// <summary>These are the false loops, as rising indices into the pose-to-pose edges.</summary>
    public int[] Rejected { get; } = [.. Screening.Loops.Where((_, loop) => !Consensus.IsKept[loop]).Order()];

    /// <param name="graph">It has Ω applied, but not γ.</param>
    /// <param name="options">They give the threads and the observer.</param>
    public static LoopSelection Of(Graph graph, SolverOptions options) => Of(Screening.Of(graph), options);

    public static LoopSelection Of(Screening screening, SolverOptions options)
    {
        var growth = new Growth(screening, options.Plain());
        Consensus grown = growth.FromOdometry();
        return new LoopSelection(
            screening, screening.Uses(Stages.Challenge) ? Challenge.Improve(growth, grown) : grown);
    }
}
