using PoseGraph.Geometry;
using PoseGraph.Mapping.Matching;
using PoseGraph.Recordings;

namespace PoseGraph.Mapping.Tracking;

/// <summary>
/// Follows the robot by matching each scan with a map of the latest keyframes. Poses in here are relative to the
/// newest keyframe.
/// </summary>
/// <param name="cell">The map's unit of length.</param>
internal sealed class Tracker(double cell)
{
    /// <summary>A scan is kept once the robot has gone so many cells, or turned so many radians.</summary>
    private const double KeyCells = 4, KeyTurn = 0.3;

    /// <summary>It is also kept if less than this share of it is on the map.</summary>
    private const double KeyOverlap = 0.6;

    private const int MapKeyframes = 16;

    /// <summary>A scan with fewer points or a lower fit than these is lost.</summary>
    private const double FewestPoints = 10, LeastFit = 0.15;

    /// <summary>A fit below this share of the usual one sets off a wide search.</summary>
    private const double SuspectFit = 0.7;

    /// <summary>Odometry jerks if its motion differs from the last by a cell, or by this many radians.</summary>
    private const double JerkTurn = 0.08;

    /// <summary>After so many periods without a scan, a long motion is no jerk.</summary>
    private const double GapPeriods = 2.5;

    /// <summary>The lead in fit by which going on as before must then beat the odometry.</summary>
    private const double CoastingLead = 0.05;

    /// <summary>The reach of that search in cells and in radians. No robot goes farther between two scans.</summary>
    private const double LeapCells = 10, LeapTurn = 0.8;

    private readonly List<TrackedScan> scans = [];
    private readonly List<Keyframe> keyframes = [];
    private readonly SurfaceMap map = new(cell);
    private readonly ScoreGrid grid = new(cell);
    private readonly ScanMatcher matcher = new();
    private readonly OdometryModel odometry = new(cell);
    private Pose2? keyframeOdometry;
    private Pose2? lastOdometry;
    private Pose2 lastPose;
    private Pose2 lastMotion;
    private double usualFit = 0.7;
    private int firstInMap;
    private bool gridIsCurrent;

    /// <summary>The covariance of a motion of which only the scans can tell.</summary>
    private Matrix3 Unmeasured => Covariances.Diagonal(9 * cell * cell, 9 * cell * cell, 0.1);

    /// <summary>The covariance of a motion of which nothing tells.</summary>
    private Matrix3 Unknown => Covariances.Diagonal(2500 * cell * cell, 2500 * cell * cell, 1);

    public static Track Follow(IEnumerable<RecordedScan> recording, double cell, Action<int> onScan)
    {
        var tracker = new Tracker(cell);
        foreach (RecordedScan scan in recording)
        {
            onScan(tracker.scans.Count);
            tracker.Add(scan);
        }

        return new Track([.. tracker.scans], [.. tracker.keyframes], cell);
    }

    private static Pose2? Between(Pose2? from, Pose2? to) => to is null ? null : from?.Between(to.Value);

    private static Match Better(in Match first, in Match second, double lead) =>
        second.Fit > first.Fit + lead ? second : first;

    private void Add(RecordedScan recorded)
    {
        PointCloud cloud = PointCloud.Of(recorded.Scan, cell);
        if (keyframes.Count == 0)
        {
            Pose2 origin = recorded.Odometry ?? Pose2.Identity;
            Keep(new Keyframe(0, recorded, cloud, origin, default));
            scans.Add(new TrackedScan(recorded.Scan.Time, origin, 1, IsLost: false));
            lastOdometry = recorded.Odometry;
            return;
        }

        (Match match, Matrix3 priorCovariance) = Locate(cloud, recorded);
        Pose2 pose = keyframes[^1].Pose * match.Pose;
        lastMotion = lastPose.Between(match.Pose);
        lastPose = match.Pose;
        lastOdometry = recorded.Odometry;
        usualFit += 0.2 * (Math.Max(match.Fit, 2 * LeastFit) - usualFit);
        if (IsNewView(match, cloud))
        {
            if (Between(keyframeOdometry, recorded.Odometry) is { } counted)
            {
                odometry.Learn(counted, match);
            }

            var step = new UncertainPose(match.Pose, (match.Information + priorCovariance.Inverse()).Inverse());
            Keep(new Keyframe(scans.Count, recorded, cloud, pose, step));
        }

        scans.Add(new TrackedScan(recorded.Scan.Time, pose, match.Fit, IsLost: match.Fit == 0));
    }

    /// <summary>
    /// Matches a scan, and says what was known without it. A lost scan gets the prediction, and no fit.
    /// </summary>
    private (Match Match, Matrix3 PriorCovariance) Locate(PointCloud cloud, RecordedScan recorded)
    {
        Pose2 motion = Between(lastOdometry, recorded.Odometry) ?? lastMotion;
        Pose2 start = lastPose * motion;
        UncertainPose prior = Between(keyframeOdometry, recorded.Odometry) is { } counted
            ? odometry.Predict(counted)
            : new UncertainPose(start, Unmeasured);
        if (cloud.Points.Length < FewestPoints)
        {
            return (new Match(start, default, 0, 0), prior.Covariance);
        }

        // Odometry that jerks may have stalled, slipped or been reset, while the robot went on as before.
        Pose2 coasted = lastPose * lastMotion;
        Pose2 jerk = lastMotion.Between(motion);
        double periods = PeriodsUntil(recorded.Scan.Time);
        bool isGap = periods > GapPeriods && motion.Position.Length < periods * LeapCells * cell / 2;
        bool isJerky = !isGap && (jerk.Position.Length > cell || Math.Abs(jerk.Theta) > JerkTurn);
        Match predicted = matcher.Align(map, cloud, start, prior);
        Match best = isJerky ? Better(predicted, AlignFreely(cloud, coasted), CoastingLead) : predicted;
        best = Recover(cloud, start, best);
        best = isJerky ? Recover(cloud, coasted, best) : best;
        if (best == predicted && best.Fit >= LeastFit)
        {
            return (best, prior.Covariance);
        }

        // The odometry is not believed again until the next keyframe.
        keyframeOdometry = null;
        if (isJerky && jerk.Position.Length > LeapCells * cell && best.Fit < SuspectFit * usualFit)
        {
            // After a leap that no scan bears out, the robot may have been carried off.
            return (new Match(lastPose, default, 0, 0), Unknown);
        }

        return best.Fit >= LeastFit
            ? (best, Unmeasured)
            : (new Match(start, default, 0, 0), isJerky || isGap ? prior.Covariance + Unmeasured : prior.Covariance);
    }

    /// <summary>The time since the last scan, over the mean time between scans so far.</summary>
    private double PeriodsUntil(double time) => (time - scans[^1].Time) * scans.Count / (time - scans[0].Time);

    private Match AlignFreely(PointCloud cloud, Pose2 start) =>
        matcher.Align(map, cloud, start, new UncertainPose(start, Unmeasured));

    private bool IsNewView(in Match match, PointCloud cloud)
    {
        bool mayRefresh = match.Fit == 0 ? cloud.Points.Length >= FewestPoints : scans.Count - keyframes[^1].Index > 2;
        return match.Pose.Position.Length > KeyCells * cell
            || Math.Abs(match.Pose.Theta) > KeyTurn
            || (match.Overlap < KeyOverlap && mayRefresh);
    }

    /// <summary>Searches widely if a match is suspect, and gives what that finds if it is clearly better.</summary>
    private Match Recover(PointCloud cloud, Pose2 centre, in Match match)
    {
        if (match.Fit >= SuspectFit * usualFit)
        {
            return match;
        }

        if (!gridIsCurrent)
        {
            grid.Draw([.. LatestViews()]);
            gridIsCurrent = true;
        }

        var window = new SearchWindow(centre, LeapCells * cell * new Point2(1, 1), LeapTurn);
        return new CorrelativeSearch(grid, cloud, window).Best(match.Fit) is { } peak
            ? Better(match, AlignFreely(cloud, peak.Pose), 0.1 + 0.2 * match.Fit)
            : match;
    }

    private void Keep(Keyframe keyframe)
    {
        firstInMap =
            keyframe.IsCutOff(cell) ? keyframes.Count : Math.Max(firstInMap, keyframes.Count + 1 - MapKeyframes);
        keyframes.Add(keyframe);
        keyframeOdometry = keyframe.Recorded.Odometry;
        lastPose = Pose2.Identity;
        gridIsCurrent = false;
        map.Clear();
        foreach ((PointCloud cloud, Pose2 pose) in LatestViews())
        {
            map.Add(cloud, pose);
        }
    }

    private IEnumerable<(PointCloud Cloud, Pose2 Pose)> LatestViews() =>
        keyframes.Skip(firstInMap).Select(kept => (kept.Cloud, keyframes[^1].Pose.Between(kept.Pose)));
}
