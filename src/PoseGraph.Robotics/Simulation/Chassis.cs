using PoseGraph.Geometry;
using PoseGraph.Robotics.Navigation;
using PoseGraph.Robotics.Wheels;
using PoseGraph.Robotics.Worlds;

namespace PoseGraph.Robotics.Simulation;

/// <summary>The true motion of a robot: late commands, limited motors and slipping wheels.</summary>
internal sealed class Chassis
{
    /// <summary>Each wheel is also too large or too small for a whole run, by about this share of the slip.</summary>
    private const double WheelError = 0.1;

    private readonly Robot robot;
    private readonly RandomSource random;
    private readonly Queue<Twist> underWay;
    private readonly WheelPair sizes;
    private Twist motors;

    public Chassis(Robot robot, Pose2 start, int seed)
    {
        this.robot = robot;
        Pose = start;
        random = new RandomSource(seed, RandomStream.Slip);
        int delay = (int)Math.Round(robot.Latency / Robot.Cycle);
        underWay = new Queue<Twist>(new Twist[delay]);
        underWay.EnsureCapacity(delay + 1);
        sizes =
            new WheelPair(1 + random.Gaussian(WheelError * robot.Slip), 1 + random.Gaussian(WheelError * robot.Slip));
    }

    public Pose2 Pose { get; private set; }

    /// <summary>Metres driven.</summary>
    public double Distance { get; private set; }

    /// <summary>Whether it stands still and no command to move is on its way.</summary>
    public bool IsAtRest => motors == default && underWay.All(command => command == default);

    /// <summary>Moves on by one cycle, and returns the radians that the wheels' encoders counted.</summary>
    public WheelPair Advance(Twist command)
    {
        underWay.Enqueue(command);
        Twist wanted = robot.Limited(underWay.Dequeue());
        motors = new Twist(
            Toward(motors.Speed, wanted.Speed, robot.TopAcceleration.Speed),
            Toward(motors.TurnRate, wanted.TurnRate, robot.TopAcceleration.TurnRate));

        DifferentialDrive drive = robot.Drive;
        WheelPair turns = Robot.Cycle * drive.SpeedsFor(motors);
        Twist move = drive.TwistOf(new WheelPair(
            Slipped(sizes.Left * turns.Left, drive.LeftRadius), Slipped(sizes.Right * turns.Right, drive.RightRadius)));
        Pose *= move.Arc(1);
        Distance += Math.Abs(motors.Speed) * Robot.Cycle;
        return turns;
    }

    private static double Toward(double now, double wanted, double acceleration) =>
        Math.Clamp(wanted, now - acceleration * Robot.Cycle, now + acceleration * Robot.Cycle);

    private double Slipped(double turn, double radius) =>
        turn + random.Gaussian(Math.Sqrt(robot.SlipVariance(turn * radius))) / radius;
}
