using PoseGraph.Geometry;

namespace PoseGraph.Robotics.Wheels;

/// <summary>How fast odometry loses its way. Variances grow in step with time, whatever the rate of the log.</summary>
/// <param name="Speed">The standard deviation of the distance driven in one second, in m/√s.</param>
/// <param name="TurnRate">That of the angle turned in one second, in rad/√s.</param>
internal sealed record Drift(double Speed = 0.01, double TurnRate = 0.05)
{
    /// <summary>Wheels hardly slip sideways, but a graph needs some variance in every direction.</summary>
    private const double SidewaysShare = 0.25;

    /// <summary>
    /// The drift of encoders on a firm floor. The defaults also allow for commanded speeds and for late readings.
    /// </summary>
    public static Drift OfEncoders => new(0.005, 0.01);

    /// <summary>A short move, with the uncertainty that it gathers in so long.</summary>
    public Motion Of(Pose2 move, double seconds)
    {
        double ahead = Speed * Speed * seconds;
        return Motion.WithVariances(move, ahead, SidewaysShare * SidewaysShare * ahead, TurnRate * TurnRate * seconds);
    }

    /// <summary>The standard deviations of a velocity that is measured over so long.</summary>
    public Twist SigmaOver(double seconds) => new(Speed / Math.Sqrt(seconds), TurnRate / Math.Sqrt(seconds));
}
