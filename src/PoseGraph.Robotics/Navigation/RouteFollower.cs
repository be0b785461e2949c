using PoseGraph.Geometry;
using PoseGraph.Robotics.Wheels;
using PoseGraph.Robotics.Worlds;

namespace PoseGraph.Robotics.Navigation;

/// <summary>A point to drive to.</summary>
/// <param name="Point">Where it is.</param>
/// <param name="IsStop">False for one that only leads round an obstacle.</param>
internal readonly record struct Waypoint(Point2 Point, bool IsStop = true);

/// <summary>Visits points in turn, starting at the first.</summary>
/// <param name="robot">What it drives.</param>
/// <param name="route">At least one point.</param>
/// <param name="tracker">Null trusts the wheels alone.</param>
internal sealed class RouteFollower(Robot robot, Waypoint[] route, MapTracker? tracker) : IController
{
    /// <summary>In metres.</summary>
    private const double Tolerance = 0.003;

    private readonly LegDriver driver = new(robot);
    private int target;

    public Outcome? Conclusion { get; private set; }

    /// <summary>How many stops it believes that it has made, the start included.</summary>
    public int Stops { get; private set; }

    public Twist Step(in Senses senses)
    {
        if (senses.Scan is { } scan)
        {
            tracker?.Correct(senses.Filter, scan);
        }

        if (target == 0 || HasArrived(senses.Filter))
        {
            Stops += route[target].IsStop ? 1 : 0;
            if (++target == route.Length)
            {
                Conclusion = Outcome.Reached;
                return default;
            }

            driver.Begin(new Segment(route[target - 1].Point, route[target].Point));
        }

        return driver.Step(senses.Filter);
    }

    private bool HasArrived(MotionFilter filter) => route[target].IsStop
        ? driver.HasArrived(filter, Tolerance)
        : driver.Remaining(filter.Pose.Position).X < Tolerance;
}
