using PoseGraph.Geometry;
using PoseGraph.Robotics.Wheels;

namespace PoseGraph.Robotics.Lidar;

/// <summary>What is known after one scan.</summary>
/// <param name="Status">Whether there is a fix.</param>
/// <param name="Belief">The lidar's pose. Without a fix it is the wheels' prediction, or null.</param>
/// <param name="Matches">The beacons of the fix.</param>
/// <param name="Objects">All that looked like a beacon.</param>
/// <param name="Motion">The move of the lidar since the scan before, by the wheels.</param>
internal sealed record ScanResult(
    FixStatus Status, Belief? Belief, Match[] Matches, Candidate[] Objects, Motion? Motion)
{
    public bool HasFix => Matches.Length > 0;

    /// <summary>Whether the fix contradicts the wheels.</summary>
    public bool HasSlipped { get; init; }

    /// <summary>Σ‖R Pᵢ + T − Pᵢ*‖², in m².</summary>
    public double Cost => Matches.Sum(match => match.Residual(Belief!.Value.Pose).LengthSquared);
}

/// <summary>Follows a lidar among beacons, a scan at a time.</summary>
internal sealed class Localizer(Beacon[] beacons, LocalizerOptions options)
{
    /// <summary>The χ² that 99.9% of errors in a pose stay below.</summary>
    private const double PoseGate = 16.3;

    /// <summary>The χ² that 99% of errors in a point stay below.</summary>
    private const double PointGate = 9.2;

    /// <summary>
    /// The standard deviation of a start pose, and of the move between scans without wheels, in m and rad.
    /// </summary>
    public const double Rough = 0.15;

    private readonly BeaconDetector detector = new(beacons, options);
    private readonly BeaconSearch search = new(beacons, options);
    private readonly HypothesisTest test = new(beacons, options);
    private readonly double sigma = options.AssumedSigma;
    private Belief? belief = options.Start is { } start ? new Belief(start, Matrix3.Diagonal(Rough * Rough)) : null;

    /// <summary>
    /// The move expected without wheels: that between the last two fixes, fading while there is none.
    /// </summary>
    private Pose2 lastMove;
    private bool hadFix;

    /// <param name="scan">The next one.</param>
    /// <param name="wheels">The lidar's move since the last one, if it was measured.</param>
    public ScanResult Locate(LidarScan scan, Motion? wheels = null)
    {
        Belief? before = options.Tracks ? belief : null;
        Belief? predicted = before?.After(wheels ?? new Motion(lastMove, Matrix3.Diagonal(Rough * Rough)));
        Candidate[] objects = detector.Find(scan);
        List<Match> possible = predicted is { } expected ? search.InWindows(objects, expected) : [];
        (Hypothesis? winner, FixStatus status) = Identify(scan, objects, possible, predicted);
        Match[] matches = winner?.Matches ?? [];
        belief = winner is null ? predicted : winner.Fit with { Covariance = sigma * sigma * winner.Fit.Covariance };
        Motion? measured = wheels;
        if (wheels is { } motion && before is { } last)
        {
            if (winner is not null)
            {
                wheels = AllowingSlip(motion, last, belief!.Value);
                belief = BeaconFit.Solve(matches, winner.Fit.Pose, sigma, last.After(wheels.Value)).Belief;
            }
            else if (possible is [Match only]
                && BeaconFit.Solve([only], predicted!.Value.Pose, sigma, predicted) is (Belief fused, <= PointGate))
            {
                belief = fused;
                matches = [only];
                status = FixStatus.Tracked;
            }
        }

        Pose2? move = hadFix && winner is not null ? before?.Pose.Between(winner.Fit.Pose) : null;
        lastMove = move?.Position.Length <= options.Window
            ? move.Value
            : new Pose2(0.5 * lastMove.Position, lastMove.Theta / 2);
        hadFix = winner is not null;
        return new ScanResult(status, hadFix || wheels is not null ? belief : null, matches, objects, wheels)
        {
            HasSlipped = wheels != measured,
        };
    }

    /// <summary>
    /// Wheels that a sure fix contradicts have slipped, so their error is taken to be as large as it looks.
    /// </summary>
    private static Motion AllowingSlip(Motion motion, Belief before, Belief fix)
    {
        Belief predicted = before.After(motion);
        Point3 gap = fix.Pose.Minus(predicted.Pose);
        return gap.Dot((predicted.Covariance + fix.Covariance).Inverse() * gap) <= PoseGate
            ? motion
            : motion with { Covariance = motion.Covariance + Matrix3.Diagonal(gap.LengthSquared) };
    }

    /// <summary>Two beacons in their windows stand only if the search of the whole table finds no better.</summary>
    private (Hypothesis?, FixStatus) Identify(
        LidarScan scan, Candidate[] objects, List<Match> possible, Belief? predicted)
    {
        Hypothesis? tracked = test.Judge(search.Among(possible, objects), scan, objects, predicted).Winner;
        if (tracked is { Matches.Length: > 2 })
        {
            return (tracked, FixStatus.Tracked);
        }

        // A stale prediction must not outvote a clear scan, but it can tell the halves of a symmetric table apart.
        List<Hypothesis> readings = search.Anywhere(objects);
        (Hypothesis? found, FixStatus failure) = test.Judge(readings, scan, objects, predicted: null);
        found ??= predicted is null ? null : test.Judge(readings, scan, objects, predicted).Winner;
        return found is not null ? (found, FixStatus.Found) : (tracked, tracked is null ? failure : FixStatus.Tracked);
    }
}
