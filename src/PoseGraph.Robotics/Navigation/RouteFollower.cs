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

    private readonly Point2[] route;
    private readonly MapTracker? tracker;
    private readonly ObstacleMap obstacles;
    private readonly PathPlanner planner;
    private readonly LegDriver driver;
    private Leg? leg;
    private double plannedClearance;
    private int failures;

    /// <param name="robot">What it drives.</param>
    /// <param name="route">The points. The robot starts at the first.</param>
    /// <param name="map">The walls, which may be a few centimetres off.</param>
    /// <param name="usesLidar">False trusts the wheels and the map alone.</param>
    public RouteFollower(Robot robot, Point2[] route, Arena map, bool usesLidar = true)
    {
        this.route = route;
        tracker = usesLidar ? new MapTracker(robot, map) : null;
        obstacles = new ObstacleMap(map, robot.LidarNoise);
        planner = new PathPlanner(obstacles, robot.Radius);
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
                obstacles.Update(filter.Pose, cloud, tracker.MapError);
            }

            if (leg is null || HasLostRoom(filter.Pose.Position))
            {
                Plan(filter.Pose.Position);
            }
        }

        if (leg is { IsLast: true } && driver.HasArrived(filter, Tolerance))
        {
            Stops++;
            Conclusion = Stops == route.Length ? Outcome.Reached : null;
            leg = null;
        }
        else if (leg is { IsLast: false } && driver.Remaining(filter.Pose.Position).X < Tolerance)
        {
            leg = null;
        }

        return leg is null ? default : driver.Step(filter);
    }

    private bool HasLostRoom(Point2 here) => tracker is not null && ClearanceAhead(here) < plannedClearance - LostRoom;

    private double ClearanceAhead(Point2 here)
    {
        var rest = new Segment(leg!.Value.Way.Nearest(here), leg.Value.Way.To);
        return obstacles.ClearanceOf(
            rest with { To = rest.From + Math.Min(rest.Length, LookAhead) * rest.Along }, planner.Roomy);
    }

    private void Plan(Point2 here)
    {
        leg = planner.Plan(here, route[Stops]);
        failures = leg is null ? failures + 1 : 0;
        Conclusion = failures > Patience ? Outcome.NoWay : null;
        if (leg is { Way: var way })
        {
            plannedClearance = Math.Max(obstacles.ClearanceOf(way, planner.Roomy), planner.Tight);
            driver.Begin(way);
        }
    }
}
