using System.CommandLine;
using PoseGraph.Cli.Common.Robots;
using PoseGraph.Cli.Shell;
using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.Robotics.Mazes;
using PoseGraph.Robotics.Navigation;

namespace PoseGraph.Cli.Commands.Simulating;

/// <summary>The file of a maze, or the options that generate one.</summary>
internal sealed class MazeInput
{
    /// <summary>The least room, in metres, between the robot and each wall of a corridor.</summary>
    private const double LeastRoom = 0.01;

    private readonly Option<(int Columns, int Rows)?> size =
        SimulateFlags.Size("Cells of the generated mazes, a new one each run [default: 8x8]");
    private readonly Option<double?> loops =
        SimulateFlags.Between("--loops", "SHARE", "Inner walls to leave out of a generated maze [default: 0]", 0, 1);

    private readonly Option<double?> cellSize = SimulateFlags.Between(
        "--cell-size", "METRES", "From wall to wall [default: 0.7, or what fits a wall list]", 0.01, 100);

    private readonly Option<double?> thickness =
        SimulateFlags.Thickness("Of the walls [default: 0.02, or 0 in a wall list]");
    private readonly Option<Place?> start =
        SimulateFlags.Start("A point in the first cell [default: S, or bottom left]");
    private readonly Option<Point2?> goal =
        SimulateFlags.Point("--goal", "A point in the last cell [default: G, or an exit]");

    public Argument<string?> File { get; } = SimulateFlags.OptionalFile(
        "FILE", "A maze drawn in text, or a list of walls as x1,y1,x2,y2. Without it, mazes are generated");

    public Symbol[] Symbols => [cellSize, thickness, start, goal, size, loops];

    public string Stem(Job job) => job.Get(File) is { } path ? OutputFiles.StemOf(path) : "maze";

    /// <summary>What to call the maze, and the maze for each seed.</summary>
    public (string Name, Func<int, Maze> MazeOf) Read(Job job, Robot robot)
    {
        if (job.Get(File) is not { } path)
        {
            job.Forbid("a FILE", start, goal);
            (int columns, int rows) = job.Get(size) ?? (8, 8);
            var grid = new MazeGrid(
                columns,
                rows,
                job.Get(cellSize) ?? MazeGrid.UsualCellSize,
                job.Get(thickness) ?? MazeGrid.UsualWallThickness);
            Check(grid, robot);
            return (
                $"generated {columns} × {rows} maze", seed => MazeGenerator.Generate(grid, job.Get(loops) ?? 0, seed));
        }

        job.ForbidWithFile(size, loops);
        using Stream stream = job.OpenInput(path);
        Maze maze = MazeReader.Read(stream, Job.NameOf(path), job.Get(cellSize), job.Get(thickness))
            .Complete(job.Get(start)?.Point, job.Get(start)?.Heading, job.Get(goal), job.Diagnostics);
        Check(maze.Grid, robot);
        return (Job.NameOf(path), _ => maze);
    }

    private static void Check(MazeGrid grid, Robot robot)
    {
        double least = 2 * (robot.Radius + LeastRoom) + grid.WallThickness;
        if (grid.CellSize < least - 1e-9)
        {
            throw new InputException(
                $"a robot of radius {robot.Radius} m does not fit cells of {grid.CellSize:0.###} m "
                + $"with walls {grid.WallThickness} m thick",
                $"use cells of {least:0.###} m or more (--cell-size), or a smaller --robot");
        }

        if (grid.CellSize > robot.LidarRange)
        {
            throw new InputException(
                $"the lidar's {robot.LidarRange} m do not span a cell of {grid.CellSize:0.###} m",
                "raise --max-range, or lower --cell-size");
        }
    }
}
