using PoseGraph.Graphs;
using PoseGraph.Solving;

namespace PoseGraph.Robust;

/// <summary>Which loop closures of a graph are true, judged with no tuning and no trust in the scale of the weights.</summary>
/// <param name="IsKept">For each pose-to-pose edge. Odometry always is.</param>
/// <param name="Estimate">Roughly the optimum of the kept edges.</param>
/// <param name="Noise">Of the kept loops.</param>
internal sealed record LoopSelection(bool[] IsKept, Estimate Estimate, InlierNoise Noise)
{
    /// <summary>For each pose-to-pose edge, whether it is a loop that the odometry between its ends rules out.</summary>
    public required bool[] DefiesOdometry { get; init; }

    /// <summary>How many maps were solved on the way.</summary>
    public int Rounds { get; init; }

    /// <param name="graph">With Ω applied, but not γ.</param>
    /// <param name="options">Only the threads and the observer count.</param>
    public static LoopSelection Of(Graph graph, SolverOptions options)
    {
        var screening = Screening.Of(graph with { Relative = graph.Relative with { SwitchWeights = null } });
        var growth = new Growth(screening, new SolverOptions { Threads = options.Threads, Observer = options.Observer });
        Consensus best = Rivals.Challenge(growth, growth.FromOdometry());
        var defies = new bool[graph.Relative.Count];
        foreach ((int loop, Misfit misfit) in screening.Loops.Zip(screening.AgainstOdometry))
        {
            defies[loop] = !best.Noise.Admits(misfit);
        }

        return new LoopSelection(growth.EdgesOf(best.IsKept), best.Estimate, best.Noise) { DefiesOdometry = defies, Rounds = growth.Rounds };
    }
}
