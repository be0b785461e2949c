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
    private readonly Option<(int Columns, int Rows)?> size =
        WorldFlags.Size("Cells of the generated mazes, a new one each run [default: 8x8]");
    private readonly Option<double?> loops =
        WorldFlags.Between("--loops", "SHARE", "Inner walls to leave out of a generated maze [default: 0]", 0, 1);

    private readonly Option<double?> cellSize = WorldFlags.Between(
        "--cell-size", "METRES", "From wall to wall [default: 0.7, or what fits a wall list]", 0.01, 100);

    private readonly Option<double?> thickness =
        WorldFlags.Thickness("Of the walls [default: 0.02, or 0 in a wall list]");
    private readonly Option<Place?> start =
        WorldFlags.Start("A point in the first cell [default: S, or bottom left]");
    private readonly Option<Point2?> goal =
        WorldFlags.Point("--goal", "A point in the last cell [default: G, or an exit]");

    private readonly Option<double?> uneven = WorldFlags.Between(
        "--uneven", "SHARE", "Build each corridor up to this share of a cell wider or narrower [default: 0]", 0, 0.5);

    private readonly Option<double?> skew = Flags.Parsed<double>(
        "--skew",
        "ANGLE",
        "Turn each side of a cell by up to this, such as 4deg [default: 0]",
        "an angle from 0 to 15deg",
        text => RobotFlags.ParseAngle(text) is >= 0 and < 0.262 and double angle ? angle : null);

    private readonly Option<double?> gaps =
        WorldFlags.Between("--gaps", "METRES", "Leave a gap up to this wide in each side of a cell [default: 0]", 0, 1);

    public Argument<string?> File { get; } = WorldFlags.OptionalFile(
        "FILE", "A maze drawn in text, or a list of walls as x1,y1,x2,y2. Without it, mazes are generated");

    public Symbol[] Symbols => [cellSize, thickness, start, goal, size, loops, uneven, skew, gaps];

    public MazeFlaws FlawsOf(Job job) => new(job.Get(uneven) ?? 0, job.Get(skew) ?? 0, job.Get(gaps) ?? 0);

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
        grid.RequireRoomFor(robot.Radius);
        if (grid.CellSize > robot.LidarRange)
        {
            throw new InputException(
                $"the lidar's {robot.LidarRange} m do not span a cell of {grid.CellSize:0.###} m",
                "raise --max-range, or lower --cell-size");
        }
    }
}
