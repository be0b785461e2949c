using PoseGraph.Analysis;
using PoseGraph.Geometry;
using PoseGraph.Linear.Threading;
using PoseGraph.Model;
using PoseGraph.Search;
using PoseGraph.Solving;

namespace PoseGraph.Robotics.Slam;

/// <summary>
/// Improves a filter's result with the optimizer, which lets later sightings correct earlier poses. Each round weighs
/// the sightings by <see cref="Misfit"/> and linearizes their ranges and bearings where the last round ended.
/// </summary>
internal static class Smoother
{
    private const int MostRounds = 8;

    /// <summary>The rounds end when no pose moves by this share of the noise of a range.</summary>
    private const double Settled = 0.02;

    /// <summary>
    /// The first round's gate is this many times wider. It pulls in stretches where the filter was off, whose good
    /// sightings the usual gate would take for false.
    /// </summary>
    private const double FirstLeniency = 70;

    public static SlamResult Smooth(SlamResult filtered, int? threads)
    {
        if (filtered.Used == 0 || filtered.Poses.Length < 2)
        {
            return filtered;
        }

        SlamResult result = filtered;
        ProblemStructure? structure = null;
        for (int round = 1; ; round++)
        {
            SlamGraph measurements =
                result.Measurements.LinearizedAt(result.Poses, result.Landmarks, round == 1 ? FirstLeniency : 1);
            Graph graph = measurements.Build("the log", result.Poses, result.Landmarks);
            structure ??= new ProblemStructure(graph, Team.Size(threads));
            Solution solution =
                Optimizer.Solve(graph, new SolverOptions { Start = graph.Vertices, Threads = threads }, structure);
            Pose2[] poses = solution.Estimate.Poses.Planar.ToArray();
            double moved = poses.Zip(result.Poses, (now, before) => (now.Position - before.Position).Length).Max();
            result = result with
            {
                Poses = poses,
                Landmarks =
                [
                    .. result.Landmarks.Zip(
                        solution.Estimate.LandmarksFromAbove(),
                        (landmark, position) => landmark with { Position = position }),
                ],
                Measurements = measurements,
                Outliers = measurements.Distrusted,
                Converged = solution.Converged,
            };
            if (round == MostRounds || (round > 1 && moved < Settled * measurements.Noise.Range))
            {
                return Marginals.Of(graph, solution.Estimate, threads) is { } marginals
                    ? WithCovariances(result, marginals)
                    : result;
            }
        }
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
