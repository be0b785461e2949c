using System.CommandLine;
using PoseGraph.Cli.Shell;
using PoseGraph.Plotting;
using PoseGraph.Plotting.Simulation;
using PoseGraph.Robotics.Navigation;
using PoseGraph.Robotics.Scenarios;
using PoseGraph.Robotics.Slam;

namespace PoseGraph.Cli.Commands.Simulating;

/// <summary><c>posegraph simulate landmarks</c>: sets the SLAM methods against each other on a known truth.</summary>
internal sealed class LandmarksCommand : Subcommand
{
    private readonly Option<bool> compare =
        Flags.Switch(
            "--compare", "Also try tripled noise, half the range, a tight gate, far landmarks and the other layouts");

    private readonly Option<SlamMethod?> method = Flags.Choice<SlamMethod>("--method", "Only this one [default: all]");
    private readonly LandmarkOptions setting = new();
    private readonly RobotOptions robotOptions = new();
    private readonly BatchOptions batch = new();
    private readonly RunOutputs outputs = new();

    public LandmarksCommand()
        : base("landmarks", "Drive a loop among landmarks, and score each SLAM method") =>
        Takes(
        [
            setting.File, compare, method, .. setting.Symbols, robotOptions.Model, .. batch.Symbols, .. outputs.Symbols,
        ]);

    public override string[] Examples =>
    [
        "posegraph simulate landmarks --compare --runs 10",
        "posegraph simulate landmarks --layout line --true-sigma-omega 0.15 --sigma-omega 0.05",
        "posegraph simulate landmarks --layout random --count 30 --logs run",
    ];

    protected override ExitCode Run(Job job)
    {
        Robot robot = robotOptions.ReadSheet(job);
        RunFiles files = outputs.Plan(job, job.Get(setting.File) is { } path ? OutputFiles.StemOf(path) : "landmarks");
        LandmarkCase given = setting.Read(job);
        LandmarkCase[] cases = job.Get(compare) ? given.Variations() : [given];
        SlamMethod[] methods = job.Get(method) is { } only ? [only] : Enum.GetValues<SlamMethod>();
        int[] seeds = batch.Seeds(job);

        // Only the first seed's drives are kept, to be drawn.
        (LandmarkRun Run, LandmarkPanel[]? Panels)[] done = batch.Map(
            job, [.. cases.SelectMany(_ => seeds, (each, seed) => (Case: each, Seed: seed))], item =>
            {
                LandmarkPanel[] panels = Solve(new LandmarkDrive(robot, item.Case, item.Seed), methods);
                var run = new LandmarkRun(
                    item.Case.Name, item.Seed, panels[0].Drive.Run.Outcome, [.. panels.Select(panel => panel.Score)]);
                return (run, item.Seed == seeds[0] ? panels : null);
            });
        var report = new LandmarkReport([.. done.Select(result => result.Run).Chunk(seeds.Length)]);
        LandmarkPanel[][] shown = [.. done.Select(result => result.Panels).OfType<LandmarkPanel[]>()];
        Write(files, shown, report, seeds);
        Advise(job, shown[0][0].Drive);

        job.Finish(
            () => report.Summary().Prepend(
                $"{Json.Word(robot.Model)}, {given.World.Laps} laps of radius {given.World.Radius} m among "
                + $"{Numerals.Count(shown[0][0].Drive.Truth.Landmarks!.Count, "landmark")}: {Basis(seeds)}"),
            () => report.ToJson(new() { ["robot"] = Json.Word(robot.Model) }));
        return report.Exit;
    }

    private static string Basis(int[] seeds) => seeds is [int seed] ? $"seed {seed}" : $"means of {seeds.Length} runs";

    private static LandmarkPanel[] Solve(LandmarkDrive drive, SlamMethod[] methods) => Array.ConvertAll(methods, each =>
    {
        SlamResult result = drive.Solve(each);
        return new LandmarkPanel(Json.Word(each), drive, result, drive.Score(each, result));
    });

    private static void Write(RunFiles files, LandmarkPanel[][] shown, LandmarkReport report, int[] seeds)
    {
        const string Frames = "drawn from the known start; errors are after rigid alignment";
        LandmarkPanel first = shown[0][0];
        LandmarkDrive drive = first.Drive;
        string title = $"Landmarks: {drive.Setting.Name}";
        files.Picture?.Write(shown.Length == 1
            ? LandmarkPicture.Draw(title, $"seed {seeds[0]}  ·  {Frames}", shown[0])
            : LandmarkPicture.DrawComparison(
                "What changes the errors and the ellipses",
                $"maps: {first.Title}, seed {seeds[0]}, {Frames}  ·  charts: {Basis(seeds)}",
                [.. shown.Select(panels => panels[0] with { Title = panels[0].Drive.Setting.Name })],
                report.Means));
        files.WriteReplay(() => new RunPicture(title, $"seed {seeds[0]}", "", Array.ConvertAll(shown[0], Replayed)));
        files.WriteLogs(() => drive.Files(first.Result));

        RunPanel Replayed(LandmarkPanel panel) =>
            new(drive.Run with { Recording = drive.RecordingOf(panel.Result) }, panel.Title, "");
    }

    private static void Advise(Job job, LandmarkDrive drive)
    {
        int unseen =
            drive.Truth.Landmarks!.Count - drive.Log.Sightings.DistinctBy(sighting => sighting.Landmark).Count();
        if (unseen > 0)
        {
            job.Diagnostics.Hint(
                $"{Numerals.Count(unseen, "landmark")} never came into range; raise --max-range, or change --radius");
        }
    }
}
