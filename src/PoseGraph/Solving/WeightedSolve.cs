using PoseGraph.Analysis;
using PoseGraph.Factors;
using PoseGraph.Graphs;
using PoseGraph.Initialization;

namespace PoseGraph.Solving;

/// <summary>
/// A graph solved under a user's weights. <c>optimize</c> and each row of a sweep both come through <see cref="Of"/>,
/// which is what keeps them equal: a new way of solving or of choosing weights belongs in there.
/// </summary>
/// <param name="Weighting">As it was applied.</param>
/// <param name="Problem">Its graph has those weights.</param>
/// <param name="Solution">Of that problem.</param>
/// <param name="Odometry">The chained odometry.</param>
internal sealed record WeightedSolve(Weighting Weighting, Problem Problem, Solution Solution, Estimate Odometry)
{
    public Graph Graph => Problem.Graph;

    /// <summary>Null unless Ω was to be estimated.</summary>
    public NoiseEstimate? Noise { get; init; }

    public double OdometryCost { get; } = Problem.Cost(new State(Odometry));

    /// <param name="graph">As it was read.</param>
    /// <param name="structure">Of that graph.</param>
    /// <param name="weighting">γ and Ω.</param>
    /// <param name="options">How to solve.</param>
    public static WeightedSolve Of(Graph graph, ProblemStructure structure, Weighting weighting, SolverOptions options)
    {
        NoiseEstimate? noise = weighting.EstimatesOmega
            ? NoiseEstimator.Estimate(graph, weighting, structure, options)
            : null;
        weighting = noise is null ? weighting : weighting with { Omega = noise.Omega, EstimatesOmega = false };
        var problem = Problem.Of(weighting.ApplyTo(graph), structure);
        Solution solution = Optimizer.Solve(problem, options);
        return new WeightedSolve(
            weighting, problem, solution, OdometryChain.Of(problem.Graph, structure.Forest)) { Noise = noise };
    }
}
