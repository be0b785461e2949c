using PoseGraph.Geometry;

namespace PoseGraph.Robotics.Wheels;

/// <summary>The velocity of a robot that cannot move sideways.</summary>
/// <param name="Speed">v: forward, in metres a second.</param>
/// <param name="TurnRate">ω: anticlockwise, in radians a second.</param>
internal readonly record struct Twist(double Speed, double TurnRate)
{
    /// <summary>The exact arc driven in <paramref name="seconds"/>, in the frame of its start. Safe at ω = 0.</summary>
    public Pose2 Arc(double seconds) => Pose2.Exp(new Point2(Speed * seconds, 0), TurnRate * seconds);
}
