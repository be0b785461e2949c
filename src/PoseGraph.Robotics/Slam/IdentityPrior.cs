using MathNet.Numerics.Statistics;
using PoseGraph.Geometry;
using PoseGraph.Robotics.Wheels;

namespace PoseGraph.Robotics.Slam;

/// <summary>
/// How likely each identity is before a sighting is looked at. A new landmark may lie anywhere in the sensor's view.
/// Costs are twice the negative log likelihood, as in <see cref="Residual.Cost"/>.
/// </summary>
internal sealed class IdentityPrior
{
    /// <summary>How much likelier a sighting is of a given known landmark than of a new one.</summary>
    private const double OddsAgainstNew = 10;

    /// <summary>The sensor's view is surely as large as the ranges and bearings that this share stays within.</summary>
    private const double SureShare = 0.7;

    /// <summary>The standard deviations of a bump, as a share of the longest range and in radians.</summary>
    private const double BumpShare = 0.03, BumpTurn = 0.3;

    private readonly double sureRange;
    private readonly double sureBearing;

    public IdentityPrior(Timeline timeline)
    {
        Sighting[] all = [.. timeline.Sightings.SelectMany(seen => seen)];
        double ranges = all.Select(sighting => sighting.Range).Append(1).Max();
        double bearings = 2 * all.Select(sighting => Math.Abs(Angle.Wrap(sighting.Bearing))).Append(0.5).Max();
        sureRange = all.Select(sighting => sighting.Range).Quantile(SureShare);
        sureBearing = all.Select(sighting => Math.Abs(Angle.Wrap(sighting.Bearing))).Quantile(SureShare);
        FoundingCost = 2 * Math.Log(OddsAgainstNew * ranges * bearings / Math.Tau);
        double shift = BumpShare * ranges;
        Bump = new Motion(Pose2.Identity, Covariances.Diagonal(shift * shift, shift * shift, BumpTurn * BumpTurn));
    }

    /// <summary>A sudden move that odometry misses.</summary>
    public Motion Bump { get; }

    /// <summary>The cost of a landmark's first sighting.</summary>
    public double FoundingCost { get; }

    /// <summary>Whether a point in the robot's frame lies well within the sensor's view.</summary>
    public bool IsInView(Point2 point) => point.Length <= sureRange && Math.Abs(point.Direction) <= sureBearing;

    /// <summary>
    /// The cost of a whole log with identities. A landmark's chance goes with how often it has been seen, as in the
    /// Chinese restaurant process, so two landmarks that share their sightings cost more than one.
    /// </summary>
    public double CostOf(Timeline timeline, SensorModel model)
    {
        List<Residual> residuals = EkfSlam.Residuals(timeline.Steps(model), model.EffectiveNoise);
        return FoundingCost * (timeline.SightingCount - residuals.Count) + residuals
            .GroupBy(residual => residual.Landmark)
            .Sum(group => group.Select((residual, index) => residual.Cost - 2 * Math.Log(index + 1)).Sum());
    }
}
