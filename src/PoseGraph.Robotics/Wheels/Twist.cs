using PoseGraph.Geometry;

namespace PoseGraph.Robotics.Wheels;

/// <summary>The velocity of a robot that cannot move sideways.</summary>
/// <param name="Speed">v: forward, in metres a second.</param>
/// <param name="TurnRate">ω: anticlockwise, in radians a second.</param>
internal readonly record struct Twist(double Speed, double TurnRate)
{
    public static Twist operator +(Twist one, Twist other) =>
        new(one.Speed + other.Speed, one.TurnRate + other.TurnRate);

    public static Twist operator -(Twist one, Twist other) => one + -1 * other;

    public static Twist operator *(double scale, Twist twist) => new(scale * twist.Speed, scale * twist.TurnRate);

    /// <summary>The exact arc driven in <paramref name="seconds"/>, in the frame of its start. Safe at ω = 0.</summary>
    public Pose2 Arc(double seconds) => Pose2.Exp(new Point2(Speed * seconds, 0), TurnRate * seconds);
}
