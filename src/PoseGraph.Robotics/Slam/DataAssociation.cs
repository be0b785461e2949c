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
        SensorModel model = options.Model;
        if (options.Unknowns != Unknowns.None && timeline.SightingCount >= SensorFit.LeastInnovations)
        {
            model = StartingFactors.Select(factor => model with { Noise = model.Noise.Times(factor, options.Unknowns) })
                .MinBy(start => HypothesisTracker.Track(timeline.Head(Stages[0]), Cautious(start), prior).Cost)!;
            foreach (int count in Stages.TakeWhile((_, stage) => stage == 0 || Stages[stage] < timeline.SightingCount))
            {
                model = Fit(Match(timeline.Head(count)));
            }
        }

        Timeline identified = Match(timeline);
        return (identified, Fit(identified));

        SensorModel Fit(Timeline known) => SensorFit.Estimate(known, options.Model, options.Unknowns, options.Threads);

        Timeline Match(Timeline unknown)
        {
            (Timeline tracked, Point2[] map, _) = HypothesisTracker.Track(unknown, Cautious(model), prior);
            return Duplicates.Merge(tracked, map, Cautious(model), prior);
        }

        // The Gaussians are widened to hold the rare errors too, so that these are not taken for new landmarks.
        SensorModel Cautious(SensorModel fitted)
        {
            SlamNoise noise = fitted.Noise.Times(fitted.TailFactor, Unknowns.RangeNoise | Unknowns.BearingNoise);
            double leastSlip = options.Unknowns.HasFlag(Unknowns.Scale) ? LeastTurnSlip : 0;
            return fitted with { Noise = noise with { TurnSlip = Math.Max(noise.TurnSlip, leastSlip) } };
        }
    }
}
