using System.CommandLine;
using System.Globalization;
using PoseGraph.Cli.Common;
using PoseGraph.Cli.Common.Robots;
using PoseGraph.Cli.Shell;
using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.Model;
using PoseGraph.Plotting.Robots;
using PoseGraph.Robotics.Logs;
using PoseGraph.Robotics.Slam;

namespace PoseGraph.Cli.Commands.Slam;

/// <summary><c>posegraph slam</c>: a trajectory and a map from odometry and range-bearing sightings.</summary>
internal sealed class SlamCommand : Subcommand
{
    private readonly Argument<string> folder = new("DIR")
    {
        Description =
            "Holds Odometry and Measurement, as .csv or .dat; perhaps Barcodes, Groundtruth and Landmark_Groundtruth",
    };

    private readonly Option<SlamMethod?> method =
        Flags.Choice<SlamMethod>("--method", "A Kalman filter, particles, or the first smoothed [default: graph]");
    private readonly EstimatorOptions estimator = new();
    private readonly SensorOptions sensors = new();

    private readonly Option<double?> maxRange =
        Flags.Positive("--max-range", "METRES", "Leave out sightings from further away");
    private readonly Option<int?> seed = Flags.Seed();
    private readonly Option<Pose2?> start =
        RobotFlags.Pose("--start", "The first pose, which sets the frame [default: 0,0,0]");
    private readonly Option<int?> robot =
        Flags.Whole("--robot-number", "Read the files that start with RobotN_ [default: the first]", 0);
    private readonly Option<string?> ignored =
        Flags.Text("--ignore", "ID,…", "Subjects that move, or none [default: 1,2,3,4,5 if there are barcodes]");

    private readonly PoseOutputs outputs = new(takesTimestamps: false);
    private readonly Option<string?> odometry = Flags.Text("--odometry", "PATH", "Also save the odometry-only poses");
    private readonly Option<string?> covariances =
        Flags.Text("--covariances", "PATH", "Save each pose's covariance as CSV, and the landmarks' beside it");

    private readonly PlotOutput plot = new();

    public SlamCommand()
        : base("slam", "Make a trajectory and a landmark map from odometry and sightings") => Takes(
    [
        folder, method, .. estimator.Symbols, .. sensors.Symbols, maxRange, seed, start, robot, ignored,
        .. outputs.Symbols, odometry, covariances, .. plot.Symbols, Flags.Threads(),
    ]);

    public override string[] Examples =>
    [
        "posegraph slam data/ring",
        "posegraph slam data/ring --method fastslam --particles 100 --seed 2",
        "posegraph slam MRCLAM_Dataset4 --robot-number 3 -o run.g2o --landmarks map.csv",
    ];

    protected override ExitCode Run(Job job)
    {
        SlamOptions options = ReadOptions(job);
        string name = job.Get(folder);
        string stem = Path.GetFileName(Path.TrimEndingDirectorySeparator(Path.GetFullPath(name)));
        PoseFiles files = outputs.Prepare(job, job.Get(odometry));
        PictureFile? picture = plot.Plan(job, stem);
        var tables = LandmarkFolder.Find(name, job.Get(robot), job.Diagnostics);
        var reader = new LandmarkLogReader(job.ReadTable, job.Diagnostics);
        LandmarkLog log =
            reader.Read(tables, ReadIgnored(job), needsIdentities: options.Association == Association.Known);
        SlamTruth truth = reader.ReadTruth(tables, log);

        SlamResult result =
            LandmarkSlam.Run(log, options, share => job.Progress.Show($"{Json.Word(options.Method)}: {share:P0}"));
        var report = new SlamReport(name, options.Method, result);
        report.Check(job.Diagnostics, tables.Measurements);
        var score = SlamScore.Of(result, truth, options.Association, tables.TruePath ?? name);
        Save(job, stem, files, result);
        picture?.Write(new SlamPicture(stem, options.Method, result, truth, score).Draw());
        job.Finish(() => report.Summary(score), () => report.ToJson(score));
        return result.Converged ? ExitCode.Done : ExitCode.Missed;
    }

    private void Save(Job job, string stem, PoseFiles files, SlamResult result)
    {
        Graph graph = result.ToGraph(stem);
        files.Write(stem, graph, graph.Vertices, result.Times);
        if (job.Get(odometry) is { } drifted)
        {
            files.WriteExtra(
                drifted, graph, new Estimate(
                    PoseList.Of(result.Odometry), graph.Vertices.Landmarks.Values), result.Times);
        }

        if (job.Get(covariances) is { } path)
        {
            job.Outputs.Write(
                path, stream => LogWriter.WriteCovariances(stream, "time", result.Times, result.Covariances));
            job.Outputs.Write(
                UncertaintyOptions.LandmarksBeside(job, path, stem),
                stream => LogWriter.WriteCovariances(stream, result.Landmarks));
        }
    }

    private SlamOptions ReadOptions(Job job)
    {
        SlamOptions usual = sensors.ApplyTo(estimator.Read(job), job);
        return usual with
        {
            Method = job.Get(method) ?? SlamMethod.Graph,
            MaxRange = job.Get(maxRange) ?? usual.MaxRange,
            Seed = job.Get(seed) ?? usual.Seed,
            Start = job.Get(start) ?? usual.Start,
            Threads = job.Threads,
        };
    }

    private ulong[]? ReadIgnored(Job job) => job.Get(ignored) switch
    {
        null => null,
        "none" => [],
        var text =>
            Array.ConvertAll(text.Split(','), word => ulong.TryParse(word, CultureInfo.InvariantCulture, out ulong id)
            ? id
            : throw new InputException(
                $"--ignore cannot take '{word}'", "list whole numbers, as in 1,2,3, or write none")),
    };
}
