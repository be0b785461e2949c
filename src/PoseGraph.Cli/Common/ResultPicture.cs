using PoseGraph.Analysis;
using PoseGraph.Model;
using PoseGraph.Plotting;
using PoseGraph.Plotting.Layers;
using PoseGraph.Solving;

namespace PoseGraph.Cli.Common;

/// <summary>The picture of a solved graph beside its odometry.</summary>
internal static class ResultPicture
{
    public static Figure Draw(
        OptimizeResult result, Marginals? drawn, Backdrop under, Func<Estimate, Layer>? map, double[]? times)
    {
        (Weighting weighting, _, Solution solution) = result.Solve;
        Graph graph = result.Solve.Graph;
        return new SolutionPicture(
            graph,
            result.Solve.Odometry,
            solution.Estimate,
            weighting.Gamma,
            weighting.CommonOmega(graph),
            result.OdometryCost,
            result.Cost)
        {
            Background = under.Under(result.Trajectory, graph.Name),
            Underlay = map,
            Rejected = [.. solution.Robust?.Mask.Excluded ?? []],
            LoopOmega = Weighting.TriangleOf(weighting.LoopOmega, graph),
            Converged = result.Converged,
            PoseEllipses = Ellipse.OfPoses(drawn),
            LandmarkEllipses = Ellipse.OfLandmarks(drawn),
            Times = times,
            Uncertainty = () => (result.Marginals, UncertaintyOptions.Caveat(result.Solve)),
        }.Draw();
    }
}
