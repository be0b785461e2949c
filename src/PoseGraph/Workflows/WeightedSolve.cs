using PoseGraph.Analysis;
using PoseGraph.Linear;
using PoseGraph.Linear.Threading;
using PoseGraph.Model;
using PoseGraph.Robust;
using PoseGraph.Search;
using PoseGraph.Solving;

namespace PoseGraph.Workflows;

/// <summary>
/// A graph solved under a user's weights. <c>optimize</c> and each row of a sweep both come through <see cref="Of"/>,
/// which is what keeps them equal: a new way of solving or of choosing weights belongs in there.
/// </summary>
/// <param name="Weighting">As it was applied.</param>
/// <param name="Problem">Its graph has those weights, and lacks any edges that were rejected.</param>
/// <param name="Solution">Of that problem.</param>
internal sealed record WeightedSolve(Weighting Weighting, Problem Problem, Solution Solution)
{
    /// <summary>With those weights and every edge.</summary>
    public Graph Graph { get; init; } = Problem.Graph;

    /// <summary>Null unless Ω was to be estimated.</summary>
    public NoiseEstimate? Noise { get; init; }

    public Estimate Odometry => Problem.Structure.Odometry.Estimate;

    public double OdometryCost { get; } = Problem.Cost(Problem.Structure.Odometry);

    /// <param name="graph">As it was read.</param>
    /// <param name="structure">Of that graph. A robust solve needs none, as it orders only the loops it keeps.</param>
    /// <param name="weighting">γ and Ω.</param>
    /// <param name="options">How to solve.</param>
    /// <param name="judgements">
    /// Robust solves of this same graph select their edges only once if they share these.
    /// </param>
    public static WeightedSolve Of(
        Graph graph,
        ProblemStructure? structure,
        Weighting weighting,
        SolverOptions options,
        Judgements? judgements = null)
    {
        if (options.Robust is not null)
        {
            return Robustly(graph, weighting, options, judgements ?? new Judgements(graph));
        }
        structure ??= new ProblemStructure(graph, Team.Size(options.Threads));
        SparseCholesky factor = structure.NewFactor(options.Threads);
        NoiseEstimate? noise =
            weighting.EstimatesOmega ? NoiseEstimator.Estimate(graph, weighting, structure, options, factor) : null;
        weighting = With(weighting, noise);
        var problem = Problem.Of(weighting.ApplyTo(graph), structure);
        return new WeightedSolve(weighting, problem, Optimizer.Solve(problem, options, factor)) { Noise = noise };
    }

    private static Weighting With(Weighting weighting, NoiseEstimate? noise) =>
        noise is null ? weighting : weighting with { Omega = noise.Omega, EstimatesOmega = false };

    /// <summary>
    /// Ω is estimated from the edges that a first solve keeps, and then they are all judged anew under it.
    /// </summary>
    private static WeightedSolve Robustly(
        Graph graph, Weighting weighting, SolverOptions options, Judgements judgements)
    {
        NoiseEstimate? noise = null;
        if (weighting.EstimatesOmega)
        {
            Graph kept = Solver().FindKept().ApplyTo(graph);
            noise = NoiseEstimator.Estimate(
                kept, weighting, new ProblemStructure(kept, Team.Size(options.Threads)), options);
            weighting = With(weighting, noise);
        }
        RobustSolver solver = Solver();
        (Problem problem, Solution solution) = solver.Solve();
        return new WeightedSolve(weighting, problem, solution) { Graph = solver.Graph, Noise = noise };

        RobustSolver Solver() =>
            new(weighting.ApplyTo(graph), judgements.Under(weighting, options), weighting.Gamma, options);
    }
}
