using PoseGraph.Geometry;
using PoseGraph.Robotics.Navigation;
using PoseGraph.Robotics.Wheels;

namespace PoseGraph.Robotics.Live;

/// <summary>What a sensor reports. All sensors share one clock, in seconds.</summary>
internal abstract record SensorMessage(double Time);

internal sealed record ScanMessage(LidarScan Scan) : SensorMessage(Scan.Time);

/// <summary>Odometry as the mean velocity since the message before.</summary>
internal sealed record VelocityMessage(double Time, Twist Twist) : SensorMessage(Time);

/// <summary>Odometry as a pose in any fixed frame.</summary>
internal sealed record PoseMessage(double Time, Pose2 Pose) : SensorMessage(Time);

/// <summary>Odometry as the running totals of the wheels' encoders.</summary>
internal sealed record TicksMessage(double Time, WheelPair Ticks) : SensorMessage(Time);

/// <summary>A gyroscope's anticlockwise turn rate, in rad/s.</summary>
internal sealed record ImuMessage(double Time, double TurnRate) : SensorMessage(Time);

/// <summary>What a pilot answers to a message.</summary>
/// <param name="Time">The time of the latest odometry.</param>
/// <param name="Command">The velocity to drive at.</param>
/// <param name="Estimate">The robot's pose at that time.</param>
internal readonly record struct Reply(double Time, Twist Command, Pose2 Estimate)
{
    /// <summary>The covariance of the estimate over x, y and θ.</summary>
    public Matrix3 Covariance { get; init; }

    /// <summary>Why the robot is held at rest before its work is done, if it is.</summary>
    public string? Reason { get; init; }

    /// <summary>How the work ended, once it has.</summary>
    public Outcome? Conclusion { get; init; }

    /// <summary>How many points of a route the robot has stopped at, the start included.</summary>
    public int Stops { get; init; }
}

/// <summary>What steers a robot by its sensors alone, in this program or in another.</summary>
internal interface IPilot
{
    Reply Receive(SensorMessage message);
}
