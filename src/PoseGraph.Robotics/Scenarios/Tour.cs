using PoseGraph.Geometry;
using PoseGraph.Robotics.Navigation;
using PoseGraph.Robotics.Simulation;
using PoseGraph.Robotics.Wheels;
using PoseGraph.Robotics.Worlds;

namespace PoseGraph.Robotics.Scenarios;

/// <summary>Visits the points of a route, from the first, where the robot stands facing the second.</summary>
/// <param name="robot">What drives.</param>
/// <param name="arena">The robot has a map of it.</param>
/// <param name="points">A route that <see cref="RoutePlanner.Check"/> has passed.</param>
/// <param name="tolerance">How far from a point, in metres, the robot may truly be when it stops there.</param>
internal sealed class Tour(Robot robot, Arena arena, Point2[] points, double tolerance)
{
    private readonly Waypoint[] plan = RoutePlanner.SteerClear(points, arena, robot.Radius);

    /// <param name="seed">Decides the noise.</param>
    /// <param name="usesLidar">False drives the same plan by odometry alone.</param>
    /// <param name="records">Whether to keep the run's logs.</param>
    public Run Drive(int seed, bool usesLidar, bool records = false)
    {
        var start = new Pose2(points[0], (points[1] - points[0]).Direction);
        var simulator = new Simulator(robot, arena, start, new MotionFilter(start, robot.FilterNoise), seed, records);
        var follower = new RouteFollower(robot, plan, usesLidar ? new MapTracker(robot, arena) : null);
        (int scored, double worst) = (0, 0);
        double seconds = robot.TimeFor(Segment.Chain(points).Sum(leg => leg.Length), 2 * plan.Length);
        Outcome outcome = simulator.Drive(follower, seconds, Score);
        return simulator.Report(outcome == Outcome.Reached && worst > tolerance ? Outcome.Missed : outcome) with
        {
            PositionError = scored > 1 ? worst : null,
            Targets = points,
        };

        void Score()
        {
            if (scored < follower.Stops)
            {
                worst = Math.Max(worst, (points[scored++] - simulator.Truth.Position).Length);
            }
        }
    }
}
