using PoseGraph.Geometry;
using PoseGraph.Robotics.Wheels;
using PoseGraph.Robotics.Worlds;

namespace PoseGraph.Robotics.Navigation;

/// <summary>Stops at the points of a route in turn, and drives round whatever it finds in the way.</summary>
internal sealed class RouteFollower : IController
{
    /// <summary>How near to a point it stops, by its own estimate, in metres.</summary>
    private const double Tolerance = 0.003;

    /// <summary>This much of a leg is watched for obstacles, in metres.</summary>
    private const double LookAhead = 0.5;

    /// <summary>A leg is planned again when it has this much less room than it was planned with, in metres.</summary>
    private const double LostRoom = 0.012;

    /// <summary>It waits this many scans for a blocked way to clear.</summary>
    private const int Patience = 50;

    /// <summary>It stands this many scans at a goal that was moved, in case only noise moved it.</summary>
    private const int SecondLooks = 5;

    private readonly Robot robot;
    private readonly Point2[] route;
    private readonly MapTracker? tracker;
    private readonly ObstacleMap obstacles;
    private readonly PathPlanner planner;
    private readonly LegDriver driver;
    private Leg? leg;
    private double leastClearance;
    private int waited;
    private int looks;

    /// <param name="robot">What it drives.</param>
    /// <param name="route">The points. The robot starts at the first.</param>
    /// <param name="map">The walls, which may be a few centimetres off.</param>
    /// <param name="usesLidar">False trusts the wheels and the map alone.</param>
    public RouteFollower(Robot robot, Point2[] route, Arena map, bool usesLidar = true)
    {
        this.robot = robot;
        this.route = route;
        tracker = usesLidar ? new MapTracker(robot, map) : null;
        obstacles = new ObstacleMap(map, robot.LidarNoise);
        planner = new PathPlanner(obstacles, robot.Radius, usesLidar ? robot.LidarNoise : 0);
        driver = new LegDriver(robot);
    }

    public Outcome? Conclusion { get; private set; }

    public int Stops { get; private set; } = 1;

    /// <summary>False if the robot starts elsewhere, and first drives to the first point.</summary>
    public bool IsAtFirstPoint
    {
        init => Stops = value ? 1 : 0;
    }

    /// <summary>The pose at a route's first point that faces its second.</summary>
    public static Pose2 StartOf(Point2[] route) => new(route[0], (route[1] - route[0]).Direction);

    public Twist Step(in Senses senses)
    {
        MotionFilter filter = senses.Filter;
        if (senses.Cloud is { } cloud)
        {
            if (tracker is not null)
            {
                tracker.Correct(filter, cloud);
                obstacles.Update(filter.Pose, cloud);
            }

            if (leg is null || (tracker is not null && IsOutdated(leg.Value, filter.Pose)))
            {
                Plan(filter.Pose.Position);
            }

            looks = leg is not null && driver.Remaining(filter.Pose.Position).Length < LostRoom ? looks + 1 : 0;
            waited = leg is null || IsBraked(filter.Pose) ? waited + 1 : 0;
            Conclusion = waited > Patience ? Outcome.NoWay : null;
        }

        if (leg is { IsLast: true } && driver.HasArrived(filter, Tolerance)
            && (driver.End == route[Stops] || looks >= SecondLooks))
        {
            Stops++;
            Conclusion = Stops == route.Length ? Outcome.Reached : null;
            leg = null;
        }
        else if (leg is { IsLast: false } && driver.Remaining(filter.Pose.Position).X < Tolerance)
        {
            leg = null;
        }

        // Whatever the plan and the map say, it brakes for what it has seen ahead.
        Twist command = leg is null ? default : driver.Step(filter);
        return command with { Speed = Math.Min(command.Speed, robot.SpeedFor(FreeRun(filter.Pose))) };
    }

    private double FreeRun(Pose2 pose) => obstacles.Reach(pose, planner.Safe);

    private bool IsBraked(Pose2 pose) =>
        !driver.IsAligning && FreeRun(pose) < Math.Min(Tolerance, driver.Remaining(pose.Position).X);

    /// <summary>Whether a leg has lost room, or what its goal was moved off has turned out to be elsewhere.</summary>
    private bool IsOutdated(Leg current, Pose2 pose) =>
        IsBraked(pose) || ClearanceAhead(current.Way, pose.Position) < leastClearance
        || (current.IsLast && CanEndNearer(current.Way.To, route[Stops]));

    private bool CanEndNearer(Point2 end, Point2 goal) =>
        end != goal && (planner.Nudged(goal) - goal)?.Length < (end - goal).Length - Tolerance;

    private double ClearanceAhead(Segment way, Point2 here)
    {
        var rest = new Segment(way.Nearest(here), way.To);
        Point2 ahead = rest.From + Math.Min(rest.Length, LookAhead) * rest.Along;
        return obstacles.ClearanceOf(new Segment(here, ahead), planner.Roomy);
    }

    private void Plan(Point2 here)
    {
        leg = planner.Plan(here, route[Stops]);
        if (leg is { Way: var way })
        {
            leastClearance = Math.Max(obstacles.ClearanceOf(way, planner.Roomy) - LostRoom, planner.Safe);
            driver.Begin(way);
        }
    }
}
