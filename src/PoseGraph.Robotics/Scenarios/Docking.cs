using PoseGraph.Geometry;
using PoseGraph.Robotics.Live;
using PoseGraph.Robotics.Navigation;
using PoseGraph.Robotics.Simulation;
using PoseGraph.Robotics.Worlds;

namespace PoseGraph.Robotics.Scenarios;

/// <summary>Docks in front of a reflective panel, in an arena that the robot knows nothing of.</summary>
/// <param name="Robot">What drives.</param>
/// <param name="Standoff">The distance from the panel to the robot's centre at the end, in metres.</param>
/// <param name="SearchDistance">How far the robot drives in search of a panel before it gives up.</param>
internal sealed record Docking(
    SimulatedRobot Robot, double Standoff = Docker.UsualStandoff, double SearchDistance = Docker.UsualSearchDistance)
{
    public const double PanelWidth = 0.3;

    /// <summary>A robot is docked within 2 cm and 2° of the spot.</summary>
    public const double PositionTolerance = 0.02, HeadingTolerance = 2 * Math.PI / 180;

    /// <summary>The room, in metres, that a robot needs round it at the spot and at a random start.</summary>
    public const double Margin = 0.05;

    /// <summary>
    /// The intensity from which the robot takes a point for the panel, or null to find it from the scans.
    /// </summary>
    public double? MinIntensity { get; init; }

    /// <summary>The time allowed, in seconds.</summary>
    public double Seconds => Robot.Sheet.TimeFor(Longest, (int)Longest);

    private double Longest => SearchDistance + 4 * Robot.Sheet.LidarRange;

    /// <summary>A panel that faces the way of a pose.</summary>
    public static Wall PanelAt(Pose2 pose, double width = PanelWidth) =>
        new(new Segment(pose.ToWorld(new(0, -width / 2)), pose.ToWorld(new(0, width / 2))), IsReflective: true);

    /// <summary>The poses in front of each side of each panel where the robot fits.</summary>
    public IEnumerable<Pose2> Spots(Arena arena) => arena.Panels
        .SelectMany(panel => panel.Faces().Where((_, index) => index % 2 == 0))
        .Select(face => new Pose2(face.Middle, face.Along.Perpendicular.Direction))
        .Where(face => arena.PassageOf(new(face.ToWorld(new(1e-6, 0)), face.ToWorld(new(Standoff, 0)))).Clearance > 0)
        .Select(face => Docker.SpotBefore(face, Standoff))
        .Where(spot => arena.ClearanceAt(spot.Position) >= Robot.Sheet.Radius + Margin);

    /// <summary>
    /// A random pose from which the spot can be reached, or null if there is no room. It is the end of a random walk
    /// from there, by hops that touch nothing.
    /// </summary>
    public Pose2? RandomStart(Arena arena, int seed)
    {
        const int Hops = 400;
        var random = new RandomSource(seed, RandomStream.Start);
        Point2[] spots = [.. Spots(arena).Select(spot => spot.Position).OrderByDescending(arena.Surrounds)];
        (Point2 low, Point2 high) = arena.Diagonal;
        if (spots is [Point2 first, ..] && !arena.Surrounds(first))
        {
            // With no room round it, the robot starts within a metre of the walls' bounds.
            low = low - new Point2(1, 1);
            high = high + new Point2(1, 1);
        }

        Point2 place = spots.Length > 0
            ? spots[0]
            : Enumerable.Range(0, Hops).Select(_ => Anywhere())
                .MaxBy(point => (arena.Surrounds(point), arena.ClearanceAt(point)));
        for (int hop = 0; hop < Hops; hop++)
        {
            Point2 next = place + (hop % 2 == 0 ? 1 : 0.3) * (Anywhere() - place);
            place = arena.PassageOf(new Segment(place, next)).Clearance >= Robot.Sheet.Radius + Margin ? next : place;
        }

        return arena.ClearanceAt(place) >= Robot.Sheet.Radius + Margin
            ? new Pose2(place, random.Within(Math.PI))
            : null;

        Point2 Anywhere() => new(random.Between(low.X, high.X), random.Between(low.Y, high.Y));
    }

    public Docker NewController() => new(Robot.Sheet, Standoff, SearchDistance, MinIntensity);

    public Run Drive(Arena arena, Pose2 start, int seed, bool records = false, IPilot? external = null)
    {
        var simulator = new Simulator(Robot, arena, start, seed, records);
        IPilot pilot = external ?? new Pilot(Robot.Sheet, NewController(), start);
        return Judge(simulator, arena, simulator.Drive(pilot, start, Seconds));
    }

    /// <summary>The run of a simulator, in which a robot that believes it has docked may have missed.</summary>
    public Run Judge(Simulator simulator, Arena arena, Outcome outcome)
    {
        Pose2[] spots = [.. Spots(arena).OrderBy(spot => (spot.Position - simulator.Truth.Position).Length).Take(1)];
        Run run = simulator.Report(outcome) with { Targets = Array.ConvertAll(spots, spot => spot.Position) };
        if (outcome != Outcome.Reached || spots.Length == 0)
        {
            return outcome == Outcome.Reached ? run with { Outcome = Outcome.Missed } : run;
        }

        Pose2 error = spots[0].Between(simulator.Truth);
        bool isDocked = error.Position.Length <= PositionTolerance && Math.Abs(error.Theta) <= HeadingTolerance;
        return run with
        {
            Outcome = isDocked ? Outcome.Reached : Outcome.Missed,
            PositionError = error.Position.Length,
            HeadingError = Math.Abs(error.Theta),
        };
    }
}
