using PoseGraph.Geometry;
using PoseGraph.Workflows.Evaluation;

namespace PoseGraph.Robotics.Slam;

/// <summary>
/// A result's errors, each after its own rigid alignment. A part is null where there is no truth for it.
/// </summary>
/// <param name="Path">The errors of the estimated path.</param>
/// <param name="Odometry">The errors of dead reckoning.</param>
/// <param name="Map">The distance of each landmark from its true place.</param>
/// <param name="ToTruth">Takes the result's frame to the truth's: the path's alignment, else the map's.</param>
internal sealed record SlamScore(Comparison? Path, Comparison? Odometry, ErrorSeries? Map, Pose2? ToTruth)
{
    /// <summary>
    /// The share of the poses whose 95% ellipse holds the true position. Ellipses are relative to the first pose, so
    /// the truth is laid on that pose and not aligned.
    /// </summary>
    public double? Covered { get; init; }

    /// <summary>
    /// Without identities, a landmark is set against the nearest true one once the paths are aligned.
    /// </summary>
    public static SlamScore Of(
        SlamResult result, SlamTruth truth, Association association, string truthName = "the truth")
    {
        Comparison? path = Compare(result.Poses);
        (Point2 Found, Point2 True)[] pairs =
        [
            .. from landmark in result.Landmarks
               let place = TruePlace(landmark)
               where place is not null
               select (landmark.Position, place.Value),
        ];
        Similarity? fit = pairs.Length < 2
            ? null
            : Similarity.Fit(pairs.Select(pair => pair.Found), pairs.Select(pair => pair.True), Alignment.Rigid);
        return new SlamScore(
            path,
            Compare(result.Odometry),
            fit is { } change
                ? new ErrorSeries([.. pairs.Select(pair => (change.Apply(pair.Found) - pair.True).Length)])
                : null,
            (path?.Change ?? fit)?.Motion.Flatten())
        {
            Covered = truth.Path is { } real ? CoverageOf(result, real) : null,
        };

        Point2? TruePlace(MappedLandmark landmark) => truth.Landmarks switch
        {
            { } known when association == Association.Known =>
                known.TryGetValue(landmark.Id, out Point2 place) ? place : null,
            { Count: > 0 } known when path is not null => Nearest(known.Values, path.Change.Apply(landmark.Position)),
            _ => null,
        };

        Comparison? Compare(Pose2[] poses) => truth.Path is null
            ? null
            : Scoring.Compare(
                new Trajectory(PoseList.Of(poses), Times: result.Times), truth.Path, Alignment.Rigid, truthName);
    }

    private static double? CoverageOf(SlamResult result, Trajectory truth)
    {
        double[] known = truth.Times!;
        double slack = Clock.Period(known);
        int[] steps =
        [
            .. Enumerable.Range(0, result.Times.Length)
                .Where(step => result.Times[step] >= known[0] - slack && result.Times[step] <= known[^1] + slack),
        ];

        // A truth of positions alone cannot be laid on a pose.
        if (steps.Length < 2 || truth.Poses.Planar.ToArray().All(pose => pose.Theta == 0))
        {
            return null;
        }

        Pose2 frame = result.Poses[steps[0]] * Scoring.PoseAt(truth, result.Times[steps[0]]).Inverse();
        return steps.Skip(1).Average(step =>
            new Gaussian2(result.Poses[step].Position, Symmetric2.PositionBlock(result.Covariances[step]))
                .Covers(frame.ToWorld(Scoring.PoseAt(truth, result.Times[step]).Position)) ? 1 : 0);
    }

    private static Point2 Nearest(IEnumerable<Point2> points, Point2 target) =>
        points.MinBy(point => (point - target).LengthSquared);
}
