using PoseGraph.Geometry;

namespace PoseGraph.Robotics.Wheels;

/// <summary>Two driven wheels on one axle. The robot's pose is that of the axle's middle.</summary>
/// <param name="LeftRadius">The left radius, in metres.</param>
/// <param name="RightRadius">The right radius, in metres.</param>
/// <param name="Track">The distance between the wheels, in metres.</param>
internal sealed record DifferentialDrive(double LeftRadius, double RightRadius, double Track)
{
    public static DifferentialDrive Of(RobotModel robot) => robot switch
    {
        RobotModel.Thymio => new(0.021, 0.021, 0.108),
        RobotModel.Turtlebot => new(0.033, 0.033, 0.160),
        _ => throw new ArgumentOutOfRangeException(nameof(robot)),
    };

    /// <summary>The velocity that wheel speeds in radians a second give.</summary>
    public Twist TwistOf(WheelPair speeds)
    {
        double left = LeftRadius * speeds.Left;
        double right = RightRadius * speeds.Right;
        return new Twist((right + left) / 2, (right - left) / Track);
    }

    /// <summary>The wheel speeds, in radians a second, that give a velocity.</summary>
    public WheelPair SpeedsFor(Twist twist)
    {
        double difference = twist.TurnRate * Track / 2;
        return new WheelPair((twist.Speed - difference) / LeftRadius, (twist.Speed + difference) / RightRadius);
    }

    /// <summary>The move made as the wheels turn by so many radians, integrated at the mid-heading.</summary>
    public Pose2 Step(WheelPair turns)
    {
        (double distance, double turn) = TwistOf(turns);
        return new Pose2(Point2.FromPolar(distance, turn / 2), turn);
    }
}
