using PoseGraph.Analysis;
using PoseGraph.Input;
using PoseGraph.Model;
using PoseGraph.Search;
using PoseGraph.Solving;
using PoseGraph.Workflows.Evaluation;
using PoseGraph.Workflows.Sweeps;

namespace PoseGraph.Workflows.Studies;

/// <summary>A solution under other weights.</summary>
/// <param name="Value">γ, or the factor on the rotation weights.</param>
/// <param name="Solution">Null if those weights leave the graph undetermined.</param>
/// <param name="IsOwn">Whether this is the user's own solve.</param>
internal sealed record Variation(double Value, Solution? Solution, bool IsOwn = false)
{
    /// <summary>The unweighted residuals of the odometry.</summary>
    public PoseErrors? Odometry { get; init; }

    public PoseErrors? Loops { get; init; }

    /// <summary>RMS from the user's own solution once rigidly aligned, in metres.</summary>
    public double Distance { get; init; } = double.NaN;
}

/// <summary>What other choices of γ and Ω would do to a solution.</summary>
/// <param name="read">The graph as it was read.</param>
/// <param name="solve">The user's own.</param>
/// <param name="options">As that solve had them.</param>
internal sealed class Sensitivity(Graph read, WeightedSolve solve, SolverOptions options)
{
    /// <summary>Loops that the user's solve rejected stay out.</summary>
    private readonly Graph graph = read with
    {
        Relative = read.Relative.Subset(
            [.. Enumerable.Range(0, read.Relative.Count).Except(solve.Solution.RejectedLoops)]),
    };

    /// <summary>The user's γ and five decades about 1. Empty without loop closures.</summary>
    public Variation[] OfGamma() => graph.LoopCount == 0
        ? []
        : [.. ((double[])[0.01, 0.1, 1, 10, 100]).Union([solve.Weighting.Gamma]).Order().Select(gamma =>
            Vary(gamma, gamma == solve.Weighting.Gamma, graph, solve.Weighting with { Gamma = gamma }))];

    /// <summary>With the weight of rotations multiplied. A common factor on all of Ω would move nothing.</summary>
    public Variation[] OfRotationWeight()
    {
        Graph weighted = solve.Problem.Graph;
        double[] factors = graph.Relative.Count == 0 ? [] : [0.1, 1, 10, 100];
        return Array.ConvertAll(factors, factor => Vary(
            factor,
            factor == 1,
            weighted with { Relative = Continuation.WithRotationWeights(weighted.Relative, factor) },
            new Weighting()));
    }

    /// <summary>
    /// The noise that the residuals show, and the solution under it if that is another than the user's.
    /// </summary>
    public (NoiseEstimate Noise, Variation? Variation) OfEstimatedNoise()
    {
        if (solve.Noise is { } own)
        {
            return (own, null);
        }

        ProblemStructure structure = options.Robust is null ? solve.Problem.Structure : new ProblemStructure(graph);
        NoiseEstimate noise = NoiseEstimator.Estimate(graph, solve.Weighting, structure, options);
        Weighting estimated = solve.Weighting with { Omega = noise.Omega };
        return (noise, noise.Omega is null ? null : Vary(double.NaN, isOwn: false, graph, estimated));
    }

    private Variation Vary(double value, bool isOwn, Graph varied, Weighting weighting)
    {
        Solution solution;
        try
        {
            solution = (isOwn ? solve : WeightedSolve.Of(varied, solve.Problem.Structure, weighting, options)).Solution;
        }
        catch (InputException)
        {
            return new Variation(value, null);
        }

        return new Variation(value, solution, isOwn)
        {
            Odometry = Sizes(loops: false),
            Loops = Sizes(loops: true),
            Distance = isOwn ? 0 : Minima.Distance(solution.Estimate, solve.Solution.Estimate),
        };

        PoseErrors Sizes(bool loops) => ResidualSizes.Of(
            graph.Relative,
            solution.Estimate.Poses,
            graph.EdgesOf(loops));
    }
}
