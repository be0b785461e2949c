using PoseGraph.Geometry;

namespace PoseGraph.Robotics.Slam;

/// <summary>A sighting that was used, with the index of its step.</summary>
internal readonly record struct Link(int Pose, Sighting Sighting);

/// <summary>What a filter made of a timeline.</summary>
/// <param name="Poses">The estimate at each step.</param>
/// <param name="Covariances">The covariance of each pose over world x, y and θ.</param>
/// <param name="Links">The sightings that passed the gate.</param>
/// <param name="Landmarks">The landmarks in order of discovery.</param>
/// <param name="Snapshots">What the filter believed at some of the steps.</param>
internal sealed record FilterRun(
    Pose2[] Poses, Matrix3[] Covariances, Link[] Links, MappedLandmark[] Landmarks, Snapshot[] Snapshots)
{
    /// <summary>A replay needs no more snapshots than this.</summary>
    private const int MostSnapshots = 200;

    /// <summary>The squared Mahalanobis distance of each sighting of a known landmark, before the gate.</summary>
    public double[] Distances { get; init; } = [];

    /// <summary>Whether a step of so many is one of those that get a snapshot.</summary>
    public static bool TakesSnapshot(int step, int count) =>
        step % (1 + count / MostSnapshots) == 0 || step == count - 1;

    /// <summary>Runs the Kalman filter over sightings with identities.</summary>
    public static FilterRun OfKalmanFilter(Step[] steps, SlamNoise noise, SlamOptions options, Action<double>? progress)
    {
        var filter = new EkfSlam(options.Start, noise);
        var index = new LandmarkIndex();
        var history = new UncertaintyHistory();
        var poses = new Pose2[steps.Length];
        var covariances = new Matrix3[steps.Length];
        var links = new List<Link>();
        var distances = new List<double>();
        var snapshots = new List<Snapshot>();
        for (int step = 0; step < steps.Length; step++)
        {
            filter.Predict(steps[step].Motion);
            links.AddRange(steps[step].Sightings.Where(TryUse).Select(sighting => new Link(step, sighting)));
            poses[step] = filter.Pose;
            covariances[step] = filter.PoseCovariance;
            for (int landmark = 0; landmark < filter.Count; landmark++)
            {
                history.Record(landmark, steps[step].Time, filter.CovarianceOf(landmark));
            }

            if (TakesSnapshot(step, steps.Length))
            {
                var robot = new Gaussian2(filter.Pose.Position, Symmetric2.PositionBlock(filter.PoseCovariance));
                snapshots.Add(new Snapshot(steps[step].Time, robot, [.. Enumerable.Range(0, filter.Count).Select(At)]));
                progress?.Invoke((double)step / steps.Length);
            }
        }

        IEnumerable<MappedLandmark> map = links.Select(link => link.Sighting.Landmark).Distinct().Select(
            (id, landmark) => new MappedLandmark(id, At(landmark).Mean, At(landmark).Covariance, history.Of(landmark)));
        return new FilterRun(poses, covariances, [.. links], [.. map], [.. snapshots]) { Distances = [.. distances] };

        Gaussian2 At(int landmark) => new(filter.PositionOf(landmark), filter.CovarianceOf(landmark));

        bool TryUse(Sighting sighting)
        {
            int landmark = index.Of(sighting);
            if (landmark == filter.Count)
            {
                filter.Add(sighting);
                return true;
            }

            distances.Add(filter.ResidualOf(landmark, sighting).Distance);
            if (distances[^1] > options.Gate)
            {
                return false;
            }

            filter.Correct(landmark, sighting);
            return true;
        }
    }
}
