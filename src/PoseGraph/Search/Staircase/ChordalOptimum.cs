using PoseGraph.Model;
using PoseGraph.Search.Proof;
using PoseGraph.Solving;

namespace PoseGraph.Search.Staircase;

/// <summary>
/// The least value of SE-Sync's own objective that was found, and a proved bound on the least that there is.
/// </summary>
internal sealed record ChordalOptimum(double Cost, double Bound)
{
    /// <summary>Up to this gap, the cost counts as proved.</summary>
    public const double CertifiedGap = 1e-4;

    public double Gap { get; init; }

    public bool IsCertified => Gap <= CertifiedGap;

    /// <summary>It is null for a graph with priors, or with anything that the proof does not cover.</summary>
    /// <param name="problem">Its held vertices are let go, since SE-Sync has none.</param>
    /// <param name="solution">The search begins here.</param>
    /// <param name="options">Only the threads and the observer count.</param>
    public static ChordalOptimum? Of(Problem problem, Solution solution, SolverOptions options)
    {
        if (Array.Exists(problem.Graph.OtherEdges, edges => edges.IsPrior || !edges.Kind.IsProvable)
            || problem.HasKernels)
        {
            return null;
        }

        // SE-Sync weighs ‖R − I‖², which is twice a squared chord in 2D. In 3D its weight comes to four times Ω's.
        Graph graph = problem.Graph with
        {
            FixedPoses = [],
            FixedOthers = [],
            Vertices = solution.Estimate,
            Relative = problem.Graph.Relative.WithRotationWeights(2 * problem.Graph.Space.RadiansPerResidual),
        };
        var freed = Problem.Of(graph, new ProblemStructure(graph), ResidualFrame.Local);
        var descent = new Descent(freed, new State(solution.Estimate.Copy()), options.Plain());
        ChordalOptimum first = Minimize(freed, descent, climbs: false);
        ChordalOptimum second = first.IsCertified ? first : Minimize(freed, descent, climbs: true);
        double cost = Math.Min(first.Cost, second.Cost);
        double bound = Math.Min(cost, Math.Max(first.Bound, second.Bound));
        return new ChordalOptimum(
            cost, bound)
        { Gap = Math.Min(Math.Min(first.Gap, second.Gap), cost > 0 ? 1 - bound / cost : 0) };
    }

    private static ChordalOptimum Minimize(Problem problem, Descent descent, bool climbs)
    {
        var prover = new Prover(problem, descent);
        if (climbs)
        {
            var upper = new RiemannianStaircase(prover.Tightest, descent.Current, Surrogate.ChordalMean, descent);
            upper.Climb(problem.Graph.Dimension - 1);
            upper.Round(seed: null, descent.Current);
            Starts.FromRotations(descent);
            prover.Loosen(upper.Cost, upper.Bound);
        }
        var lowest = new RiemannianStaircase(prover.Tightest, descent.Current, Surrogate.ChordalMean, descent);
        lowest.Climb(further: 0, tolerance: 1e-12, steps: 200);
        double cost = Math.Max(0, lowest.Cost);
        if (!prover.Accept(lowest.Bound(share: 0)) && !prover.Accept(lowest.Bound(CertifiedGap / 2)))
        {
            prover.Loosen(cost, lowest.Bound);
        }
        return new ChordalOptimum(cost, prover.LowerBound) { Gap = prover.GapOf(descent.Current, cost) };
    }
}
