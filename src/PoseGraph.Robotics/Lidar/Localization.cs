using PoseGraph.Geometry;
using PoseGraph.Model;
using PoseGraph.Robotics.Wheels;
using PoseGraph.Workflows.Evaluation;

namespace PoseGraph.Robotics.Lidar;

/// <summary>A whole log, localized.</summary>
/// <param name="Log">The scans.</param>
/// <param name="Beacons">The beacons, at their known places.</param>
/// <param name="Options">The options as they were used, with the lidar's measured traits.</param>
/// <param name="Results">One result for each scan.</param>
internal sealed record Localization(ScanLog Log, Beacon[] Beacons, LocalizerOptions Options, ScanResult[] Results)
{
    /// <summary>The share of a move by which it may be wrong, as a worn tyre or a late reading makes it.</summary>
    private const double MoveShare = 0.2;

    /// <summary>The part whose poses are reported, as seen from the lidar.</summary>
    public Pose2 Body { get; init; }

    /// <summary>The numbers of the scans that have a pose, from 0.</summary>
    public int[] Placed { get; } =
        [.. Enumerable.Range(0, Results.Length).Where(scan => Results[scan].Belief is not null)];

    public int FixCount => Results.Count(result => result.HasFix);

    public int SlipCount => Results.Count(result => result.HasSlipped);

    /// <summary>Labelled by time if the log has a clock, else by scan number.</summary>
    public Trajectory Path => new(
        PoseList.Of([.. Placed.Select(scan => BeliefAt(scan).Pose)]),
        Log.IsTimed ? null : [.. Placed.Select(scan => (ulong)scan)],
        Log.IsTimed ? [.. Placed.Select(scan => Log.Scans[scan].Time)] : null);

    /// <param name="log">The scans.</param>
    /// <param name="beacons">The beacons, of which there are at least three.</param>
    /// <param name="options">The lidar's traits that are left open are measured.</param>
    /// <param name="wheels">A log, and the place in it of each scan, as <see cref="Clock.Place"/> gives it.</param>
    /// <param name="progress">Is told the share done, from 0 to 1.</param>
    public static Localization Run(
        ScanLog log,
        Beacon[] beacons,
        LocalizerOptions options,
        (WheelLog Log, double[] Places)? wheels = null,
        Action<double>? progress = null)
    {
        progress?.Invoke(0);
        options = SensorSurvey.Complete(log.Scans, beacons, options);
        var localizer = new Localizer(beacons, options);
        var results = new ScanResult[log.Scans.Length];
        for (int scan = 0; scan < results.Length; scan++)
        {
            Motion? motion = wheels is var (turns, places)
                ? Measured(turns, places[Math.Max(scan - 1, 0)], places[scan], options.Drift).Of(options.Mount)
                : null;
            results[scan] = localizer.Locate(log.Scans[scan], motion);
            progress?.Invoke((double)scan / results.Length);
        }

        return new Localization(log, beacons, options, results);
    }

    public int Count(FixStatus status) => Results.Count(result => result.Status == status);

    /// <summary>Of <see cref="Body"/>, at a scan that has a pose.</summary>
    public Belief BeliefAt(int scan) => Results[scan].Belief!.Value.After(new Motion(Body, default));

    /// <summary>
    /// The paths are not aligned. A truth with a pose for each scan is paired by line. It is null if no scan has a
    /// pose.
    /// </summary>
    public Comparison? Score(Trajectory truth, string truthName)
    {
        bool byLine = truth.Poses.Count == Results.Length && truth.Ids is null;
        return Placed.Length == 0 ? null : Scoring.Compare(
            Path.WithPoseIds(Placed.Select(scan => (ulong)scan)),
            byLine ? new Trajectory(truth.Poses, [.. Results.Select((_, scan) => (ulong)scan)]) : truth,
            Alignment.None,
            truthName);
    }

    /// <summary>A pose for each placed scan, with its number as id, among held beacons whose ids come after.</summary>
    public Graph ToGraph(string name)
    {
        var builder = new GraphBuilder(name, dimension: 2);
        double weight = 1 / Math.Pow(Options.Sigma!.Value, 2);
        ulong firstBeacon = (ulong)Results.Length;
        foreach (int beacon in Results.SelectMany(result => result.Matches).Select(match => match.Beacon).Distinct())
        {
            builder.AddLandmark(firstBeacon + (ulong)beacon, Beacons[beacon].Centre);
            builder.Fix(Key.Of<Point2>(firstBeacon + (ulong)beacon));
        }

        foreach (int scan in Placed)
        {
            builder.AddPose((ulong)scan, BeliefAt(scan).Pose);
            if (scan > Placed[0] && Results[scan].Motion?.Of(Body) is { } motion)
            {
                builder.AddRelative((ulong)scan - 1, (ulong)scan, motion.Move, motion.Information.UpperTriangle());
            }

            foreach (Match match in Results[scan].Matches)
            {
                Point2 seen = Body.ToBody(match.Seen);
                builder.AddEdge(
                    builder.Space.Sighting,
                    [(ulong)scan, firstBeacon + (ulong)match.Beacon],
                    [seen.X, seen.Y],
                    [weight, 0, weight]);
            }
        }

        return builder.Build();
    }

    /// <summary>Before and after their log, the wheels say nothing.</summary>
    private static Motion Measured(WheelLog wheels, double from, double to, Drift drift)
    {
        if (to == 0 || from == wheels.Count - 1)
        {
            return new Motion(Pose2.Identity, Matrix3.Diagonal(Localizer.Rough * Localizer.Rough));
        }

        Motion motion = wheels.MotionBetween(from, to, drift);
        double distance = MoveShare * motion.Move.Position.Length;
        double turn = MoveShare * motion.Move.Theta;
        return motion with
        {
            Covariance =
                motion.Covariance + Covariances.Diagonal(distance * distance, distance * distance / 16, turn * turn),
        };
    }
}
