using PoseGraph.Input;
using PoseGraph.Model;
using PoseGraph.Search;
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
    /// <summary>
    /// The search for the optimum with every loop gets this many steps, since false loops make it crawl.
    /// </summary>
    private const int SearchSteps = 500;

    public EdgeMask Mask { get; } = Screening.Trusted.WithRelative(Screening.EdgesOf(Consensus.IsKept));

    /// <summary>There is an entry for each pose-to-pose edge.</summary>
    public bool[] IsKept => Mask.Relative;

    /// <summary>This is roughly the optimum of the kept edges.</summary>
    public Estimate Estimate => Consensus.Estimate;

    public InlierNoise Noise => Consensus.Noise;

    /// <summary>These are the false loops, as rising indices into the pose-to-pose edges.</summary>
    public int[] Rejected { get; } = [.. Screening.Loops.Where((_, loop) => !Consensus.IsKept[loop]).Order()];

    /// <summary>
    /// Gives the selection with every loop, if the few that are rejected fit odometry and the optimum with them. A test
    /// against a map is linear, and can wrong a true loop where the headings have drifted far.
    /// </summary>
    public LoopSelection? WithEveryLoop(SolverOptions options)
    {
        if (!new ActiveSet(Consensus.IsKept).Others.All(loop => Noise.Admits(Screening.AgainstOdometry[loop])))
        {
            return null;
        }
        Estimate start;
        try
        {
            SolverOptions search = options.Plain() with { MaxIterations = SearchSteps };
            start = Optimizer.Solve(Screening.Trusted.ApplyTo(Screening.Graph), search).Estimate;
        }
        catch (InputException)
        {
            // The solve of the kept edges reports a graph that is undetermined.
            return null;
        }
        var active = new ActiveSet([.. Consensus.IsKept.Select(_ => true)]);
        Consensus whole =
            new Growth(Screening, options.Plain()).Settle(active, start, Noise, rounds: 1, learnsNoise: false);
        bool fits = whole.Cost - Consensus.Cost <= Rejected.Length * Noise.Knee && whole.Misfits.All(Noise.Admits);
        return fits ? new LoopSelection(Screening, whole) : null;
    }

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
