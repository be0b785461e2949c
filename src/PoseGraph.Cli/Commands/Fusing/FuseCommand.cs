using System.CommandLine;
using PoseGraph.Cli.Common;
using PoseGraph.Cli.Shell;
using PoseGraph.Input;
using PoseGraph.IO.Trajectories;
using PoseGraph.Plotting;
using PoseGraph.Workflows.Fusing;

namespace PoseGraph.Cli.Commands.Fusing;

/// <summary><c>posegraph fuse</c>: corrects a trajectory with GPS fixes and loop closures.</summary>
internal sealed class FuseCommand : Subcommand
{
    private readonly Argument<string> input = new("TRAJECTORY")
    {
        Description = "The path to correct: TUM, KITTI, CSV or a ROS export",
    };

    private readonly GpsOptions gps = new();
    private readonly Option<string?> loops =
        Flags.Text("--loops", "FILE", "Loop closures: g2o edges, or rows of two pose numbers or times and a motion");

    private readonly Option<string?> timestamps =
        Flags.Text("--timestamps", "FILE", "Times for a trajectory that has none, one a line");

    private readonly Option<string?> columns = TrajectoryInput.ColumnsOption("--columns", "the trajectory");
    private readonly Option<string[]> outputs = Flags.Texts(
        "--output",
        "PATH",
        "Save as .csv, .tum, .kitti, .g2o, .geojson or .gpx; repeatable [default: NAME.poses.csv]",
        "-o");

    private readonly PoseOutputs poses = new(hasLandmarks: false, takesTimestamps: false);
    private readonly PlotOutput plot = new();

    public FuseCommand()
        : base("fuse", "Correct a trajectory with GPS fixes and loop closures") => Takes(
        [
            input, .. gps.Symbols, loops, timestamps, columns, outputs, .. poses.SymbolsWithoutOutput, .. plot.Symbols,
            RecordingInput.TopicOption(), Flags.Threads(),
        ]);

    public override string[] Examples =>
    [
        "posegraph fuse data/drive.csv --gps data/drive.gps.csv",
        "posegraph fuse slam.tum --gps fixes.csv --lever-arm 0.2,0,1.5 -o fused.tum -o fused.geojson",
        "posegraph fuse odometry.kitti --loops loops.g2o -o fused.g2o",
    ];

    protected override ExitCode Run(Job job)
    {
        if (!gps.NamesLog(job) && job.Get(loops) is null)
        {
            throw new InputException("there is nothing to correct the path with", "add --gps FILE or --loops FILE");
        }

        string stem = OutputFiles.StemOf(job.Get(input));
        string[] tracks = Array.FindAll(job.Get(outputs), TrackWriter.Writes);
        string[] tables = [.. job.Get(outputs).Except(tracks)];
        PoseFiles files = poses.Prepare(job, tables, []);
        PictureFile? picture = plot.Plan(job, stem);
        TrajectoryFile file = TrajectoryInput.Read(job, job.Get(input), needsHeadings: false, columns: columns);
        file = TrajectoryInput.WithTimestamps(job, job.Get(timestamps), file)[0];
        GpsLog? log = gps.Read(job);
        if (tracks.Length > 0 && log?.Origin is null)
        {
            throw new InputException(
                tracks[0], 0, "a map needs a place on Earth", "give --gps in degrees, or in metres with --origin");
        }

        LoopClosure[] closures = ReadLoops(job, file);
        job.Progress.Show($"fusing {file.Name}");
        Fusion fusion = new Fuser(file, log, gps.SettingsOf(job), job.Diagnostics).Fuse(closures);

        if (tables.Length > 0 || tracks.Length == 0)
        {
            files.WritePoses(stem, fusion.Graph, fusion.Solution.Estimate, fusion.Before.Times);
        }

        GpsFix[] rejected = [.. fusion.Fixes.Where(fix => !fix.IsKept).Select(fix => fix.Fix)];
        foreach (string track in tracks)
        {
            var writer = new TrackWriter(fusion.After, log!.Origin!.Value, rejected, !double.IsNaN(fusion.FixSigma.Z));
            job.Outputs.Write(track, stream => writer.Write(stream, track));
        }

        var report = new FuseReport(fusion, log);
        picture?.Write(new FusionPicture(fusion, report.Caption, log?.Origin is not null).Draw());
        job.Finish(report.Summary, report.ToJson);
        return fusion.Solution.Converged ? ExitCode.Done : ExitCode.Missed;
    }

    private LoopClosure[] ReadLoops(Job job, TrajectoryFile file)
    {
        if (job.Get(loops) is not { } path)
        {
            return [];
        }

        using Stream stream = job.StartReading(path);
        return LoopReader.Read(stream, Job.NameOf(path), file, job.Diagnostics) is [_, ..] closures
            ? closures
            : throw new InputException(
                Job.NameOf(path), 0, "no edge here closes a loop", "give edges between poses that are not neighbours");
    }
}
