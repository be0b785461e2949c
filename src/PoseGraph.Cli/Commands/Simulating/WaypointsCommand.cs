using System.CommandLine;
using PoseGraph.Cli.Common.Robots;
using PoseGraph.Cli.Shell;
using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.IO.Text;
using PoseGraph.Plotting.Simulation;
using PoseGraph.Robotics.Lidar;
using PoseGraph.Robotics.Logs;
using PoseGraph.Robotics.Mazes;
using PoseGraph.Robotics.Navigation;
using PoseGraph.Robotics.Scenarios;
using PoseGraph.Robotics.Simulation;
using PoseGraph.Robotics.Worlds;

namespace PoseGraph.Cli.Commands.Simulating;

/// <summary><c>posegraph simulate waypoints</c>: tours a route among known walls, with the lidar and without.</summary>
internal sealed class WaypointsCommand : Subcommand
{
    private const string CourseRoute = "course/route.csv", CourseWalls = "course/walls.csv";

    private readonly Argument<string?> route = SimulateFlags.OptionalFile(
        "ROUTE", "Points as x,y, from the start on [default: the built-in course's]");

    private readonly Option<string?> walls =
        Flags.Text("--walls", "FILE", "Walls as x1,y1,x2,y2 [default: the built-in course's]");
    private readonly Option<double?> thickness = SimulateFlags.Thickness("Of the walls that give none [default: 0]");
    private readonly Option<string?> beacons =
        Flags.Text("--beacons", "FILE", "Round beacons as x,y,radius, to log scans for localize");
    private readonly Option<(int Columns, int Rows)?> size =
        SimulateFlags.Size("Tour generated mazes of this size instead, a new one each run");
    private readonly Option<double?> tolerance =
        Flags.Positive("--tolerance", "METRES", "How near to each point the robot must stop [default: 0.01]");
    private readonly RobotOptions robotOptions = new();
    private readonly BatchOptions batch = new();
    private readonly RunOutputs outputs = new();

    public WaypointsCommand()
        : base("waypoints", "Tour a route among known walls, with the lidar and by odometry alone") =>
        Takes(
        [
            route, walls, thickness, beacons, size, tolerance, .. robotOptions.Symbols, .. batch.Symbols,
            .. outputs.Symbols,
        ]);

    public override string[] Examples =>
    [
        "posegraph simulate waypoints --runs 100",
        "posegraph simulate waypoints data/course/route.csv --walls data/course/walls.csv --replay",
        "posegraph simulate waypoints data/table/route.csv --walls data/table/walls.csv "
            + "--beacons data/table/beacons.csv --logs run",
    ];

    protected override ExitCode Run(Job job)
    {
        Robot robot = robotOptions.Read(job);
        string? path = job.Get(route);
        RunFiles files = outputs.Plan(job, path is null ? "waypoints" : OutputFiles.StemOf(path));
        double within = job.Get(tolerance) ?? 0.01;
        (string name, Func<int, Tour> tourOf) = job.Get(size) is { } cells
            ? Generate(job, cells, robot, within)
            : Read(job, path, robot, within);

        (Run Lidar, Run Odometry)[] pairs =
            batch.Map(job, batch.Seeds(job), seed => DriveBoth(tourOf(seed), seed, records: false));
        Run[] runs = [.. pairs.Select(pair => pair.Lidar)];
        files.Write(runs, seed =>
        {
            (Run lidar, Run odometry) = DriveBoth(tourOf(seed), seed, records: true);
            RunPanel[] panels = [RunReport.Panel(lidar, "With the lidar"), RunReport.Panel(odometry, "Odometry only")];
            string setting = $"{Json.Word(robot.Model)}, seed {seed}";
            return new RunPicture(Path.GetFileName(name), setting, "waypoint", panels) { NumbersTargets = true };
        });

        const string Worst = "the worst point";
        RunReport report = new(runs, Worst), blind = new([.. pairs.Select(pair => pair.Odometry)], Worst);
        job.Finish(
            () =>
            [
                $"{name}: {Json.Word(robot.Model)}, to stop within {1000 * within:0.#} mm of each point",
                .. Headed("with the lidar", report),
                .. Headed("odometry only", blind),
            ],
            () => report.ToJson(new()
            {
                ["robot"] = Json.Word(robot.Model),
                ["tolerance"] = within,
                ["odometry_only"] = blind.ToJson([]),
            }));
        return report.Exit;
    }

    private static (Run Lidar, Run Odometry) DriveBoth(Tour tour, int seed, bool records) =>
        (tour.Drive(seed, usesLidar: true, records), tour.Drive(seed, usesLidar: false, records));

    private static IEnumerable<string> Headed(string heading, RunReport report) =>
        report.Summary().Select((line, index) => index == 0 ? $"{heading}: {line}" : line);

    private static Table TableAt(Job job, string? path, string builtIn)
    {
        using Stream course = typeof(WaypointsCommand).Assembly.GetManifestResourceStream(builtIn)!;
        return path is null ? Table.Read(course, builtIn) : job.ReadTable(path);
    }

    private (string, Func<int, Tour>) Read(Job job, string? path, Robot robot, double within)
    {
        if (path is null && job.Get(walls) is not null)
        {
            throw new InputException(
                "there is no route for these walls", "name a file of x,y points after `waypoints`");
        }

        var points = PointList.Read(TableAt(job, path, CourseRoute));
        Table wallTable = TableAt(job, job.Get(walls), CourseWalls);
        if (path is not null && job.Get(walls) is null)
        {
            job.Diagnostics.Hint("the walls are those of the built-in course; --walls FILE gives others");
        }

        Beacon[] posts = job.Get(beacons) is { } file
            ? BeaconReader.Read(job.ReadTable(file), null, null, job.Diagnostics)
            : [];
        var arena = new Arena(WallList.Read(wallTable, job.Get(thickness) ?? 0), posts);
        RoutePlanner.Check(points, arena, wallTable.Name, robot.Radius);
        var tour = new Tour(robot, arena, points.Points, within);
        return (path is null ? "built-in course" : points.Name, _ => tour);
    }

    /// <summary>The route is the shortest way out of a maze, by the cells where it turns.</summary>
    private (string, Func<int, Tour>) Generate(Job job, (int Columns, int Rows) cells, Robot robot, double within)
    {
        if (job.Get(route) is not null || job.Has(walls) || job.Has(beacons) || job.Has(thickness))
        {
            throw new InputException(
                "--size generates the walls and the route", "drop it, or the files and --wall-thickness");
        }

        var grid = new MazeGrid(cells.Columns, cells.Rows, MazeGrid.UsualCellSize, MazeGrid.UsualWallThickness);
        return ($"generated {cells.Columns} × {cells.Rows} maze", TourOf);

        Tour TourOf(int seed)
        {
            Maze maze = MazeGenerator.Generate(grid, 0, seed);
            Point2[] way = [.. maze.Sides.ShortestWay(maze.Start, maze.Goals).Select(grid.CentreOf)];
            return new Tour(robot, new Arena(maze.Walls), [.. way.Where((_, index) => IsCorner(index))], within);

            bool IsCorner(int index) => index == 0 || index == way.Length - 1
                || (way[index - 1].X != way[index + 1].X && way[index - 1].Y != way[index + 1].Y);
        }
    }
}
