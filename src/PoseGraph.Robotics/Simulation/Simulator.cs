using PoseGraph.Geometry;
using PoseGraph.Robotics.Lidar;
using PoseGraph.Robotics.Live;
using PoseGraph.Robotics.Navigation;
using PoseGraph.Robotics.Wheels;
using PoseGraph.Robotics.Worlds;

namespace PoseGraph.Robotics.Simulation;

/// <summary>
/// One run of a robot in an arena. It alone knows the true pose: a pilot gets sensor messages and nothing else.
/// </summary>
/// <param name="robot">What moves.</param>
/// <param name="arena">Where it moves.</param>
/// <param name="start">The true first pose.</param>
/// <param name="seed">Decides all the noise.</param>
/// <param name="records">Whether to keep every cycle.</param>
internal sealed class Simulator(SimulatedRobot robot, Arena arena, Pose2 start, int seed, bool records)
{
    /// <summary>Clearances above this, in metres, are not told apart.</summary>
    private const double Roomy = 1;

    /// <summary>The noise and the bias of the gyroscope, in rad/s.</summary>
    private const double GyroscopeNoise = 0.02, GyroscopeBias = 0.005;

    private readonly Chassis chassis = new(robot.Sheet, start, seed);
    private readonly Scanner scanner = new(robot, arena, seed);
    private readonly NearbyFaces nearby = new(arena, robot.Sheet.Radius + Roomy);
    private readonly RandomSource gyroscope = new(seed, RandomStream.Gyroscope);
    private int cycles;
    private double squaredErrors;
    private double clearance = Roomy;
    private Point2 lastChecked;
    private double safeDistance = -1;

    public Pose2 Truth => chassis.Pose;

    public Recording? Recording { get; } =
        records ? new Recording(robot.Sheet, arena, seed) { Lidar = robot.Lidar } : null;

    /// <summary>
    /// Drives until the pilot concludes and the robot has stopped, or it hits something, or time is up.
    /// </summary>
    /// <param name="pilot">Gets the messages of each cycle, with the odometry last.</param>
    /// <param name="believed">The pose that the pilot's first estimate stands for.</param>
    /// <param name="seconds">The time allowed.</param>
    /// <param name="watch">Is told the pilot's reply in each cycle, to score it.</param>
    public Outcome Drive(IPilot pilot, Pose2 believed, double seconds, Action<Reply>? watch = null)
    {
        Reply reply = Sense(pilot, default, 0);
        Pose2 frame = believed * reply.Estimate.Inverse();
        Pose2 estimate = believed;
        Record(default, estimate, reply);
        while (cycles < seconds / Robot.Cycle)
        {
            watch?.Invoke(reply);
            if (reply.Conclusion is { } conclusion && chassis.IsAtRest)
            {
                return conclusion;
            }

            Pose2 before = Truth;
            WheelPair turns = chassis.Advance(reply.Conclusion is null ? reply.Command : default);
            cycles++;
            if (reply.Conclusion is null)
            {
                reply = Sense(pilot, turns, before.Between(Truth).Theta);
                estimate = frame * reply.Estimate;
            }
            else
            {
                // A pilot that has concluded hears no more, while the robot rolls to a stop.
                estimate *= robot.Sheet.Drive.Step(turns);
            }

            Record(turns, estimate, reply);
            if (Touches())
            {
                return Outcome.Collided;
            }
        }

        return Outcome.TimedOut;
    }

    /// <summary>The figures of the run so far.</summary>
    public Run Report(Outcome outcome) => new(
        seed,
        outcome,
        Recording.TimeOf(cycles),
        chassis.Distance,
        Math.Max(clearance, 0),
        Math.Sqrt(squaredErrors / Math.Max(cycles, 1)),
        Truth)
    {
        Recording = Recording,
    };

    private Reply Sense(IPilot pilot, WheelPair turns, double trueTurn)
    {
        double time = Recording.TimeOf(cycles);
        if (scanner.Advance(cycles, Truth) is { } scan)
        {
            pilot.Receive(new ScanMessage(scan));
        }

        if (robot.HasGyroscope)
        {
            pilot.Receive(
                new ImuMessage(time, trueTurn / Robot.Cycle + GyroscopeBias + gyroscope.Gaussian(GyroscopeNoise)));
        }

        return pilot.Receive(new VelocityMessage(time, robot.Sheet.Drive.TwistOf(1 / Robot.Cycle * turns)));
    }

    private void Record(WheelPair turns, Pose2 estimate, in Reply reply)
    {
        squaredErrors += (estimate.Position - Truth.Position).LengthSquared;
        Recording?.Add(turns, Truth, estimate);
        if (cycles % Robot.CyclesPerScan == 0)
        {
            var position = new Gaussian2(estimate.Position, Symmetric2.PositionBlock(reply.Covariance));
            Recording?.Snapshots.Add(new Snapshot(Recording.TimeOf(cycles), position, []));
        }
    }

    /// <summary>
    /// Looks at the walls only once the robot has moved far enough to be nearer to one than ever before.
    /// </summary>
    private bool Touches()
    {
        Point2 position = Truth.Position;
        if ((position - lastChecked).Length > safeDistance)
        {
            double nearest = robot.Sheet.Radius + Roomy;
            foreach (int face in nearby.Around(position))
            {
                nearest = Math.Min(nearest, arena.Faces[face].Edge.DistanceTo(position));
            }

            foreach (Beacon beacon in arena.Beacons)
            {
                nearest = Math.Min(nearest, (beacon.Centre - position).Length - beacon.Radius);
            }

            clearance = Math.Min(clearance, nearest - robot.Sheet.Radius);
            lastChecked = position;
            safeDistance = nearest - robot.Sheet.Radius - clearance;
        }

        return clearance <= 0;
    }
}
