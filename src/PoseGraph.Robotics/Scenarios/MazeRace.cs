using PoseGraph.Geometry;
using PoseGraph.Robotics.Mazes;
using PoseGraph.Robotics.Navigation;
using PoseGraph.Robotics.Simulation;
using PoseGraph.Robotics.Wheels;
using PoseGraph.Robotics.Worlds;

namespace PoseGraph.Robotics.Scenarios;

/// <summary>Runs a maze, and perhaps docks after it.</summary>
internal sealed class MazeRace
{
    /// <summary>
    /// The robot is put down by hand: up to this share of a cell off its middle, and this many radians.
    /// </summary>
    private const double StartShift = 0.04, StartTurn = 0.08;

    private readonly Robot robot;
    private readonly Maze maze;
    private readonly MazeStrategy strategy;
    private readonly Docking? docking;

    public MazeRace(Robot robot, Maze maze, MazeStrategy strategy, bool docks = false)
    {
        (this.robot, this.maze, this.strategy) = (robot, maze, strategy);
        bool hasPanel = maze.Walls.Any(wall => wall.IsReflective);
        double standoff = maze.EndsOutside || hasPanel
            ? Docker.UsualStandoff
            : Math.Min(Docker.UsualStandoff, Room + robot.Radius);
        docking = docks ? new Docking(robot, standoff) : null;
        Arena = new Arena(
            !docks || hasPanel ? maze.Walls : [.. maze.Walls, .. maze.EndsOutside ? PanelsOutside() : PanelInGoal()]);
    }

    public Arena Arena { get; }

    /// <summary>Whether the robot is to dock and has nowhere to do it.</summary>
    public bool LacksSpot => docking is not null && !docking.Spots(Arena).Any();

    /// <summary>Between the robot's rim and a wall, in the middle of a corridor.</summary>
    private double Room => (maze.Grid.CellSize - maze.Grid.WallThickness) / 2 - robot.Radius;

    public Run Drive(int seed, bool records = false)
    {
        MazeGrid grid = maze.Grid;
        var random = new RandomSource(seed, RandomStream.Start);
        double shift = Math.Min(StartShift * grid.CellSize, Room / 3);
        var believed = new Pose2(grid.CentreOf(maze.Start), maze.Heading.Radians());
        Pose2 start = believed * new Pose2(random.Within(shift), random.Within(shift), random.Within(StartTurn));
        var filter = new MotionFilter(
            believed, robot.FilterNoise, Covariances.Diagonal(shift * shift, shift * shift, StartTurn * StartTurn));
        var simulator = new Simulator(robot, Arena, start, filter, seed, records);

        // A wall follower enters a cell at most once from each side.
        int moves = 4 * grid.Count;
        Outcome outcome = simulator.Drive(
            new MazeRunner(robot, grid, maze.Goals, strategy), robot.TimeFor(moves * grid.CellSize, moves));
        if (outcome == Outcome.Reached && !maze.Goals.Contains(grid.CellAt(simulator.Truth.Position)))
        {
            outcome = Outcome.Missed;
        }

        return outcome == Outcome.Reached && docking is not null
            ? docking.Continue(simulator, Arena)
            : simulator.Report(outcome) with { Targets = [.. maze.Finishes.Select(grid.CentreOf)] };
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

    /// <summary>On the first wall that a goal cell has.</summary>
    private IEnumerable<Wall> PanelInGoal() => maze.Goals
        .SelectMany(
            cell => Compasses.All.Where(side => maze.Sides[cell, side]),
            (cell, side) => new Pose2(maze.Grid.CentreOf(cell), side.Radians()))
        .Select(facing => Docking.PanelAt(
            facing * new Pose2(Room + robot.Radius, 0, Math.PI),
            Math.Min(Docking.PanelWidth, 0.7 * maze.Grid.CellSize)))
        .Take(1);
}
