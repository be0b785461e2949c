using MathNet.Numerics.Statistics;

namespace PoseGraph.Robotics.Slam;

/// <summary>Estimates a path and a map of landmarks from odometry and sightings.</summary>
internal static class LandmarkSlam
{
    /// <param name="log">It has at least one odometry reading.</param>
    /// <param name="options">The method and what it assumes.</param>
    /// <param name="progress">Is told the share done, from 0 to 1.</param>
    public static SlamResult Run(LandmarkLog log, SlamOptions options, Action<double>? progress = null)
    {
        var logged = Timeline.Of(log, options.MaxRange);
        (Timeline timeline, SensorModel model) = Prepare(logged, options);
        Step[] steps = timeline.Steps(model);
        SlamNoise noise = model.EffectiveNoise;
        bool hasParticles = options.Method == SlamMethod.Fastslam;
        var kalman = FilterRun.OfKalmanFilter(steps, noise, options, hasParticles ? null : progress);
        FilterRun run = hasParticles ? FastSlam.Run(steps, kalman, noise, options, progress) : kalman;
        var filtered = new SlamResult
        {
            Times = timeline.Times,
            Poses = run.Poses,
            Covariances = run.Covariances,
            Odometry = timeline.DeadReckon(options.Start),
            Landmarks = [.. run.Landmarks.OrderBy(landmark => landmark.Id)],
            Measurements = new SlamGraph(steps, run.Links, noise),
            Used = run.Links.Length,
            Rejected = logged.SightingCount - run.Links.Length,
            Model = model,
            InnovationRatio = InnovationRatio(noise == model.Noise
                ? run.Distances
                : [.. EkfSlam.Residuals(steps, model.Noise).Select(each => each.Distance)]),
            Snapshots = run.Snapshots,
        };
        return Curvature.AllowedFor(
            options.Method == SlamMethod.Graph ? Smoother.Smooth(filtered, options.Threads) : filtered);
    }

    /// <summary>The sightings that are to be used, with their identities, and the model of the sensors.</summary>
    private static (Timeline Timeline, SensorModel Model) Prepare(Timeline logged, SlamOptions options)
    {
        if (options.Association == Association.Mahalanobis)
        {
            return DataAssociation.Identify(logged, options);
        }

        SensorModel model = SensorFit.Estimate(
            FirstSightings.Vetted(logged, options.Model), options.Model, options.Unknowns, options.Threads);
        return (FirstSightings.Vetted(logged, model), model);
    }

    /// <summary>The median is used because misread identities would decide a mean.</summary>
    private static double? InnovationRatio(double[] distances) =>
        distances.Length < SensorFit.LeastInnovations ? null : Math.Sqrt(distances.Median() / (2 * Math.Log(2)));
}
