using PoseGraph.Geometry;
using PoseGraph.Model;
using PoseGraph.Model.Factors;
using PoseGraph.Robust;
using PoseGraph.Search;
using PoseGraph.Solving;

namespace PoseGraph.Workflows.Checking;

/// <summary>Compares the weights with the residuals. Fair weights give a cost of about 1 for each check.</summary>
/// <param name="problem">It lacks the rejected edges.</param>
/// <param name="solution">It is that problem's.</param>
internal sealed class WeightChecks(Problem problem, Solution solution)
{
    /// <summary>Variances this many times off are worth a word.</summary>
    private const double Tolerable = 10;

    private readonly Graph graph = problem.Graph;

    /// <summary>This is residuals less unknowns.</summary>
    private readonly long checks =
        problem.Graph.EdgeSets.Sum(edges => (long)edges.Count * edges.ResidualSize) - problem.Structure.Layout.Size;

    private double Scale => solution.Cost / checks;

    /// <summary>Exact measurements fit any weights.</summary>
    private bool IsTelling =>
        checks > 0 && Residuals.Of(graph.Relative, graph.Frame, solution.Estimate).Any(miss => Math.Abs(miss) > 1e-5);

    /// <summary>Gives the optimum to a few digits, from one start.</summary>
    public static double QuickCost(Graph graph, SolverOptions options) =>
        Optimizer.Solve(graph, options with { Init = StartKind.Chordal, MaxIterations = 50, Tolerance = 1e-7 }).Cost;

    /// <summary>Tests whether the matrices are far off as they stand, and about right once inverted.</summary>
    public Finding? Covariances(SolverOptions options)
    {
        if (!IsTelling
            || Math.Abs(Math.Log(Scale)) < Math.Log(Tolerable)
            || !Array.TrueForAll(graph.EdgeSets, IsInvertible))
        {
            return null;
        }

        double cost =
            QuickCost(Inverted(graph), options with { Start = graph.LandmarkCount > 0 ? solution.Estimate : null });
        double miss = Math.Abs(Math.Log(cost / checks));
        return miss > Math.Log(100) || miss > Math.Abs(Math.Log(Scale)) - Math.Log(30) ? null : new Finding(
            FindingKind.CovarianceForInformation,
            Severity.Error,
            $"the matrices look like covariances, not information: the optimum should be near {checks}, and is "
                + $"{solution.Cost:G3} as they stand but {cost:G3} with their inverses",
            "write the inverse of each covariance")
        {
            Lines = graph.Relative.Lines[..Math.Min(1, graph.Relative.Count)],
            Correction = Inverted,
        };
    }

    /// <summary>Tests the level of weights that someone chose, not of the identity that stands in for none.</summary>
    public Finding? Level()
    {
        string evidence = $"the optimum is {solution.Cost:G4}, where fair weights would give about {checks}";
        return !IsTelling ? null
            : Scale > Tolerable ? new Finding(
                FindingKind.TightWeights,
                Severity.Warning,
                $"the errors are {Math.Sqrt(Scale):G3} times what the weights claim: {evidence}",
                $"divide the weights by {Scale:G3} before you trust a covariance, or estimate them")
            : Scale < 1 / Tolerable && checks >= Tolerable ? new Finding(
                FindingKind.LooseWeights,
                Scale < 1e-3 ? Severity.Warning : Severity.Note,
                $"the errors are only 1/{Math.Sqrt(1 / Scale):G3} of what the weights claim: {evidence}",
                $"the map is not affected, but multiply the weights by {1 / Scale:G3} before you trust a covariance")
            : null;
    }

    public static Finding? Balance(Screening screening) => screening.RotationFactor is var factor and not 1
        ? new Finding(
            FindingKind.UnbalancedWeights,
            Severity.Note,
            $"the loops close far better with about {Math.Max(factor, 1 / factor):G4} times "
                + $"{(factor > 1 ? "more" : "less")} weight on rotations against translations",
            "estimate the weights from the residuals")
        : null;

    private static bool IsInvertible(EdgeSet edges) => Enumerable.Range(0, edges.Count)
        .All(edge => UpperTriangle.IsClearlyPositiveDefinite(edges.ResidualSize, edges.InformationOf(edge)));

    private static Graph Inverted(Graph graph) =>
        graph with { Relative = Inverted(graph.Relative), OtherEdges = Array.ConvertAll(graph.OtherEdges, Inverted) };

    /// <summary>Bearings and ranges come with standard deviations, which nobody mistakes.</summary>
    private static EdgeSet Inverted(EdgeSet edges)
    {
        double[] inverses = [.. edges.Information];
        for (int edge = 0; edge < edges.Count && edges.Kind != PlanarSightingKind.BearingRange; edge++)
        {
            if (UpperTriangle.IsPositiveDefinite(edges.ResidualSize, edges.InformationOf(edge)))
            {
                InformationMatrix.Invert(
                    edges.ResidualSize, inverses.AsSpan(edge * edges.InformationSize, edges.InformationSize));
            }
        }

        return edges with { Information = inverses };
    }
}
