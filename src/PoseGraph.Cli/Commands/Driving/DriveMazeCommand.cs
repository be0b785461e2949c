using System.CommandLine;
using PoseGraph.Cli.Common.Robots;
using PoseGraph.Cli.Shell;
using PoseGraph.Geometry;
using PoseGraph.Robotics.Live;
using PoseGraph.Robotics.Mazes;
using PoseGraph.Robotics.Navigation;

namespace PoseGraph.Cli.Commands.Driving;

/// <summary><c>posegraph drive maze</c>: leaves a maze, or goes to a cell in it.</summary>
internal sealed class DriveMazeCommand : Subcommand
{
    private readonly Option<MazeStrategy?> strategy = Flags.Choice<MazeStrategy>(
        "--strategy", "Keep a hand on the wall, or map the maze on the way [default: explore]");

    private readonly Option<double?> cellSize =
        WorldFlags.Between("--cell-size", "METRES", "From wall to wall, roughly [default: 0.7]", 0.01, 100);

    private readonly Option<double?> thickness = WorldFlags.Thickness("Of the walls [default: 0.02]");

    private readonly Option<(int Columns, int Rows)?> size =
        WorldFlags.Size("Cells of the maze [default: unknown, so stop in the open]");

    private readonly Option<Place?> start =
        WorldFlags.Start("A point in the first cell, from the bottom left corner [default: that cell, facing x]");

    private readonly Option<Point2?> goal = WorldFlags.Point("--goal", "A point in the last cell [default: outside]");
    private readonly Option<bool> docks = Flags.Switch("--dock", "Then dock at a reflective panel");
    private readonly DockOptions dock = new();
    private readonly DataSheetOptions sheet = new();

    public DriveMazeCommand()
        : base("maze", "Leave a maze that the robot has never seen, from the middle of a cell") =>
        Takes([strategy, cellSize, thickness, size, start, goal, docks, .. dock.Symbols, .. sheet.Symbols]);

    public override string[] Examples =>
    [
        "posegraph drive maze",
        "posegraph drive maze --strategy left --cell-size 0.6 --dock",
        "posegraph drive maze --size 8x8 --start 0.35,0.35,90deg --goal 2.5,2.5",
    ];

    protected override ExitCode Run(Job job)
    {
        Robot robot = sheet.Read(job);
        (int columns, int rows) = job.Get(size) ?? (1, 1);
        var grid = new MazeGrid(
            columns,
            rows,
            job.Get(cellSize) ?? MazeGrid.UsualCellSize,
            job.Get(thickness) ?? MazeGrid.UsualWallThickness);
        grid.RequireRoomFor(robot.Radius);
        (IController controller, Pose2 first) = Plan(job, robot, grid);
        if (job.Get(docks))
        {
            controller = new Sequence(controller, dock.Read(job, robot).NewController());
        }
        else
        {
            job.Forbid("--dock", dock.Symbols);
        }

        return new LiveDrive(job, new Pilot(robot, controller, first, MazeRunner.StartCovariance(grid.CellSize))).Run();
    }

    private (IController Runner, Pose2 Start) Plan(Job job, Robot robot, MazeGrid grid)
    {
        MazeStrategy way = job.Get(strategy) ?? MazeStrategy.Explore;
        if (!job.Has(size))
        {
            job.Forbid("--size", start, goal);
            return (MazeRunner.Leaving(robot, grid.CellSize, grid.WallThickness, way), Pose2.Identity);
        }

        Cell first = job.Get(start) is { } place ? grid.CellOf(place.Point, "--start") : default;
        Cell[] goals = job.Get(goal) is { } end ? [grid.CellOf(end, "--goal")] : grid.Ring;
        double heading = Compasses.Nearest(job.Get(start)?.Heading ?? 0).Radians();
        return (new MazeRunner(robot, grid, goals, way), new Pose2(grid.CentreOf(first), heading));
    }
}
