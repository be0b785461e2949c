using PoseGraph.Geometry;
using PoseGraph.Robotics.Navigation;
using PoseGraph.Robotics.Wheels;

namespace PoseGraph.Robotics.Live;

/// <summary>
/// Runs a controller on sensor messages, the same on a real robot as in the simulator. It follows the odometry, moves
/// each beam of a scan to where the robot is now, and holds the robot at rest whenever the sensors cannot be trusted.
/// </summary>
/// <param name="robot">The data sheet.</param>
/// <param name="controller">Takes a step for each odometry message.</param>
/// <param name="start">The pose that the robot believes it starts at.</param>
/// <param name="startCovariance">How far off that pose may be.</param>
internal sealed class Pilot(
    Robot robot, IController controller, Pose2 start, Matrix3 startCovariance = default) : IPilot
{
    /// <summary>Odometry over this many times the robot's top speed is a jump of its frame or counters.</summary>
    private const double MostOverspeed = 10;

    /// <summary>Odometry within this many seconds of the last is a repeat.</summary>
    private const double Instant = 1e-4;

    /// <summary>The standard deviation of a gyroscope's turn rate over one cycle, in rad/s.</summary>
    private const double GyroscopeNoise = 0.03;

    private readonly MotionFilter filter = new(start, robot.FilterNoise, startCovariance);
    private readonly Odometer odometer = new(robot, robot.TicksPerTurn);
    private readonly MotionHistory history = new(2 * robot.Timeout + 1);
    private readonly PointCloud cloud = new();
    private LidarScan? waiting;
    private double lastScanTime = double.NegativeInfinity;
    private Twist command;
    private string? reason = "waiting for the first scan and odometry";

    /// <summary>The seconds after which a sensor counts as silent.</summary>
    public double Timeout => robot.Timeout;

    private double Now => odometer.Latest?.Time ?? 0;

    private Reply Reply => new(Now, command, filter.Pose)
    {
        Covariance = filter.PoseCovariance,
        Reason = controller.Conclusion is null ? reason : null,
        Conclusion = controller.Conclusion,
        Stops = controller.Stops,
    };

    public Reply Receive(SensorMessage message)
    {
        switch (message)
        {
            case ScanMessage { Scan: var scan }:
                Accept(scan);
                break;
            case ImuMessage imu:
                odometer.Add(imu);
                break;
            default:
                Advance(message);
                break;
        }

        if (odometer.Latest is not null && message.Time > Now + robot.Timeout)
        {
            Halt($"no odometry for {message.Time - Now:0.##} s, or the sensors are not on one clock");
        }

        return Reply;
    }

    /// <summary>Stops the robot until a fresh scan and fresh odometry have come.</summary>
    public Reply Halt(string why)
    {
        reason = why;
        command = default;
        waiting = null;
        return Reply;
    }

    private static double EndOf(LidarScan scan) => Math.Max(scan.Time, scan.TimeOf(scan.Count - 1));

    private void Accept(LidarScan scan)
    {
        double age = Now - EndOf(scan);
        if (odometer.Latest is not null && age > robot.Timeout)
        {
            Halt($"the scan is stale: it is {age:0.##} s older than the odometry");
        }
        else if (EndOf(scan) != lastScanTime)
        {
            waiting = scan;
        }
    }

    private void Advance(SensorMessage message)
    {
        SensorMessage? before = odometer.Latest;
        double seconds = message.Time - Now;
        if (before is not null && Math.Abs(seconds) < Instant)
        {
            return;
        }

        Twist? measured = odometer.Advance(message);
        string? fault = before is null ? null : FaultOf(seconds, measured);
        if (measured is { } twist && fault is null)
        {
            Follow(twist, seconds);
            Steer(seconds);
            return;
        }

        history.Restart(Now);
        if (fault is not null)
        {
            Halt(fault);
        }
    }

    private string? FaultOf(double seconds, Twist? measured) => measured switch
    {
        _ when seconds < 0 => "the odometry's time went backwards",
        null => "the odometry changed its kind; send only one of poses, velocities and ticks",
        _ when seconds > robot.Timeout => $"no odometry for {seconds:0.##} s",
        { } twist when IsJump(twist, seconds) => "the odometry jumped further than the robot can move",
        _ => null,
    };

    /// <summary>
    /// Two stamps that are very close make a small move look fast, so it is judged over at least a cycle.
    /// </summary>
    private bool IsJump(Twist twist, double seconds)
    {
        Twist judged = Math.Min(seconds / Robot.Cycle, 1) / MostOverspeed * twist;
        return !(
            Math.Abs(judged.Speed) <= robot.TopSpeed.Speed && Math.Abs(judged.TurnRate) <= robot.TopSpeed.TurnRate);
    }

    private void Follow(Twist wheels, double seconds)
    {
        // The noise of the filter is stated for one cycle, and averages out over a longer interval.
        double averaging = Math.Sqrt(Robot.Cycle / seconds);
        MotionNoise noise = robot.FilterNoise;
        filter.Predict(seconds);
        filter.CorrectTwist(wheels, averaging * new Twist(noise.Speed, noise.TurnRate));
        if (odometer.TakeTurnRate(wheels) is { } rate && Math.Abs(rate) <= MostOverspeed * robot.TopSpeed.TurnRate)
        {
            filter.CorrectTurnRate(rate, averaging * GyroscopeNoise);
        }

        history.Add(Now, filter.Twist);
    }

    private void Steer(double seconds)
    {
        bool hasScan = waiting is not null && Math.Abs(Now - EndOf(waiting)) <= robot.Timeout;
        if (hasScan)
        {
            cloud.Fill(waiting! with { Mount = robot.Mount }, history.PoseAt);
            lastScanTime = EndOf(waiting);
            reason = null;
        }

        waiting = null;
        if (reason is null && Now - lastScanTime > robot.Timeout)
        {
            Halt($"no new scan for {robot.Timeout} s");
        }

        bool drives = reason is null && controller.Conclusion is null;
        command =
            drives ? robot.Limited(controller.Step(new Senses(filter, hasScan ? cloud : null, seconds))) : default;
        command = controller.Conclusion is null ? command : default;
    }
}
