namespace PoseGraph.Robotics.Wheels;

/// <summary>The standard deviations that <see cref="MotionFilter"/> assumes.</summary>
internal sealed record MotionNoise
{
    /// <summary>The noise of one measured speed, in m/s.</summary>
    public double Speed { get; init; } = 0.01;

    /// <summary>The noise of one measured turn rate, in rad/s.</summary>
    public double TurnRate { get; init; } = 0.05;

    /// <summary>
    /// The standard deviation of the change in speed over one second, in m/s. Its variance grows in step with time.
    /// </summary>
    public double Acceleration { get; init; } = 0.5;

    /// <summary>The standard deviation of the change in turn rate over one second, in rad/s.</summary>
    public double TurnAcceleration { get; init; } = 2;
}
