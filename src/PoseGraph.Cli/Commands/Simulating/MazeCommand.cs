using System.CommandLine;
using PoseGraph.Cli.Shell;
using PoseGraph.Input;
using PoseGraph.Plotting.Simulation;
using PoseGraph.Robotics.Mazes;
using PoseGraph.Robotics.Navigation;
using PoseGraph.Robotics.Scenarios;
using PoseGraph.Robotics.Simulation;

namespace PoseGraph.Cli.Commands.Simulating;

/// <summary><c>posegraph simulate maze</c>: follows a wall, or explores, to the goal of a maze.</summary>
internal sealed class MazeCommand : Subcommand
{
    private readonly MazeInput input = new();
    private readonly Option<MazeStrategy?> strategy =
        Flags.Choice<MazeStrategy>(
            "--strategy", "Keep a hand on the wall, or map the maze on the way [default: explore]");

    private readonly Option<bool> dock =
        Flags.Switch("--dock", "Then dock at a reflective panel beyond the exit or in the goal");
    private readonly RobotOptions robotOptions = new();
    private readonly BatchOptions batch = new();
    private readonly RunOutputs outputs = new();

    public MazeCommand()
        : base("maze", "Solve a maze that the robot has never seen") =>
        Takes(
        [
            input.File, strategy, dock, .. input.Symbols, .. robotOptions.Symbols, .. batch.Symbols,
            batch.External, .. outputs.Symbols,
        ]);

    public override string[] Examples =>
    [
        "posegraph simulate maze data/maze.txt --strategy left",
        "posegraph simulate maze --size 8x8 --runs 100 --robot turtlebot",
        "posegraph simulate maze data/maze.txt --dock --replay --logs run",
    ];

    protected override ExitCode Run(Job job)
    {
        SimulatedRobot robot = robotOptions.Read(job);
        MazeStrategy way = job.Get(strategy) ?? MazeStrategy.Explore;
        RunFiles files = outputs.Plan(job, input.Stem(job));
        int[] seeds = batch.Seeds(job);
        (string name, Func<int, Maze> mazeOf) = input.Read(job, robot.Sheet);
        MazeRace Race(int seed) => new(robot, mazeOf(seed), way, job.Get(dock)) { Flaws = input.FlawsOf(job) };
        if (Race(seeds[0]).LacksSpot)
        {
            throw new InputException(
                name,
                0,
                "there is no room to dock",
                "give the goal a wall for the panel, larger cells without flaws, or the maze an exit");
        }

        Run[] runs = batch.Drive(job, (seed, pilot) => Race(seed).Drive(seed, records: pilot is not null, pilot));
        string setting = $"{Json.Word(robot.Sheet.Model)}, strategy {Json.Word(way)}";
        files.Write(runs, run => new RunPicture(
            Path.GetFileName(name),
            $"{setting}, seed {run.Seed}",
            job.Get(dock) ? "target" : "goal",
            [RunReport.Panel(run.Recording is null ? Race(run.Seed).Drive(run.Seed, records: true) : run)]));

        if (Array.Find(runs, run => run.Outcome is Outcome.Circling or Outcome.NoWay) is { } lost)
        {
            Advise(job, mazeOf(lost.Seed), way);
        }

        var report = new RunReport(runs, "the docking spot");
        job.Finish(
            () => report.Summary().Prepend($"{name}: {setting}"),
            () => report.ToJson(new() { ["robot"] = Json.Word(robot.Sheet.Model), ["strategy"] = Json.Word(way) }));
        return report.Exit;
    }

    private static void Advise(Job job, Maze maze, MazeStrategy way)
    {
        if (maze.Sides.ShortestWay(maze.Start, maze.Goals).Count == 0)
        {
            job.Diagnostics.Hint("walls shut the goal off from the start, so no strategy can reach it");
        }
        else if (way != MazeStrategy.Explore)
        {
            job.Diagnostics.Hint("the wall that the robot follows does not lead to the goal; use --strategy explore");
        }
    }
}
