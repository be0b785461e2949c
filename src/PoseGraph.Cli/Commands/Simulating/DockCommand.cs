using System.CommandLine;
using PoseGraph.Cli.Common.Robots;
using PoseGraph.Cli.Shell;
using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.Plotting.Simulation;
using PoseGraph.Robotics.Live;
using PoseGraph.Robotics.Navigation;
using PoseGraph.Robotics.Scenarios;
using PoseGraph.Robotics.Simulation;
using PoseGraph.Robotics.Worlds;

namespace PoseGraph.Cli.Commands.Simulating;

/// <summary><c>posegraph simulate dock</c>: finds a reflective panel and parks in front of it.</summary>
internal sealed class DockCommand : Subcommand
{
    private readonly Argument<string?> file = WorldFlags.OptionalFile(
        "WALLS",
        "Walls as x1,y1,x2,y2,thickness,reflective, with 1 for the panel. Without it, each run has a new room");

    private readonly Option<Place?> start = WorldFlags.Start("Where the robot starts in WALLS [default: at random]");
    private readonly Option<double?> thickness =
        WorldFlags.Thickness("Of the walls in WALLS that give none [default: 0]");
    private readonly DockOptions dock = new();

    private readonly Option<bool> noPanel = Flags.Switch("--no-panel", "Take the panel away, to see the robot give up");
    private readonly RobotOptions robotOptions = new();
    private readonly BatchOptions batch = new();
    private readonly RunOutputs outputs = new();

    public DockCommand()
        : base("dock", "Find a reflective panel with the lidar, and park within 2 cm and 2° in front of it") =>
        Takes(
        [
            file, start, thickness, .. dock.Symbols, noPanel, .. robotOptions.Symbols, .. batch.Symbols,
            batch.External, .. outputs.Symbols,
        ]);

    public override string[] Examples =>
    [
        "posegraph simulate dock --runs 100",
        "posegraph simulate dock data/room.csv --start 0.5,0.5,0 --robot turtlebot --replay",
    ];

    protected override ExitCode Run(Job job)
    {
        Docking docking = dock.Read(job, robotOptions.Read(job));
        Robot robot = docking.Robot.Sheet;
        string? path = job.Get(file);
        if (path is null)
        {
            job.Forbid("a file of WALLS", start, thickness);
        }

        RunFiles files = outputs.Plan(job, path is null ? "dock" : OutputFiles.StemOf(path));
        string name = path is null ? "generated room" : Job.NameOf(path);
        Arena? room = path is null ? null : Read(job, path, docking);
        bool hasPanel = !job.Get(noPanel);
        Place? given = job.Get(start);
        Run[] runs = batch.Drive(job, (seed, pilot) => Drive(seed, records: pilot is not null, pilot));
        files.Write(runs, run => new RunPicture(
            Path.GetFileName(name),
            $"{Json.Word(robot.Model)}, seed {run.Seed}",
            "docking spot",
            [RunReport.Panel(run.Recording is null ? Drive(run.Seed, records: true) : run)]));

        var report = new RunReport(runs, "the docking spot");
        if (report.Count(Outcome.NoPanel) > 0 && hasPanel)
        {
            job.Diagnostics.Hint(room?.Panels.Any() == false
                ? $"{name} has no panel; mark one with 1 in a column named reflective"
                : "the robot never saw the panel; raise --search-distance or --max-range, or set --min-intensity");
        }

        job.Finish(
            () => report.Summary()
                .Prepend($"{name}: {Json.Word(robot.Model)}, to park within 20 mm and 2° of the spot"),
            () => report.ToJson(new() { ["robot"] = Json.Word(robot.Model), ["standoff"] = docking.Standoff }));
        return report.Exit;

        Run Drive(int seed, bool records, IPilot? pilot = null)
        {
            Arena arena = room ?? RoomGenerator.Generate(seed, docking.Standoff, hasPanel);
            Pose2? first = given is { } place
                ? new Pose2(place.Point, place.Heading ?? 0)
                : docking.RandomStart(arena, seed);
            return first is { } pose
                ? docking.Drive(arena, pose, seed, records, pilot)
                : throw new InputException(
                    name, 0, "there is no room for the robot between these walls", "move them apart, or give --start");
        }
    }

    private Arena Read(Job job, string path, Docking docking)
    {
        string name = Job.NameOf(path);
        Wall[] walls = WallList.Read(job.ReadTable(path), job.Get(thickness) ?? 0);
        var arena = new Arena(job.Get(noPanel) ? walls.Select(wall => wall with { IsReflective = false }) : walls);
        if (arena.Panels.Any() && !docking.Spots(arena).Any())
        {
            throw new InputException(
                name,
                arena.Panels.First().Line,
                $"the robot has no room {docking.Standoff} m in front of this panel",
                "move the panel or the walls near it, or change --standoff");
        }

        return job.Get(start) is { Point: var point } && arena.ClearanceAt(point) <= docking.Robot.Sheet.Radius
            ? throw new InputException(
                $"the robot cannot stand at --start {PointList.Show(point)}",
                $"give a point in the room, over {docking.Robot.Sheet.Radius} m from every wall")
            : arena;
    }
}
