using System.CommandLine;
using PoseGraph.Cli.Common.Robots;
using PoseGraph.Cli.Shell;
using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.Plotting.Simulation;
using PoseGraph.Robotics.Navigation;
using PoseGraph.Robotics.Scenarios;
using PoseGraph.Robotics.Simulation;
using PoseGraph.Robotics.Worlds;

namespace PoseGraph.Cli.Commands.Simulating;

/// <summary><c>posegraph simulate dock</c>: finds a reflective panel and parks in front of it.</summary>
internal sealed class DockCommand : Subcommand
{
    private readonly Argument<string?> file = SimulateFlags.OptionalFile(
        "WALLS",
        "Walls as x1,y1,x2,y2,thickness,reflective, with 1 for the panel. Without it, each run has a new room");

    private readonly Option<Place?> start = SimulateFlags.Start("Where the robot starts in WALLS [default: at random]");
    private readonly Option<double?> thickness =
        SimulateFlags.Thickness("Of the walls in WALLS that give none [default: 0]");
    private readonly Option<double?> standoff =
        SimulateFlags.Between(
            "--standoff", "METRES", "From the panel to the robot's centre at the end [default: 0.3]", 0.1, 1.5);

    private readonly Option<double?> search =
        SimulateFlags.Between(
            "--search-distance", "METRES", "Give up the search after driving this far [default: 40]", 0, 1000);

    private readonly Option<bool> noPanel = Flags.Switch("--no-panel", "Take the panel away, to see the robot give up");
    private readonly RobotOptions robotOptions = new();
    private readonly BatchOptions batch = new();
    private readonly RunOutputs outputs = new();

    public DockCommand()
        : base("dock", "Find a reflective panel with the lidar, and park within 2 cm and 2° in front of it") =>
        Takes(
        [
            file, start, thickness, standoff, search, noPanel, .. robotOptions.Symbols, .. batch.Symbols,
            .. outputs.Symbols,
        ]);

    public override string[] Examples =>
    [
        "posegraph simulate dock --runs 100",
        "posegraph simulate dock data/room.csv --start 0.5,0.5,0 --robot turtlebot --replay",
    ];

    protected override ExitCode Run(Job job)
    {
        Robot robot = robotOptions.Read(job);
        var docking = new Docking(
            robot, job.Get(standoff) ?? Docker.UsualStandoff, job.Get(search) ?? Docker.UsualSearchDistance);
        if (docking.Standoff < robot.Radius + Docking.Margin)
        {
            throw new InputException(
                $"a robot of radius {robot.Radius} m cannot stand {docking.Standoff} m from the panel",
                $"give a --standoff of {robot.Radius + Docking.Margin + 0.005:0.###} or more");
        }

        string? path = job.Get(file);
        if (path is null)
        {
            job.Forbid("a file of WALLS", start, thickness);
        }

        RunFiles files = outputs.Plan(job, path is null ? "dock" : OutputFiles.StemOf(path));
        string name = path is null ? "generated room" : Job.NameOf(path);
        Arena? room = path is null ? null : Read(job, path, docking);
        (bool hasPanel, Place? given) = (!job.Get(noPanel), job.Get(start));
        Run[] runs = batch.Map(job, batch.Seeds(job), seed => Drive(seed, records: false));
        files.Write(runs, seed => new RunPicture(
            Path.GetFileName(name),
            $"{Json.Word(robot.Model)}, seed {seed}",
            "docking spot",
            [RunReport.Panel(Drive(seed, records: true))]));

        var report = new RunReport(runs, "the docking spot");
        if (report.Count(Outcome.NoPanel) > 0 && hasPanel)
        {
            job.Diagnostics.Hint(room?.Panels.Any() == false
                ? $"{name} has no panel; mark one with 1 in a column named reflective"
                : "there is a panel that the robot never saw; raise --search-distance or --max-range");
        }

        job.Finish(
            () => report.Summary()
                .Prepend($"{name}: {Json.Word(robot.Model)}, to park within 20 mm and 2° of the spot"),
            () => report.ToJson(new() { ["robot"] = Json.Word(robot.Model), ["standoff"] = docking.Standoff }));
        return report.Exit;

        Run Drive(int seed, bool records)
        {
            Arena arena = room ?? RoomGenerator.Generate(seed, docking.Standoff, hasPanel);
            Pose2? first = given is { } place
                ? new Pose2(place.Point, place.Heading ?? 0)
                : docking.RandomStart(arena, seed);
            return first is { } pose
                ? docking.Drive(arena, pose, seed, records)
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

        return job.Get(start) is { Point: var point } && arena.ClearanceAt(point) <= docking.Robot.Radius
            ? throw new InputException(
                $"the robot cannot stand at --start {PointList.Show(point)}",
                $"give a point in the room, over {docking.Robot.Radius} m from every wall")
            : arena;
    }
}
