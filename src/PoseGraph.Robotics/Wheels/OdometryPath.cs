using PoseGraph.Geometry;
using PoseGraph.Model;

namespace PoseGraph.Robotics.Wheels;

/// <summary>A path by the wheels alone.</summary>
/// <param name="Times">The times, in seconds.</param>
/// <param name="Poses">One at each time.</param>
/// <param name="Covariances">The covariance of each pose over world x, y and θ, given the first.</param>
internal sealed record OdometryPath(double[] Times, Pose2[] Poses, Matrix3[] Covariances)
{
    /// <summary>The filter's last step is merged with the one before if it is below this share of a period.</summary>
    private const double Sliver = 1e-3;

    public Trajectory Trajectory => new(PoseList.Of(Poses), Times: Times);

    /// <summary>The metres driven, forward and backward alike.</summary>
    public double Length => Poses.Skip(1).Zip(Poses, (now, before) => (now.Position - before.Position).Length).Sum();

    /// <summary>Dead reckoning: a pose for each row.</summary>
    public static OdometryPath Integrated(WheelLog log, Pose2 start, Drift drift)
    {
        Pose2[] poses = log.DeadReckon(start);
        var covariances = new Matrix3[log.Count];
        for (int row = 1; row < log.Count; row++)
        {
            covariances[row] =
                log.MotionBetween(row - 1, row, drift).CovarianceAfter(poses[row - 1], covariances[row - 1]);
        }

        return new OdometryPath(log.Times, poses, covariances);
    }

    /// <summary>
    /// The estimate of a <see cref="MotionFilter"/>, <paramref name="rate"/> times a second and at the log's end. The
    /// velocity measured between two rows corrects the filter at the first of them, so the path does not lag.
    /// </summary>
    public static OdometryPath Filtered(WheelLog log, Pose2 start, Drift drift, MotionNoise noise, double rate)
    {
        double first = log.Times[0];
        double last = log.Times[^1];
        double now = first;
        int steps = (int)Math.Ceiling((last - first) * rate - Sliver);
        double[] times = [.. Enumerable.Range(0, steps).Select(step => first + step / rate), last];
        var path = new OdometryPath(times, new Pose2[times.Length], new Matrix3[times.Length]);
        var filter = new MotionFilter(start, noise);
        path.Poses[0] = filter.Pose;
        int next = 1;
        foreach ((double end, WheelPair turns) in log.Intervals())
        {
            filter.Loosen(end - now);
            filter.CorrectTwist(log.Drive.TwistOf(1 / (end - now) * turns), drift.SigmaOver(end - now));
            for (; next < times.Length && times[next] <= end; next++)
            {
                filter.Coast(times[next] - now);
                now = times[next];
                path.Poses[next] = filter.Pose;
                path.Covariances[next] = filter.PoseCovariance;
            }

            filter.Coast(end - now);
            now = end;
        }

        return path;
    }

    /// <summary>A chain with the first pose held, to which loop closures can be added.</summary>
    public Graph ToGraph(string name, Drift drift)
    {
        var builder = new GraphBuilder(name, dimension: 2);
        builder.AddPose(0, Poses[0]);
        builder.FixPose(0);
        for (int pose = 1; pose < Poses.Length; pose++)
        {
            Motion motion = drift.Of(Poses[pose - 1].Between(Poses[pose]), Times[pose] - Times[pose - 1]);
            builder.AddPose((ulong)pose, Poses[pose]);
            builder.AddRelative((ulong)pose - 1, (ulong)pose, motion.Move, motion.Information.UpperTriangle());
        }

        return builder.Build();
    }
}
