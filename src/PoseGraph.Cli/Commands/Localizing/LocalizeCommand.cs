using System.CommandLine;
using PoseGraph.Cli.Common;
using PoseGraph.Cli.Common.Robots;
using PoseGraph.Cli.Shell;
using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.IO.Text;
using PoseGraph.Model;
using PoseGraph.Plotting.Robots;
using PoseGraph.Robotics;
using PoseGraph.Robotics.Lidar;
using PoseGraph.Robotics.Logs;
using PoseGraph.Robotics.Wheels;
using PoseGraph.Workflows.Evaluation;

namespace PoseGraph.Cli.Commands.Localizing;

/// <summary><c>posegraph localize</c>: a trajectory from a 2D lidar and round beacons.</summary>
internal sealed class LocalizeCommand : Subcommand
{
    /// <summary>In seconds. Logs may start and stop this far apart without a warning.</summary>
    private const double ClockSlack = 1;

    private readonly Argument<string> scans =
        new("SCANS") { Description = "A scan a line: perhaps a time, the ranges, perhaps intensities; - is live" };
    private readonly ScanOptions scanFormat = new();
    private readonly BeaconOptions beaconOptions = new();
    private readonly Option<Pose2?> start =
        RobotFlags.Pose("--start", "Roughly the first pose; a symmetric table needs it");
    private readonly Option<bool> alone = Flags.Switch("--no-tracking", "Solve each scan alone, with no prior");
    private readonly Option<Pose2?> mount =
        RobotFlags.Pose("--mount", "The lidar as seen from the axle's middle [default: 0,0,0]");
    private readonly Option<Part?> part =
        Flags.Choice<Part>("--pose-of", "Whose poses are read and written [default: robot]");
    private readonly Option<string?> wheels =
        Flags.Text("--wheels", "LOG", "Fuse odometry; the options below are those of `odometry`");
    private readonly WheelOptions wheelFormat = new("--wheel-columns");
    private readonly DriftOptions drift = new(new Drift());
    private readonly Option<string?> truth = Flags.Text("--truth", "FILE", "The true path, only to score the result");
    private readonly PoseOutputs outputs = new(hasLandmarks: false, takesTimestamps: false);
    private readonly Option<string?> fixes = Flags.Text("--fixes", "PATH", "Save what became of each scan, as CSV");
    private readonly Option<string?> covariances =
        Flags.Text("--covariances", "PATH", "Save each pose's covariance as CSV");
    private readonly PlotOutput plot = new();

    public LocalizeCommand()
        : base("localize", "Make a trajectory from lidar scans of round beacons") => Takes(
    [
        scans, .. beaconOptions.Symbols, .. scanFormat.Symbols, start, alone, mount, part, wheels,
        .. wheelFormat.Symbols,
        .. drift.Symbols, truth, .. outputs.Symbols, fixes, covariances, .. plot.Symbols, Flags.Threads(),
    ]);

    private enum Part
    {
        Robot,
        Lidar,
    }

    public override string[] Examples =>
    [
        "posegraph localize data/table/scans.csv.gz --beacons data/table/beacons.csv --preset contest",
        "posegraph localize scans.txt --beacons beacons.txt --angle-min -135deg --angle-step 0.25deg --range-unit mm",
        "posegraph localize scans.csv --beacons beacons.csv --wheels wheels.csv --robot thymio -o run.g2o",
    ];

    protected override ExitCode Run(Job job)
    {
        Check(job);
        string stem = OutputFiles.StemOf(job.Get(scans));
        string name = Job.NameOf(job.Get(scans));
        string[] paths = job.Get(outputs.Symbols.OfType<Option<string[]>>().First());
        bool isLive = IsLive(job, paths);
        string[] saved = isLive ? Array.FindAll(paths, path => path != "-") : paths;
        PoseFiles files = outputs.Prepare(job, saved, []);
        PictureFile? picture = plot.Plan(job, stem);
        Beacon[] beacons = beaconOptions.ReadBeacons(job);
        Trajectory? reference = job.Get(truth) is { } path
            ? TruthReader.Read(job.ReadTable(path), job.Diagnostics)
            : null;
        Pose2 lidar = job.Get(part) == Part.Lidar ? default : job.Get(mount) ?? default;
        LocalizerOptions options = beaconOptions.Read(job, beacons) with
        {
            Start = job.Get(start) * lidar,
            Tracks = !job.Get(alone),
            Mount = job.Get(mount) ?? default,
            Drift = drift.Read(job),
        };
        ScanFormat format = scanFormat.Read(job);
        LiveLocalizer? live = isLive ? new LiveLocalizer(job, format, lidar.Inverse(), paths.Contains("-")) : null;
        Table table = live?.Follow(beacons, options) ?? job.ReadTable(job.Get(scans));
        ScanLog log = new ScanLogReader(table, format, job.Diagnostics).Read();
        if (options.MinIntensity > 0 && log.Scans[0].Intensities is null)
        {
            job.Diagnostics.Warn(
                "intensities", name, 0, "there are no intensities for --min-intensity", "give --beams, or drop it");
        }

        Localization run = Localization.Run(
            log, beacons, options, ReadWheels(job, log), share => job.Progress.Show($"localizing: {share:P0}")) with
        {
            Body = lidar.Inverse(),
        };
        Comparison? score = reference is null ? null : run.Score(reference, Job.NameOf(job.Get(truth)!));
        live?.CatchUp(run);
        Save(job, stem, paths.Length > 0 && saved.Length == 0 ? null : files, run);
        picture?.Write(new LocalizePicture(name, run, reference, score).Draw());
        var report = new LocalizeReport(name, run, score);
        report.Advise(job.Diagnostics);
        job.Finish(report.Summary, report.ToJson);
        return run.FixCount > 0 ? ExitCode.Done : ExitCode.Missed;
    }

    /// <summary>
    /// Scans from standard input are answered as they come, unless an output needs the whole log first.
    /// </summary>
    private bool IsLive(Job job, string[] paths) => job.Get(scans) == "-" && !job.Has(wheels)
        && job.Words.Count(word => word is "-" or "/dev/stdout") == (paths.Contains("-") ? 2 : 1)
        && (!paths.Contains("-") || job.Get(outputs.Format) is null or PoseFormat.Csv);

    private void Check(Job job)
    {
        if (!job.Has(wheels))
        {
            job.Forbid("--wheels", [.. wheelFormat.Symbols, .. drift.Symbols]);
        }

        if (job.Get(alone) && (job.Has(wheels) || job.Has(start)))
        {
            throw new InputException("--no-tracking uses neither --wheels nor --start", "drop one or the other");
        }
    }

    private (WheelLog, double[])? ReadWheels(Job job, ScanLog log)
    {
        if (job.Get(wheels) is not { } path)
        {
            return null;
        }

        Table table = job.ReadTable(path);
        var reader = new WheelLogReader(
            table, wheelFormat.Read(job) with { TimeUnit = job.Get(scanFormat.TimeUnit) }, job.Diagnostics);
        WheelLog turns = reader.Read();
        double[] times = Array.ConvertAll(log.Scans, scan => scan.Time);
        if (log.IsTimed && reader.IsTimed)
        {
            if (turns.Times[0] > times[^1] || turns.Times[^1] < times[0])
            {
                throw Units.OtherClock(table.Name, turns.Times, "the scans'", times);
            }

            if (turns.Times[0] > times[0] + ClockSlack || turns.Times[^1] < times[^1] - ClockSlack)
            {
                job.Diagnostics.Warn(
                    "partial", table.Name, 0, "it covers only some of the scans", "check that both are on one clock");
            }

            return (turns, Array.ConvertAll(times, time => Clock.Place(turns.Times, time)));
        }

        return turns.Count == times.Length
            ? (turns, [.. times.Select((_, scan) => (double)scan)])
            : throw new InputException(
                table.Name,
                0,
                $"there are {turns.Count} rows for {times.Length} scans",
                "give both files times, or a row for each scan");
    }

    private void Save(Job job, string stem, PoseFiles? files, Localization run)
    {
        Graph graph = run.ToGraph(stem);
        files?.WritePoses(stem, graph, graph.Vertices, run.Path.Times);
        if (job.Get(fixes) is { } table)
        {
            job.Outputs.Write(table, stream => LogWriter.WriteFixes(stream, run));
        }

        if (job.Get(covariances) is { } spreads)
        {
            job.Outputs.Write(spreads, stream => LogWriter.WriteCovariances(
                stream,
                run.Log.IsTimed ? "time" : "id",
                Array.ConvertAll(run.Placed, scan => run.Log.Scans[scan].Time),
                Array.ConvertAll(run.Placed, scan => run.BeliefAt(scan).Covariance)));
        }
    }
}
