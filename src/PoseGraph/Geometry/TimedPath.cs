namespace PoseGraph.Geometry;

/// <summary>Gives the pose of a trajectory at any time within it.</summary>
internal sealed class TimedPath
{
    private readonly PoseList poses;
    private readonly int[] order;
    private readonly double[] times;

    /// <param name="path">It has times, in any order, and at least one pose.</param>
    public TimedPath(Trajectory path)
    {
        poses = path.Poses;
        order = [.. Enumerable.Range(0, path.Count).OrderBy(pose => path.Times![pose])];
        times = Array.ConvertAll(order, pose => path.Times![pose]);
    }

    public double Start => times[0];

    public double End => times[^1];

    public bool Covers(double time, double slack = 0) => time >= Start - slack && time <= End + slack;

    /// <summary>The poses on either side of a time, and its share of the way. Beyond an end it is that end.</summary>
    public (int Before, int After, double Share) Bracket(double time)
    {
        int found = Array.BinarySearch(times, Math.Clamp(time, Start, End));
        return found >= 0
            ? (order[found], order[found], 0)
            : (order[~found - 1], order[~found], (time - times[~found - 1]) / (times[~found] - times[~found - 1]));
    }

    /// <summary>Between two poses the path is straight, and turns at a steady rate.</summary>
    public Pose3 At(double time)
    {
        (int before, int after, double share) = Bracket(time);
        Pose3 from = poses[before], to = poses[after];
        Rotation3 turn = Rotation3.Exp(share * (from.Rotation.Inverse() * to.Rotation).Log());
        return new Pose3(from.Position + share * (to.Position - from.Position), from.Rotation * turn);
    }
}
