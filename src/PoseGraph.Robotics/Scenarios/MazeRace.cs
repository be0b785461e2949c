using PoseGraph.Geometry;
using PoseGraph.Robotics.Live;
using PoseGraph.Robotics.Mazes;
using PoseGraph.Robotics.Navigation;
using PoseGraph.Robotics.Simulation;
using PoseGraph.Robotics.Worlds;

namespace PoseGraph.Robotics.Scenarios;

/// <summary>Runs a maze, and perhaps docks after it.</summary>
internal sealed class MazeRace
{
    /// <summary>
    /// The robot is put down by hand: up to this share of a cell off its middle, and this many radians.
    /// </summary>
    private const double StartShift = 0.04, StartTurn = 0.08;

    private readonly SimulatedRobot robot;
    private readonly Maze maze;
    private readonly MazeStrategy strategy;
    private readonly Docking? docking;
    private readonly Wall[] panels;

    public MazeRace(SimulatedRobot robot, Maze maze, MazeStrategy strategy, bool docks = false)
    {
        this.robot = robot;
        this.maze = maze;
        this.strategy = strategy;
        bool hasPanel = maze.Walls.Any(wall => wall.IsReflective);
        double standoff =
            maze.EndsOutside || hasPanel ? Docker.UsualStandoff : Math.Min(Docker.UsualStandoff, maze.Grid.Width / 2);
        docking = docks ? new Docking(robot, standoff) : null;
        panels = !docks || hasPanel ? [] : [.. maze.EndsOutside ? PanelsOutside() : PanelInGoal()];
    }

    /// <summary>How the walls differ from the maze's plan, in another way for each seed.</summary>
    public MazeFlaws Flaws { get; init; }

    /// <summary>
    /// Whether the robot is to dock and has nowhere to do it. A goal's flawed wall could hide its panel.
    /// </summary>
    public bool LacksSpot => docking is not null
        && (!docking.Spots(new Arena([.. maze.Walls, .. panels])).Any() || (Flaws != default && !maze.EndsOutside));

    public Run Drive(int seed, bool records = false, IPilot? external = null)
    {
        MazeGrid grid = maze.Grid;
        (Wall[] walls, Point2 middle) = Flaws.Build(maze, seed);
        var arena = new Arena([.. walls, .. panels]);
        var random = new RandomSource(seed, RandomStream.Start);
        double shift = Math.Min(StartShift * grid.CellSize, (grid.Width / 2 - robot.Sheet.Radius) / 3);
        var believed = new Pose2(grid.CentreOf(maze.Start), maze.Heading.Radians());
        Pose2 start = new Pose2(middle, believed.Theta)
            * new Pose2(random.Within(shift), random.Within(shift), random.Within(StartTurn));
        var simulator = new Simulator(robot, arena, start, seed, records);

        var runner = new MazeRunner(robot.Sheet, grid, maze.Goals, strategy);
        IController controller = docking is null ? runner : new Sequence(runner, docking.NewController());
        IPilot pilot =
            external ?? new Pilot(robot.Sheet, controller, believed, MazeRunner.StartCovariance(grid.CellSize));

        // A wall follower enters a cell at most once from each side.
        int moves = 4 * grid.Count;
        double seconds = robot.Sheet.TimeFor(moves * grid.CellSize, moves) + (docking?.Seconds ?? 0);
        Outcome outcome = simulator.Drive(pilot, believed, seconds);
        if (docking is not null && (outcome == Outcome.Reached || runner.Conclusion == Outcome.Reached))
        {
            return docking.Judge(simulator, arena, outcome);
        }

        bool hasMissed = outcome == Outcome.Reached && !maze.Goals.Contains(grid.CellAt(simulator.Truth.Position));
        return simulator.Report(hasMissed ? Outcome.Missed : outcome) with
        {
            Targets = [.. maze.Finishes.Select(grid.CentreOf)],
        };
    }

    /// <summary>One beyond each exit, off to the side and askew. Exits that are close together share one.</summary>
    private IEnumerable<Wall> PanelsOutside()
    {
        var placed = new List<Point2>();
        foreach ((Cell cell, Compass side) in maze.Sides.Exits)
        {
            var outside = new Pose2(maze.Grid.CentreOf(cell.Next(side)), side.Radians());
            Pose2 panel = outside * new Pose2(maze.Grid.CellSize / 2 + 0.8, 0.5, Math.PI + 0.2);
            if (placed.All(other => (other - panel.Position).Length > 2))
            {
                placed.Add(panel.Position);
                yield return Docking.PanelAt(panel);
            }
        }
    }

    /// <summary>A panel on the first wall that a goal cell has.</summary>
    private IEnumerable<Wall> PanelInGoal() => maze.Goals
        .SelectMany(
            cell => Compasses.All.Where(side => maze.Sides[cell, side]),
            (cell, side) => new Pose2(maze.Grid.CentreOf(cell), side.Radians()))
        .Select(facing => Docking.PanelAt(
            facing * new Pose2(maze.Grid.Width / 2, 0, Math.PI),
            Math.Min(Docking.PanelWidth, 0.7 * maze.Grid.CellSize)))
        .Take(1);
}
