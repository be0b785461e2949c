using PoseGraph.Geometry;
using PoseGraph.Robotics.Lidar;
using PoseGraph.Robotics.Navigation;
using PoseGraph.Robotics.Wheels;
using PoseGraph.Robotics.Worlds;

namespace PoseGraph.Robotics.Simulation;

/// <summary>
/// One run of a robot in an arena. It alone knows the true pose: a controller gets <see cref="Senses"/> and nothing
/// else. Unless it records, no step allocates.
/// </summary>
internal sealed class Simulator
{
    /// <summary>Clearances above this, in metres, are not told apart.</summary>
    private const double Roomy = 1;

    private readonly Robot robot;
    private readonly Arena arena;
    private readonly Chassis chassis;
    private readonly Scanner scanner;
    private readonly NearbyFaces nearby;
    private readonly MotionFilter filter;
    private readonly int seed;
    private int cycles;
    private double squaredErrors;
    private double clearance = Roomy;
    private Point2 lastChecked;
    private double safeDistance = -1;

    /// <param name="robot">What moves.</param>
    /// <param name="arena">Where.</param>
    /// <param name="start">The true first pose.</param>
    /// <param name="filter">Starts at the pose that the robot believes in.</param>
    /// <param name="seed">Decides all the noise.</param>
    /// <param name="records">Whether to keep every cycle.</param>
    public Simulator(Robot robot, Arena arena, Pose2 start, MotionFilter filter, int seed, bool records)
    {
        (this.robot, this.arena, this.filter, this.seed) = (robot, arena, filter, seed);
        chassis = new Chassis(robot, start, seed);
        scanner = new Scanner(robot, arena, seed);
        nearby = new NearbyFaces(arena, robot.Radius + Roomy);
        Recording = records ? new Recording(robot, arena, seed) : null;
        Recording?.Add(default, start, filter.Pose);
    }

    public Pose2 Truth => chassis.Pose;

    public Recording? Recording { get; }

    /// <summary>
    /// Drives until the controller concludes and the robot has stopped, or it hits something, or time is up.
    /// </summary>
    /// <param name="controller">Another may follow, in a further call.</param>
    /// <param name="seconds">The time allowed.</param>
    /// <param name="watch">Is called after each of the controller's steps, to score it.</param>
    public Outcome Drive(IController controller, double seconds, Action? watch = null)
    {
        for (double last = cycles + seconds / Robot.Cycle; cycles < last;)
        {
            if (controller.Conclusion is { } conclusion && chassis.IsAtRest)
            {
                return conclusion;
            }

            LidarScan? scan = cycles % Robot.CyclesPerScan == 0 ? scanner.Scan(Truth) : null;
            Twist command = controller.Conclusion is null ? controller.Step(new Senses(filter, scan)) : default;
            watch?.Invoke();
            Advance(command);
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

    private void Advance(Twist command)
    {
        WheelPair turns = chassis.Advance(command);
        filter.Predict(Robot.Cycle);
        filter.CorrectTwist(robot.Drive.TwistOf(1 / Robot.Cycle * turns));
        cycles++;
        squaredErrors += (filter.Pose.Position - Truth.Position).LengthSquared;
        Recording?.Add(turns, Truth, filter.Pose);
    }

    /// <summary>
    /// Looks at the walls only once the robot has moved far enough to be nearer to one than ever before.
    /// </summary>
    private bool Touches()
    {
        Point2 position = Truth.Position;
        if ((position - lastChecked).Length > safeDistance)
        {
            double nearest = robot.Radius + Roomy;
            foreach (int face in nearby.Around(position))
            {
                nearest = Math.Min(nearest, arena.Faces[face].Edge.DistanceTo(position));
            }

            foreach (Beacon beacon in arena.Beacons)
            {
                nearest = Math.Min(nearest, (beacon.Centre - position).Length - beacon.Radius);
            }

            clearance = Math.Min(clearance, nearest - robot.Radius);
            (lastChecked, safeDistance) = (position, nearest - robot.Radius - clearance);
        }

        return clearance <= 0;
    }
}
