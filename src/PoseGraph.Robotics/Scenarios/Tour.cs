using PoseGraph.Geometry;
using PoseGraph.Robotics.Live;
using PoseGraph.Robotics.Navigation;
using PoseGraph.Robotics.Simulation;
using PoseGraph.Robotics.Worlds;

namespace PoseGraph.Robotics.Scenarios;

/// <summary>Visits the points of a route, from the first, where the robot stands facing the second.</summary>
/// <param name="Robot">What drives.</param>
/// <param name="Arena">The true walls.</param>
/// <param name="Points">A route that <see cref="RouteCheck.Check"/> has passed.</param>
/// <param name="Tolerance">How far from a point, in metres, the robot may truly be when it stops there.</param>
internal sealed record Tour(SimulatedRobot Robot, Arena Arena, Point2[] Points, double Tolerance)
{
    /// <summary>The side of a box that is put in the way, in metres.</summary>
    private const double BoxSize = 0.08;

    /// <summary>
    /// A box leaves a way past it with this much more room on each side than the planner needs, in metres.
    /// </summary>
    private const double Room = 0.015;

    /// <summary>The robot's map, where that is not the true one.</summary>
    public Arena? Map { get; init; }

    /// <summary>Each corner of the robot's map is off by up to this along each axis, in metres.</summary>
    public double MapError { get; init; }

    /// <summary>How many boxes that are not on the map stand on the route, where there is room.</summary>
    public int Obstacles { get; init; }

    /// <param name="seed">Decides the noise, the map's errors and the boxes.</param>
    /// <param name="usesLidar">False drives by odometry and the map alone.</param>
    /// <param name="records">Whether to keep the run's logs.</param>
    /// <param name="external">Steers in place of our controller.</param>
    public Run Drive(int seed, bool usesLidar, bool records = false, IPilot? external = null)
    {
        var random = new RandomSource(seed, RandomStream.Flaws);
        Pose2 start = RouteFollower.StartOf(Points);
        var follower = new RouteFollower(Robot.Sheet, Points, Distorted(Map ?? Arena, random), usesLidar);
        Arena world = Enumerable.Range(0, Obstacles).Aggregate(Arena, (arena, _) => WithBox(arena, random));
        var simulator = new Simulator(Robot, world, start, seed, records);
        var errors = new List<double>();
        double length = Segment.Chain(Points).Sum(leg => leg.Length);
        double seconds = Robot.Sheet.TimeFor(length, 4 * (Points.Length + Obstacles));
        Outcome outcome = simulator.Drive(external ?? new Pilot(Robot.Sheet, follower, start), start, seconds, Score);
        bool hasMissed = errors.Count < Points.Length || errors.Max() > Tolerance;
        return simulator.Report(outcome == Outcome.Reached && hasMissed ? Outcome.Missed : outcome) with
        {
            PositionError = errors.Count > 1 ? errors.Max() : null,
            Targets = Points,
            Obstacles = world.Walls.Length - Arena.Walls.Length,
        };

        void Score(Reply reply)
        {
            if (errors.Count < Math.Min(reply.Stops, Points.Length))
            {
                errors.Add((Points[errors.Count] - simulator.Truth.Position).Length);
            }
        }
    }

    private Arena Distorted(Arena map, RandomSource random)
    {
        Dictionary<Point2, Point2> moved = map.Corners.ToDictionary(
            corner => corner, corner => corner + new Point2(random.Within(MapError), random.Within(MapError)));
        return new Arena(
            map.Walls.Select(wall => wall with { Axis = new Segment(moved[wall.Axis.From], moved[wall.Axis.To]) }),
            map.Beacons);
    }

    /// <summary>
    /// The arena with a box that a straight leg would hit and that can be passed, if there is such a place.
    /// </summary>
    private Arena WithBox(Arena arena, RandomSource random)
    {
        const int Attempts = 300;
        double radius = Robot.Sheet.Radius;
        Segment[] legs = [.. Segment.Chain(Points)];
        for (int attempt = 0; attempt < Attempts; attempt++)
        {
            Segment leg = legs[random.Below(legs.Length)];
            double aside = random.Within(radius + BoxSize / 3);
            Point2 centre = leg.From + random.Between(0, 1) * leg.Span + aside * leg.Along.Perpendicular;
            var box = new Wall(new Segment(centre, centre), BoxSize);
            if (Points.Any(point => box.DistanceTo(point) < radius + BoxSize))
            {
                continue;
            }

            var crowded = new Arena([.. arena.Walls, box], arena.Beacons);
            var planner = new PathPlanner(new ObstacleMap(crowded), radius + Room);
            if (legs.Where(near => near.DistanceTo(centre) < BoxSize + 3 * radius).All(planner.HasShortPath))
            {
                return crowded;
            }
        }

        return arena;
    }
}
