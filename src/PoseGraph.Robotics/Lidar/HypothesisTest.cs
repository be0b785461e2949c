using PoseGraph.Geometry;

namespace PoseGraph.Robotics.Lidar;

/// <summary>What became of a scan.</summary>
internal enum FixStatus
{
    /// <summary>The beacons were identified by their mutual distances.</summary>
    Found,

    /// <summary>The beacons were near where they were expected.</summary>
    Tracked,

    /// <summary>No fix: too few objects look like a beacon.</summary>
    TooFew,

    /// <summary>No fix: the objects do not lie as the beacons do, or no better than stray objects would.</summary>
    PoorFit,

    /// <summary>No fix: several poses explain the scan.</summary>
    Ambiguous,
}

/// <summary>
/// Picks the reading of a scan that is beyond doubt, if there is one. Each is weighed by Bayes' rule against the others
/// and against the chance that all objects are strays, so a crowded scan needs more beacons or a closer fit.
/// </summary>
internal sealed class HypothesisTest(Beacon[] beacons, LocalizerOptions options)
{
    /// <summary>How many times likelier than all other explanations together a fix must be.</summary>
    private const double LeastOdds = 50;

    /// <summary>The chance that the beams pass through the place of a beacon, as when it has been taken away.</summary>
    private const double MissingChance = 0.02;

    /// <summary>The chance that a prediction is worthless, as when the robot has been picked up.</summary>
    private const double KidnapChance = 1e-3;

    /// <summary>
    /// The noise of a centre is not known: the tolerance halved once, twice and so on are equally likely.
    /// </summary>
    private const int NoiseLevels = 5;

    /// <summary>The density of a pose of which nothing is known.</summary>
    private readonly double anywhere =
        (options.Area ?? Area.Around(beacons).Grown(new(0.5, 0.5))).Size is var size
            ? 1 / (Math.Tau * size.X * size.Y)
            : 0;

    private readonly bool[] isMatched = new bool[beacons.Length];

    /// <summary>The winner, or why there is none.</summary>
    public (Hypothesis? Winner, FixStatus Failure) Judge(
        List<Hypothesis> hypotheses, LidarScan scan, Candidate[] objects, Belief? predicted)
    {
        if (hypotheses.Count == 0)
        {
            return (null, objects.Length < 3 ? FixStatus.TooFew : FixStatus.PoorFit);
        }

        double[] odds =
            [.. hypotheses.Select(hypothesis => LogOdds(hypothesis, scan, objects) + LogPrior(hypothesis, predicted))];
        double most = odds.Max();
        Hypothesis best = hypotheses[Array.IndexOf(odds, most)];

        // With no prediction, a wrong fix costs far more than a missed one. So each stray raises the bar, and doubly
        // for three beacons, whose triangle strays form most easily.
        double penalty = predicted is null ? 1 + objects.Length - best.Matches.Length : 1;
        double chance = Math.Exp(-most) * (best.Matches.Length == 3 ? penalty * penalty : penalty);
        double alternatives =
            hypotheses.Select((other, index) => Agree(best, other) ? 0 : Math.Exp(odds[index] - most)).Sum();
        double oddsAgainst = options.TakesAnyOfEquals ? chance : chance + alternatives;
        FixStatus failure = alternatives > chance ? FixStatus.Ambiguous : FixStatus.PoorFit;
        return (LeastOdds * oddsAgainst <= 1 ? best : null, failure);
    }

    private bool Agree(Hypothesis best, Hypothesis other) =>
        Array.TrueForAll(best.Matches, match => match.Residual(other.Fit.Pose).Length <= 3 * options.Tolerance);

    private double LogPrior(Hypothesis hypothesis, Belief? predicted)
    {
        if (predicted is not { } prior)
        {
            return Math.Log(anywhere);
        }

        double sigma = options.AssumedSigma;
        Matrix3 spread = prior.Covariance + sigma * sigma * hypothesis.Fit.Covariance;
        Point3 gap = hypothesis.Fit.Pose.Minus(prior.Pose);
        double density =
            Math.Exp(-gap.Dot(spread.Inverse() * gap) / 2) / Math.Sqrt(Math.Pow(Math.Tau, 3) * spread.Determinant);
        return Math.Log(density + KidnapChance * anywhere);
    }

    /// <summary>The likelihood of the matched objects as beacons, summed over poses, over that as strays.</summary>
    private double LogOdds(Hypothesis hypothesis, LidarScan scan, Candidate[] objects)
    {
        (Match[] matches, Belief fit, double cost) = hypothesis;
        double reach = matches.Max(match => match.Seen.Length) + options.Tolerance;
        double floor = scan.Count * Math.Abs(scan.AngleStep) * reach * reach / 2;
        int crowd = objects.Count(seen => seen.Centre.Length <= reach);
        int freedom = 2 * matches.Length - 3;
        double odds = Math.Log(fit.Covariance.Determinant) / 2 - freedom * Math.Log(Math.Tau) / 2;
        for (int taken = 0; taken < matches.Length; taken++)
        {
            // Each stray less is likelier: s of them have the prior 1 / ((s + 1)(s + 2)), anywhere on the floor in
            // view.
            int strays = crowd - taken;
            odds += Math.Log(floor / strays * (strays + 2) / strays);
        }

        Array.Clear(isMatched);
        foreach (Match match in matches)
        {
            isMatched[match.Beacon] = true;
        }

        Point2 heading = Point2.FromPolar(1, fit.Pose.Theta);
        for (int beacon = 0; beacon < beacons.Length; beacon++)
        {
            Point2 expected = (beacons[beacon].Centre - fit.Pose.Position).UnrotatedBy(heading);
            bool isMissing = !isMatched[beacon] && expected.Length <= Math.Min(options.MaxRange, 2 * reach)
                && scan.SeesThrough(expected, beacons[beacon].Radius);
            odds += isMissing ? Math.Log(MissingChance) : 0;
        }

        Span<double> levels = stackalloc double[NoiseLevels];
        double top = double.NegativeInfinity;
        double sum = 0;
        for (int level = 0; level < NoiseLevels; level++)
        {
            double sigma = Math.ScaleB(options.Tolerance, -level - 1);
            levels[level] = -freedom * Math.Log(sigma) - cost / (2 * sigma * sigma);
            top = Math.Max(top, levels[level]);
        }

        foreach (double level in levels)
        {
            sum += Math.Exp(level - top);
        }

        return odds + top + Math.Log(sum / NoiseLevels);
    }
}
