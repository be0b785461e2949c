using PoseGraph.Geometry;
using PoseGraph.Robotics.Wheels;

namespace PoseGraph.Robotics.Navigation;

/// <summary>The data sheet of a round robot, which its controller may read.</summary>
/// <param name="Model">Its name.</param>
/// <param name="Radius">The radius, in metres.</param>
/// <param name="TopSpeed">The limits in m/s and rad/s. The speed also limits each wheel's rim.</param>
/// <param name="TopAcceleration">The limits in m/s² and rad/s².</param>
internal sealed record Robot(RobotModel Model, double Radius, Twist TopSpeed, Twist TopAcceleration)
{
    /// <summary>The seconds from one reading of the wheels, and one command, to the next.</summary>
    public const double Cycle = 0.02;

    public const int CyclesPerScan = 10;

    /// <summary>The travel of a wheel, in metres, over which <see cref="Slip"/> is stated.</summary>
    private const double SlipLength = 0.1;

    public DifferentialDrive Drive { get; init; } = DifferentialDrive.Of(Model);

    /// <summary>The standard deviation of a wheel's travel over 10 cm, as a share of it.</summary>
    public double Slip { get; init; } = 0.02;

    /// <summary>The standard deviation of a range, in metres.</summary>
    public double LidarNoise { get; init; } = 0.01;

    /// <summary>How far the lidar reaches, in metres.</summary>
    public double LidarRange { get; init; } = 3.6;

    /// <summary>The seconds from a command until the motors get it.</summary>
    public double Latency { get; init; } = 0.1;

    /// <summary>The pose of the lidar on the robot.</summary>
    public Pose2 Mount { get; init; }

    /// <summary>The ticks of an encoder in one turn of its wheel. The default is the TurtleBot3's.</summary>
    public double TicksPerTurn { get; init; } = 4096;

    /// <summary>The robot stops when a scan or the odometry is this many seconds old.</summary>
    public double Timeout { get; init; } = 0.6;

    /// <summary>The share of an error to correct in a second. A delay τ overshoots with a gain above 1 / eτ.</summary>
    public double Gain => 0.35 / (Latency + 2 * Cycle);

    /// <summary>
    /// What the filter should assume: the slip of a cycle at top speed, and a little for what is not modelled.
    /// </summary>
    public MotionNoise FilterNoise
    {
        get
        {
            double rim = Math.Sqrt(SlipVariance(TopSpeed.Speed * Cycle)) / Cycle + 0.002;
            return new MotionNoise
            {
                Speed = rim / Math.Sqrt(2),
                TurnRate = rim * Math.Sqrt(2) / Drive.Track,
                Acceleration = 30 * rim,
                TurnAcceleration = 60 * rim / Drive.Track,
            };
        }
    }

    public static Robot Of(RobotModel model) => model switch
    {
        RobotModel.Thymio => new(model, 0.055, new Twist(0.16, 2), new Twist(0.5, 6)),
        RobotModel.Turtlebot => new(model, 0.105, new Twist(0.22, 2), new Twist(0.5, 4)),
        _ => throw new ArgumentOutOfRangeException(nameof(model)),
    };

    /// <summary>
    /// The variance of the ground that a wheel covers while its rim moves so far. It grows in step with the distance.
    /// </summary>
    public double SlipVariance(double distance) => Slip * Slip * SlipLength * Math.Abs(distance);

    /// <summary>Slows a command as a whole to what the motors can do, so that its curve stays the same.</summary>
    public Twist Limited(Twist command)
    {
        double rim = Math.Abs(command.Speed) + Math.Abs(command.TurnRate) * Drive.Track / 2;
        return 1 / Math.Max(
            1, Math.Max(rim / TopSpeed.Speed, Math.Abs(command.TurnRate) / TopSpeed.TurnRate)) * command;
    }

    /// <summary>The speed that closes a distance, of either sign, without overshoot.</summary>
    public double SpeedFor(double distance) => Closing(distance, TopSpeed.Speed, TopAcceleration.Speed);

    /// <summary>The turn rate that closes an angle, of either sign, without overshoot.</summary>
    public double TurnRateFor(double angle) => Closing(angle, TopSpeed.TurnRate, TopAcceleration.TurnRate);

    /// <summary>A generous time for driving so far with so many stops and turns, in seconds.</summary>
    public double TimeFor(double distance, int stops) => 3 * distance / TopSpeed.Speed + (stops + 2) * (10 + 30 / Gain);

    private double Closing(double error, double top, double braking) => Math.CopySign(
        Math.Min(Math.Min(top, Gain * Math.Abs(error)), Math.Sqrt(0.5 * braking * Math.Abs(error))), error);
}
