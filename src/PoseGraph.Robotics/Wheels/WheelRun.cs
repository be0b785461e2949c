using PoseGraph.Geometry;
using PoseGraph.Workflows.Evaluation;

namespace PoseGraph.Robotics.Wheels;

/// <summary>A wheel log with what is known of it from outside.</summary>
/// <param name="Name">What messages call it.</param>
/// <param name="Log">Its own truth, if it has one, is replaced by <paramref name="Truth"/>.</param>
/// <param name="IsTimed">False when the log's times are only row numbers.</param>
/// <param name="Truth">The true path, in 2D and timed by the log's clock.</param>
internal sealed record WheelRun(string Name, WheelLog Log, bool IsTimed, Trajectory? Truth)
{
    /// <summary>The share of the distance, from the start, to which a missing first heading is fitted.</summary>
    private const double FirstStretch = 0.1;

    /// <summary>The truth gives no headings.</summary>
    public bool TruthIsPositions { get; init; }

    /// <summary>The first pose, such that the path meets the truth where that begins; else the origin.</summary>
    public Pose2 StartOnTruth()
    {
        if (Truth is null || Log.During(Truth) is not { Truth: [Pose2 known, ..] } covered)
        {
            return default;
        }

        known = TruthIsPositions ? new Pose2(known.Position, FirstHeading(covered)) : known;
        int row = Array.IndexOf(Log.Times, covered.Times[0]);
        return row == 0 ? known : known * Log.DeadReckon(default)[row].Inverse();
    }

    /// <summary>The paths are not aligned, as odometry is judged by its drift. It is null without a truth.</summary>
    public Comparison? Score(OdometryPath path) =>
        Truth is null ? null : Scoring.Compare(path.Trajectory, Truth, Alignment.None);

    /// <summary>The turn about the start that lays the first stretch on the truth, in least squares.</summary>
    private static double FirstHeading(WheelLog log)
    {
        Pose2[] poses = log.DeadReckon(default);
        double[] steps = [.. poses.Skip(1).Zip(poses, (pose, before) => (pose.Position - before.Position).Length)];
        double left = FirstStretch * steps.Sum();
        double along = 0;
        double across = 0;
        for (int row = 1; row < poses.Length && left > 0; row++)
        {
            left -= steps[row - 1];
            Point2 driven = poses[row].Position;
            Point2 seen = log.Truth![row].Position - log.Truth[0].Position;
            along += driven.Dot(seen);
            across += driven.Cross(seen);
        }

        return Math.Atan2(across, along);
    }
}

/// <summary>A run, integrated.</summary>
/// <param name="Run">The run, with the drive that was used.</param>
/// <param name="Path">The result.</param>
/// <param name="Nominal">The path before calibration, if there was one.</param>
internal sealed record OdometryResult(WheelRun Run, OdometryPath Path, OdometryPath? Nominal = null)
{
    public Comparison? Score { get; } = Run.Score(Path);

    public Comparison? NominalScore { get; } = Nominal is null ? null : Run.Score(Nominal);
}
