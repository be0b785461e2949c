using PoseGraph.Analysis;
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
/// <param name="Problem">Its graph has those weights, and lacks any loops that were rejected.</param>
/// <param name="Solution">Of that problem.</param>
internal sealed record WeightedSolve(Weighting Weighting, Problem Problem, Solution Solution)
{
    /// <summary>With those weights and every loop.</summary>
    public Graph Graph { get; init; } = Problem.Graph;

    /// <summary>Null unless Ω was to be estimated.</summary>
    public NoiseEstimate? Noise { get; init; }

    public Estimate Odometry => Problem.Structure.Odometry.Estimate;

    public double OdometryCost { get; } = Problem.Cost(Problem.Structure.Odometry);

    /// <param name="graph">As it was read.</param>
    /// <param name="structure">Of that graph. A robust solve needs none, as it orders only the loops it keeps.</param>
    /// <param name="weighting">γ and Ω.</param>
    /// <param name="options">How to solve.</param>
    public static WeightedSolve Of(Graph graph, ProblemStructure? structure, Weighting weighting, SolverOptions options)
    {
        // γ says how much the loops are to count, not how noisy they are, so it has no say in which are true.
        LoopSelection? selection =
            options.Robust is null ? null : LoopSelection.Of((weighting with { Gamma = 1 }).ApplyTo(graph), options);
        Graph trusted = selection is not null && weighting.EstimatesOmega ? graph.Keeping(selection.IsKept) : graph;
        structure = selection is null ? structure : null;
        NoiseEstimate? noise =
            weighting.EstimatesOmega ? NoiseEstimator.Estimate(trusted, weighting, Structure(), options) : null;
        weighting = noise is null ? weighting : weighting with { Omega = noise.Omega, EstimatesOmega = false };
        Graph weighted = weighting.ApplyTo(graph);
        if (selection is not null && noise?.Omega is not null)
        {
            selection = LoopSelection.Of((weighting with { Gamma = 1 }).ApplyTo(graph), options);
        }

        (Problem problem, Solution solution) = selection is null
            ? SolvePlainly(Problem.Of(weighted, Structure()))
            : new RobustSolver(weighted, selection, weighting.Gamma, options).Solve();
        return new WeightedSolve(weighting, problem, solution) { Graph = weighted, Noise = noise };

        ProblemStructure Structure() => structure ??= new ProblemStructure(trusted, Team.Size(options.Threads));

        (Problem, Solution) SolvePlainly(Problem plain) => (plain, Optimizer.Solve(plain, options));
    }
}
