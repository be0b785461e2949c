using PoseGraph.Geometry;
using PoseGraph.Robotics.Worlds;

namespace PoseGraph.Robotics.Navigation;

/// <summary>
/// Chooses the next short, straight drive through free space, with no map but a trail of places visited.
/// </summary>
/// <param name="space">What the lidar shows.</param>
/// <param name="radius">The robot's radius, with a margin.</param>
internal sealed class HopPlanner(FreeSpace space, double radius)
{
    /// <summary>These are in metres. A hop is short, so that slip cannot take the robot far off it.</summary>
    private const double LongestHop = 1, Stride = 0.1, Horizon = 3;

    /// <summary>A place this near to the trail has been seen.</summary>
    private const double Seen = 0.3;

    private const int DirectionStep = 5;

    private readonly List<Point2> trail = new(1024);

    public void Visit(Point2 place) => trail.Add(place);

    /// <summary>A hop toward the reachable place that is furthest from the trail, or null when none is new.</summary>
    public Point2? Explore(Point2 from) => Best(from, null);

    /// <summary>
    /// A hop toward a goal that cannot be driven to in a straight line, or null when the robot is boxed in.
    /// </summary>
    public Point2? Detour(Point2 from, Point2 goal) => Best(from, goal);

    private Point2? Best(Point2 from, Point2? goal)
    {
        Visit(from);
        Point2? best = null;
        double least = goal is null ? -Seen : double.PositiveInfinity;
        for (int beam = 0; beam < RayCaster.Beams; beam += DirectionStep)
        {
            Point2 direction = Point2.FromPolar(1, beam * RayCaster.BeamStep);
            double reach = Math.Min(space.Reach(from, direction, radius) - Stride / 2, Horizon);
            for (double length = Stride; length <= reach; length += Stride)
            {
                Point2 place = from + length * direction;
                double cost = goal is { } end ? DetourCost(length, new Segment(place, end), least) : -Novelty(place);
                if (cost < least)
                {
                    best = from + Math.Min(length, LongestHop) * direction;
                    least = cost;
                }
            }
        }

        return best;
    }

    /// <summary>The length of the way, and more if its second part is blocked or the place has been tried.</summary>
    private double DetourCost(double length, Segment rest, double toBeat) =>
        length + rest.Length is var cost && cost >= toBeat
            ? cost
            : cost + 10 * Math.Max(Seen - Novelty(rest.From), 0) + (space.IsClear(rest, radius) ? 0 : 2 + rest.Length);

    private double Novelty(Point2 place)
    {
        double least = double.PositiveInfinity;
        foreach (Point2 visited in trail)
        {
            least = double.MinNative(least, (visited - place).LengthSquared);
        }

        return Math.Sqrt(least);
    }
}
