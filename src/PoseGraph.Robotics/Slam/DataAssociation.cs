using PoseGraph.Geometry;

namespace PoseGraph.Robotics.Slam;

/// <summary>
/// Finds the identities of sightings that have none. Good identities need a good sensor model and the other way round.
/// So the two are estimated in turn on ever more of the log, and the odometry is calibrated before long loops close.
/// </summary>
internal static class DataAssociation
{
    /// <summary>The numbers of sightings from which the model is estimated in turn.</summary>
    private static readonly int[] Stages = [150, 400, 1000, 2500];

    /// <summary>A stage's last identities have had no later sightings to decide them. This share is fitted.</summary>
    private const double SettledShare = 0.9;

    /// <summary>An unknown noise starts as whichever of these multiples of the usual one fits best.</summary>
    private static readonly double[] StartingFactors = [1, 3];

    /// <summary>
    /// While the scale of the odometry is in doubt, a turn is trusted no more than this, in rad/√rad.
    /// </summary>
    private const double LeastTurnSlip = 0.15;

    /// <summary>The sightings that could be identified, numbered from 1 in order of discovery, and the model.</summary>
    public static (Timeline Timeline, SensorModel Model) Identify(Timeline timeline, SlamOptions options)
    {
        var prior = new IdentityPrior(timeline);
        SensorModel[] models = [options.Model];
        if (options.Unknowns != Unknowns.None && timeline.SightingCount >= SensorFit.LeastInnovations)
        {
            models = Array.ConvertAll(StartingFactors, factor =>
                options.Model with { Noise = options.Noise.Times(factor, options.Unknowns) });
            foreach (int count in Stages.TakeWhile((_, stage) => stage == 0 || Stages[stage] < timeline.SightingCount))
            {
                (Timeline matched, SensorModel used) = Match(timeline.Head(count));
                SensorModel fitted = Fit(matched.Head((int)(SettledShare * matched.SightingCount)));
                models = HasGrown(used.Noise, fitted.Noise)
                    ? [fitted, used with { TailFactor = fitted.TailFactor }]
                    : [fitted];
            }
        }

        Timeline identified = Match(timeline).Timeline;
        return (identified, Fit(identified));

        SensorModel Fit(Timeline known) => SensorFit.Estimate(known, options.Model, options.Unknowns, options.Threads);

        // The identities are those under whichever of the models explains the sightings best.
        (Timeline Timeline, SensorModel Model) Match(Timeline unknown)
        {
            (SensorModel model, (Timeline tracked, Point2[] map, _)) = models
                .Select(model => (Model: model, Track: HypothesisTracker.Track(unknown, Cautious(model), prior)))
                .MinBy(trial => trial.Track.Cost);
            return (Duplicates.Merge(tracked, map, Cautious(model), prior), model);
        }

        // The Gaussians are widened to hold the rare errors too, so that these are not taken for new landmarks.
        SensorModel Cautious(SensorModel fitted)
        {
            SlamNoise noise = fitted.Noise.Times(fitted.TailFactor, Unknowns.RangeNoise | Unknowns.BearingNoise);
            double leastSlip = options.Unknowns.HasFlag(Unknowns.Scale) ? LeastTurnSlip : 0;
            return fitted with { Noise = noise with { TurnSlip = Math.Max(noise.TurnSlip, leastSlip) } };
        }
    }

    /// <summary>Wrong identities inflate a fitted noise, and that would cause more of them in the next stage.</summary>
    private static bool HasGrown(SlamNoise before, SlamNoise after) =>
        after.Speed > 2 * before.Speed || after.TurnRate > 2 * before.TurnRate
        || after.Range > 2 * before.Range || after.Bearing > 2 * before.Bearing;
}
