using System.CommandLine;
using PoseGraph.Cli.Common.Robots;
using PoseGraph.Cli.Shell;
using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.IO.Text;
using PoseGraph.Plotting;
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

    private readonly Argument<string?> route = WorldFlags.OptionalFile(
        "ROUTE", "Points as x,y, from the start on [default: the built-in course's]");

    private readonly Option<string?> walls =
        Flags.Text("--walls", "FILE", "Walls as x1,y1,x2,y2 [default: the built-in course's]");
    private readonly Option<double?> thickness = WorldFlags.Thickness("Of the walls that give none [default: 0]");
    private readonly Option<string?> beacons =
        Flags.Text("--beacons", "FILE", "Round beacons as x,y,radius, to log scans for localize");
    private readonly Option<(int Columns, int Rows)?> size =
        WorldFlags.Size("Tour generated mazes of this size instead, a new one each run");
    private readonly Option<double?> tolerance =
        Flags.Positive(
            "--tolerance", "METRES", "How near each stop must be [default: 0.01, more if the map is off]");

    private readonly Option<string?> map = Flags.Text("--map", "FILE", "The robot's map [default: the true walls]");

    private readonly Option<double?> mapError = WorldFlags.Between(
        "--map-error", "METRES", "Move each corner of that map by up to this in x and y [default: 0]", 0, 0.5);

    private readonly Option<int?> obstacles =
        Flags.Whole("--obstacles", "Boxes to put on the route that are not on the map [default: 0]", 0, 100);
    private readonly RobotOptions robotOptions = new();
    private readonly BatchOptions batch = new();
    private readonly RunOutputs outputs = new();

    public WaypointsCommand()
        : base("waypoints", "Tour a route among known walls, with the lidar and by odometry alone") =>
        Takes(
        [
            route, walls, thickness, beacons, size, tolerance, map, mapError, obstacles, .. robotOptions.Symbols,
            .. batch.Symbols, batch.External, .. outputs.Symbols,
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
        SimulatedRobot robot = robotOptions.Read(job);
        string? path = job.Get(route);
        RunFiles files = outputs.Plan(job, path is null ? "waypoints" : OutputFiles.StemOf(path));
        double within = job.Get(tolerance) ?? (job.Has(map) ? 0.05 : 0.01) + 2 * (job.Get(mapError) ?? 0);
        (string name, Func<int, Tour> tourOf) = job.Get(size) is { } cells
            ? Generate(job, cells, robot, within)
            : Read(job, path, robot, within);

        Arena? believed = job.Get(map) is { } file
            ? new Arena(WallList.Read(job.ReadTable(file), job.Get(thickness) ?? 0))
            : null;
        Tour Flawed(int seed) => tourOf(seed) with
        {
            Map = believed,
            MapError = job.Get(mapError) ?? 0,
            Obstacles = job.Get(obstacles) ?? 0,
        };

        Run[] runs =
            batch.Drive(job, (seed, pilot) => Flawed(seed).Drive(seed, true, records: pilot is not null, pilot));
        Run[] reckoned = batch.Map(job, batch.Seeds(job), seed => Flawed(seed).Drive(seed, usesLidar: false));
        if (runs.Count(run => run.Obstacles < job.Get(obstacles)) is > 0 and int cramped)
        {
            job.Diagnostics.Hint($"in {Numerals.Count(cramped, "run")} the route had room for fewer --obstacles");
        }

        files.Write(runs, run =>
        {
            int seed = run.Seed;
            Run lidar = run.Recording is null ? Flawed(seed).Drive(seed, usesLidar: true, records: true) : run;
            Run odometry = Flawed(seed).Drive(seed, usesLidar: false, records: true);
            RunPanel[] panels = [RunReport.Panel(lidar, "With the lidar"), RunReport.Panel(odometry, "Odometry only")];
            string setting = $"{Json.Word(robot.Sheet.Model)}, seed {seed}";
            return new RunPicture(Path.GetFileName(name), setting, "waypoint", panels) { NumbersTargets = true };
        });

        const string Worst = "the worst point";
        RunReport report = new(runs, Worst);
        RunReport blind = new(reckoned, Worst);
        job.Finish(
            () =>
            [
                $"{name}: {Json.Word(robot.Sheet.Model)}, to stop within {1000 * within:0.#} mm of each point",
                .. Headed("with the lidar", report),
                .. Headed("odometry only", blind),
            ],
            () => report.ToJson(new()
            {
                ["robot"] = Json.Word(robot.Sheet.Model),
                ["tolerance"] = within,
                ["odometry_only"] = blind.ToJson([]),
            }));
        return report.Exit;
    }

    private static IEnumerable<string> Headed(string heading, RunReport report) =>
        report.Summary().Select((line, index) => index == 0 ? $"{heading}: {line}" : line);

    private static Table TableAt(Job job, string? path, string builtIn)
    {
        using Stream course = typeof(WaypointsCommand).Assembly.GetManifestResourceStream(builtIn)!;
        return path is null ? Table.Read(course, builtIn) : job.ReadTable(path);
    }

    private (string, Func<int, Tour>) Read(Job job, string? path, SimulatedRobot robot, double within)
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
        RouteCheck.Check(points, arena, wallTable.Name, robot.Sheet.Radius);
        var tour = new Tour(robot, arena, points.Points, within);
        return (path is null ? "built-in course" : points.Name, _ => tour);
    }

    /// <summary>The route is the shortest way out of a maze, by the cells where it turns.</summary>
    private (string, Func<int, Tour>) Generate(
        Job job, (int Columns, int Rows) cells, SimulatedRobot robot, double within)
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
