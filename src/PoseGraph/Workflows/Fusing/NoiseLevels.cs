namespace PoseGraph.Workflows.Fusing;

/// <summary>The standard deviations of a relative pose, in metres and radians.</summary>
internal readonly record struct MotionSigma(double Translation, double Rotation);

/// <summary>The standard deviations that weigh a fusion.</summary>
/// <param name="Odometry">Of an average step of the trajectory.</param>
/// <param name="Loops">Of a loop closure that has no weights of its own.</param>
/// <param name="Horizontal">Of a fix, east and north: in metres, or as a multiple of what the log states.</param>
/// <param name="Vertical">The same for its height.</param>
internal sealed record NoiseLevels(MotionSigma Odometry, MotionSigma Loops, double Horizontal, double Vertical)
{
    /// <summary>In metres. No receiver is better, and exact data must not get an endless weight.</summary>
    public const double LeastFixSigma = 1e-3;

    /// <summary>The same levels, but none for a motion so small that rounding errors would pass for noise.</summary>
    public NoiseLevels Floored() => this with { Odometry = Floor(Odometry), Loops = Floor(Loops) };

    /// <summary>The largest relative difference between these levels and others.</summary>
    public double ChangeFrom(NoiseLevels other) =>
        All.Zip(other.All, (own, others) => Math.Abs(own / others - 1)).Max();

    private double[] All =>
        [Odometry.Translation, Odometry.Rotation, Loops.Translation, Loops.Rotation, Horizontal, Vertical];

    private static MotionSigma Floor(MotionSigma sigma) =>
        new(Math.Max(sigma.Translation, 1e-5), Math.Max(sigma.Rotation, 1e-6));
}
