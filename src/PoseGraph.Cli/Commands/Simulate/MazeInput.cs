using System.CommandLine;
using System.Globalization;
using PoseGraph.Cli.Shell;
using PoseGraph.Input;
using PoseGraph.Robotics.Mazes;
using PoseGraph.Robotics.Navigation;

namespace PoseGraph.Cli.Commands.Simulate;

/// <summary>The file of a maze, or the options that generate one.</summary>
internal sealed class MazeInput
{
    /// <summary>The least room, in metres, between the robot and each wall of a corridor.</summary>
    private const double LeastRoom = 0.01;

    private readonly Option<(int Columns, int Rows)?> size = SizeFlag("Cells of the generated mazes, a new one each run [default: 8x8]");
    private readonly Option<double?> loops =
        RobotOptions.Between("--loops", "SHARE", "Inner walls to leave out of a generated maze [default: 0]", 0, 1);

    private readonly Option<double?> cellSize = RobotOptions.Between(
        "--cell-size", "METRES", "From wall to wall [default: 0.7, or what fits a wall list]", 0.01, 100);

    private readonly Option<double?> thickness = ThicknessFlag("Of the walls [default: 0.02, or 0 in a wall list]");
    private readonly Option<Place?> start = Place.Flag("--start", "A point in the first cell [default: S, or bottom left]", takesHeading: true);
    private readonly Option<Place?> goal = Place.Flag("--goal", "A point in the last cell [default: G, or an exit]", takesHeading: false);

    public Argument<string?> File { get; } = new("FILE")
    {
        Description = "A maze drawn in text, or a list of walls as x1,y1,x2,y2. Without it, mazes are generated",
        Arity = ArgumentArity.ZeroOrOne,
        DefaultValueFactory = _ => null,
    };

    public Symbol[] Options => [cellSize, thickness, start, goal, size, loops];

    public static Option<double?> ThicknessFlag(string description) => RobotOptions.Between("--wall-thickness", "METRES", description, 0, 10);

    public static Option<(int Columns, int Rows)?> SizeFlag(string description) => Flags.Parsed<(int, int)>(
        "--size",
        "WxH",
        description,
        $"columns and rows from 2 to {MazeGrid.MostCells}, such as 8x6",
        text => text.Split('x', 'X', '×') is { Length: <= 2 } sides && Side(sides[0]) is { } columns && Side(sides[^1]) is { } rows
            ? (columns, rows)
            : null);

    public string Stem(Job job) => job.Get(File) is { } path ? OutputFiles.StemOf(path) : "maze";

    /// <summary>What to call the maze, and the maze for each seed.</summary>
    public (string Name, Func<int, Maze> MazeOf) Read(Job job, Robot robot)
    {
        if (job.Get(File) is not { } path)
        {
            Refuse(job, "is for a maze from a file", "name a FILE, or drop it", start, goal);
            (int columns, int rows) = job.Get(size) ?? (8, 8);
            var grid = new MazeGrid(
                columns, rows, job.Get(cellSize) ?? MazeGrid.UsualCellSize, job.Get(thickness) ?? MazeGrid.UsualWallThickness);
            Check(grid, robot);
            return ($"generated {columns} × {rows} maze", seed => MazeGenerator.Generate(grid, job.Get(loops) ?? 0, seed));
        }

        Refuse(job, "is for generated mazes", "drop it, or the FILE", size, loops);
        using Stream stream = job.OpenInput(path);
        Maze maze = MazeReader.Read(stream, Job.NameOf(path), job.Get(cellSize), job.Get(thickness))
            .Complete(job.Get(start)?.Point, job.Get(start)?.Heading, job.Get(goal)?.Point, job.Diagnostics);
        Check(maze.Grid, robot);
        return (Job.NameOf(path), _ => maze);
    }

    private static int? Side(string text) =>
        int.TryParse(text, CultureInfo.InvariantCulture, out int cells) && cells is >= 2 and <= MazeGrid.MostCells ? cells : null;

    private static void Refuse(Job job, string problem, string remedy, params Option[] options)
    {
        if (Array.Find(options, job.Has) is { } given)
        {
            throw new InputException($"{given.Name} {problem}", remedy);
        }
    }

    private static void Check(MazeGrid grid, Robot robot)
    {
        double least = 2 * (robot.Radius + LeastRoom) + grid.WallThickness;
        if (grid.CellSize < least - 1e-9)
        {
            throw new InputException(
                $"a robot of radius {robot.Radius} m does not fit cells of {grid.CellSize:0.###} m with walls {grid.WallThickness} m thick",
                $"use cells of {least:0.###} m or more (--cell-size), or a smaller --robot");
        }

        if (grid.CellSize > robot.LidarRange)
        {
            throw new InputException(
                $"the lidar's {robot.LidarRange} m do not span a cell of {grid.CellSize:0.###} m", "raise --lidar-range, or lower --cell-size");
        }
    }
}
