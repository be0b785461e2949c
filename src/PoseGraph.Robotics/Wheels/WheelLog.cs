using PoseGraph.Geometry;

namespace PoseGraph.Robotics.Wheels;

/// <summary>What the wheels of a robot did, a row a cycle.</summary>
/// <param name="Drive">The geometry that the robot is believed to have.</param>
/// <param name="Times">The times in seconds, which never fall.</param>
/// <param name="Turns">The radians turned by each wheel since the row before. The first row's are not used.</param>
/// <param name="Truth">The true pose at each row, where it is known.</param>
internal sealed record WheelLog(DifferentialDrive Drive, double[] Times, WheelPair[] Turns, Pose2[]? Truth = null)
{
    public int Count => Times.Length;

    /// <summary>The pose at each row by the wheels alone.</summary>
    public Pose2[] DeadReckon(Pose2 start)
    {
        var poses = new Pose2[Count];
        for (int row = 0; row < Count; row++)
        {
            poses[row] = row == 0 ? start : poses[row - 1] * Drive.Step(Turns[row]);
        }

        return poses;
    }

    /// <summary>The move between two places in the log, as <see cref="Clock.Place"/> gives them.</summary>
    public Motion MotionBetween(double from, double to, Drift drift)
    {
        Motion motion = default;
        for (int row = (int)from + 1; row - 1 < to; row++)
        {
            double share = Math.Min(to, row) - Math.Max(from, row - 1);
            motion = motion.Then(drift.Of(Drive.Step(share * Turns[row]), share * (Times[row] - Times[row - 1])));
        }

        return motion;
    }

    /// <summary>The end of each stretch of time, and the turns in it. Rows that share a time count as one.</summary>
    public IEnumerable<(double End, WheelPair Turns)> Intervals()
    {
        WheelPair turns = default;
        for (int row = 1; row < Count; row++)
        {
            turns += Turns[row];
            if (Times[row] > Times[0] && (row == Count - 1 || Times[row + 1] > Times[row]))
            {
                yield return (Times[row], turns);
                turns = default;
            }
        }
    }

    /// <summary>
    /// The rows during which a timed 2D path is known, with that path as their truth. There may be none.
    /// </summary>
    public WheelLog During(Trajectory truth)
    {
        double[] known = truth.Times!;
        int[] rows = [.. Enumerable.Range(0, Count).Where(row => Times[row] >= known[0] && Times[row] <= known[^1])];
        return new WheelLog(
            Drive, [.. rows.Select(row => Times[row])], [.. rows.Select(row => Turns[row])], [.. rows.Select(TruthAt)]);

        Pose2 TruthAt(int row) => Scoring.PoseAt(truth, Times[row]);
    }
}
