using PoseGraph.Analysis;
using PoseGraph.Geometry;
using PoseGraph.Model;
using PoseGraph.Search;
using PoseGraph.Solving;

namespace PoseGraph.Robotics.Slam;

/// <summary>Improves a filter's result with the optimizer, which lets later sightings correct earlier poses.</summary>
internal static class Smoother
{
    /// <summary>A sighting counts as distrusted when the kernel leaves it less than this share of its weight.</summary>
    private const double LeastTrust = 0.25;

    /// <summary>
    /// The w of the kernel wc / (w + c) in each round. The wide one first pulls in stretches where the filter was off,
    /// whose good sightings the narrow one alone would take for false.
    /// </summary>
    private static ReadOnlySpan<double> Widths => [1000, Misfit.UsualGate];

    public static SlamResult Smooth(SlamResult filtered, int? threads)
    {
        if (filtered.ToGraph("the log") is not { OtherEdges: [EdgeSet sightings], Relative.Count: > 0 } graph)
        {
            return filtered;
        }

        (Estimate estimate, bool converged) = (graph.Vertices, true);
        foreach (double width in Widths)
        {
            Graph robust = graph with
            {
                OtherEdges = [sightings with { Losses = [.. sightings.From.Select(_ => new Loss(LossKind.Switch, width))] }],
            };
            Solution solution = Optimizer.Solve(robust, new SolverOptions { Start = estimate, Threads = threads });
            (estimate, converged) = (solution.Estimate, solution.Converged);
        }

        // With the kernel's slopes as plain weights, the saved graph has its minimum at this estimate.
        double[] weights = Array.ConvertAll(
            Residuals.Squares(sightings, graph.Frame, estimate),
            square => Math.Pow(Widths[^1] / (Widths[^1] + square), 2));
        SlamResult smoothed = filtered with
        {
            Poses = estimate.Poses.Planar.ToArray(),
            Landmarks =
            [
                .. filtered.Landmarks.Zip(
                    estimate.LandmarksFromAbove(), (landmark, position) => landmark with { Position = position }),
            ],
            Measurements = filtered.Measurements with { Weights = weights },
            Outliers = weights.Count(weight => weight < LeastTrust),
            Converged = converged,
        };
        return Marginals.Of(smoothed.ToGraph(graph.Name), estimate, threads) is { } marginals
            ? WithCovariances(smoothed, marginals)
            : smoothed;
    }

    private static SlamResult WithCovariances(SlamResult result, Marginals marginals) => result with
    {
        Covariances = [.. result.Poses.Select((_, pose) => Covariances.FromTriangle(marginals.OfPose(pose)))],
        Landmarks =
        [
            .. result.Landmarks.Select((landmark, index) =>
                landmark with { Covariance = Symmetric2.FromTriangle(marginals.OfLandmark(index)) }),
        ],
    };
}
