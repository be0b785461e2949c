using PoseGraph.Linear;
using PoseGraph.Model;
using PoseGraph.Solving;

namespace PoseGraph.Robust;

/// <summary>
/// Which loop closures of a graph are true, judged with no tuning and no trust in the weights' scale.
/// </summary>
/// <param name="Screening">Of the graph.</param>
/// <param name="Consensus">The best that was found.</param>
internal sealed record LoopSelection(Screening Screening, Consensus Consensus)
{
    /// <summary>For each pose-to-pose edge. Odometry always is.</summary>
    public bool[] IsKept { get; } = Screening.EdgesOf(Consensus.IsKept);

    /// <summary>Roughly the optimum of the kept edges.</summary>
    public Estimate Estimate => Consensus.Estimate;

    public InlierNoise Noise => Consensus.Noise;

    /// <summary>Indices into the pose-to-pose edges, rising.</summary>
    public int[] Rejected => [.. Enumerable.Range(0, IsKept.Length).Where(edge => !IsKept[edge])];

    /// <param name="graph">With Ω applied, but not γ.</param>
    /// <param name="options">Only the threads and the observer count.</param>
    public static LoopSelection Of(Graph graph, SolverOptions options) => Of(Screening.Of(graph), options);

    public static LoopSelection Of(Screening screening, SolverOptions options)
    {
        var growth = new Growth(screening, options.Plain());
        try
        {
            return new LoopSelection(screening, LocalSearch.Improve(growth, growth.FromOdometry()));
        }
        catch (FactorTooLargeException large)
        {
            throw large.For(screening.Graph.Name);
        }
    }

    /// <summary>The rejected loops that the odometry between their ends does not rule out by itself.</summary>
    public IEnumerable<int> Arguable() =>
        Screening.Loops.Where((_, loop) => !Consensus.IsKept[loop] && Noise.Admits(Screening.AgainstOdometry[loop]));
}
