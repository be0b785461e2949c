using System.CommandLine;
using PoseGraph.Cli.Common;
using PoseGraph.Cli.Common.Robots;
using PoseGraph.Cli.Shell;
using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.Model;
using PoseGraph.Plotting.Robots;
using PoseGraph.Robotics.Logs;
using PoseGraph.Robotics.Wheels;

namespace PoseGraph.Cli.Commands.Odometry;

/// <summary><c>posegraph odometry</c>: a trajectory from the wheels of a differential drive.</summary>
internal sealed class OdometryCommand : Subcommand
{
    /// <summary>More filter steps than this come from a clock in the wrong unit, and would not fit in memory.</summary>
    private const double MostSteps = 2e7;

    private readonly Argument<string[]> logs = new("LOG")
    {
        Description =
            "A table with a row a cycle: time, left and right wheel (or v and omega), and perhaps the true pose",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly WheelRunInput input = new();
    private readonly Option<Pose2?> start =
        RobotFlags.Pose("--start", "The first pose [default: the truth's, else 0,0,0]");
    private readonly Option<bool> calibrate =
        Flags.Switch("--calibrate", "Fit both radii and the track to the truth of all the logs");
    private readonly Option<Filter?> filter =
        Flags.Choice<Filter>("--filter", "ekf: a Kalman filter over x, y, θ, v and ω [default: none]");
    private readonly Option<double?> rate = Flags.Positive("--rate", "HZ", "The filter's poses a second [default: 50]");
    private readonly Option<double?> acceleration =
        Flags.Positive("--sigma-acceleration", "S", "The filter's change of v in one second, in m/s [default: 0.5]");

    private readonly Option<double?> turnAcceleration =
        Flags.Positive("--sigma-turn-acceleration", "S", "Its change of ω in one second, in rad/s [default: 2]");

    private readonly DriftOptions drift = new(Drift.OfEncoders);
    private readonly PoseOutputs outputs = new(hasLandmarks: false, takesTimestamps: false);
    private readonly Option<string?> covariances =
        Flags.Text(
            "--covariances", "PATH", "Save each pose's covariance as CSV [default with ekf: NAME.covariances.csv]");

    private readonly PlotOutput plot = new();

    public OdometryCommand()
        : base("odometry", "Make a trajectory from wheel ticks or speeds") => Takes(
    [
        logs, .. input.Symbols, start, calibrate, filter, rate, acceleration, turnAcceleration, .. drift.Symbols,
        .. outputs.Symbols, covariances, .. plot.Symbols, Flags.Threads(),
    ]);

    private enum Filter
    {
        None,
        Ekf,
    }

    public override string[] Examples =>
    [
        "posegraph odometry speeds.csv --robot thymio --wheel-unit rad/s",
        "posegraph odometry ticks.txt --columns time=1,right=5,left=6 --tick-length 0.0001 --track 0.2",
        "posegraph odometry data/table/wheels.csv --filter ekf -o path.g2o",
        "posegraph odometry data/table/wheels.csv --calibrate",
    ];

    protected override ExitCode Run(Job job)
    {
        string[] paths = job.Get(logs);
        PoseFiles files = outputs.Prepare(job);
        Check(job, paths, files);
        bool calibrates = job.Get(calibrate);
        PictureFile?[] pictures =
        [
            .. (calibrates && paths.Length > 1 ? ["calibration"] : paths.Select(OutputFiles.StemOf))
            .Select(stem => plot.Plan(job, stem)),
        ];
        if (calibrates)
        {
            Calibrate(job, paths, files, pictures[0]);
            return ExitCode.Done;
        }

        foreach ((int index, string path) in paths.Index())
        {
            WheelRun run = input.Read(job, paths, index, needsWheels: false);
            var result = new OdometryResult(run, Integrate(job, run));
            Save(job, path, files, result);
            pictures[index]?.Write(OdometryPicture.Draw(result, IsFiltered(job)));
            job.Finish(() => OdometryReport.Summary(result), () => OdometryReport.ToJson(result));
        }

        return ExitCode.Done;
    }

    private bool IsFiltered(Job job) => job.Get(filter) == Filter.Ekf;

    private void Check(Job job, string[] paths, PoseFiles files)
    {
        if (!IsFiltered(job))
        {
            job.Forbid("--filter ekf", rate, acceleration, turnAcceleration);
        }

        bool sharesPicture = !job.Get(calibrate) && plot.NamesFile(job);
        if (paths.Length > 1 && (files.NamesFiles || job.Has(covariances) || sharesPicture))
        {
            throw new InputException(
                "several logs cannot share one output", "use --out-dir, or give one log at a time");
        }

        if (paths.CountBy(OutputFiles.StemOf).FirstOrDefault(stem => stem.Value > 1).Key is { } repeated)
        {
            throw new InputException($"two logs are named {repeated}, so their outputs would collide", "rename one");
        }
    }

    private void Calibrate(Job job, string[] paths, PoseFiles files, PictureFile? picture)
    {
        WheelRun[] runs = [.. paths.Select((_, index) => input.Read(job, paths, index, needsWheels: true))];
        if (Array.Find(runs, run => run.Truth?.Poses.HasHeadings() != true) is { } blind)
        {
            throw new InputException(
                blind.Name,
                0,
                "calibration needs the true x, y and theta of a run that turns",
                "add them to --columns, or give --truth");
        }

        job.Progress.Show("calibrating");
        WheelLog[] known = Array.ConvertAll(runs, run => run.Log.During(run.Truth!));
        DifferentialDrive drive = Calibration.Fit(known) ?? throw new InputException(
            "these runs do not settle the radii and the track",
            "record runs that both drive and turn, and check that left and right are not swapped or reversed");
        OdometryResult[] results = Array.ConvertAll(runs, run =>
        {
            WheelRun fitted = run with { Log = run.Log with { Drive = drive } };
            return new OdometryResult(fitted, Integrate(job, fitted), Integrate(job, run));
        });
        foreach ((string path, OdometryResult result) in paths.Zip(results))
        {
            Save(job, path, files, result);
        }

        picture?.Write(
            results is [var only]
                ? OdometryPicture.Draw(only, IsFiltered(job))
                : OdometryPicture.DrawCalibration(results));
        job.Finish(() => OdometryReport.Summary(runs[0].Log.Drive, results), () => OdometryReport.ToJson(results));
    }

    private OdometryPath Integrate(Job job, WheelRun run)
    {
        Pose2 first = job.Get(start) ?? run.StartOnTruth();
        if (run.TruthIsPositions && !job.Has(start))
        {
            job.Diagnostics.Hint(
                $"the truth of {run.Name} has no headings, so the first is fitted: {first.Theta:0.###} rad; "
                + "--start X,Y,THETA sets it");
        }

        if (!IsFiltered(job))
        {
            return OdometryPath.Integrated(run.Log, first, drift.Read(job));
        }

        (double hertz, double seconds) = (job.Get(rate) ?? 50, run.Log.Times[^1] - run.Log.Times[0]);
        if (!run.IsTimed || hertz * seconds > MostSteps)
        {
            throw run.IsTimed
                ? new InputException(
                    run.Name,
                    0,
                    $"{seconds:G4} s at {hertz} Hz are over {MostSteps:N0} steps",
                    "check --time-unit, or lower --rate")
                : new InputException(
                    run.Name, 0, "the filter needs a clock", "add time=N to --columns, or give --period");
        }

        var usual = new MotionNoise();
        MotionNoise noise = usual with
        {
            Acceleration = job.Get(acceleration) ?? usual.Acceleration,
            TurnAcceleration = job.Get(turnAcceleration) ?? usual.TurnAcceleration,
        };
        return OdometryPath.Filtered(run.Log, first, drift.Read(job), noise, hertz);
    }

    private void Save(Job job, string log, PoseFiles files, OdometryResult result)
    {
        (string stem, OdometryPath path, bool isTimed) = (OutputFiles.StemOf(log), result.Path, result.Run.IsTimed);
        if (!double.IsFinite(path.Length + path.Covariances[^1].Trace))
        {
            throw new InputException(
                result.Run.Name, 0, "the numbers are too large to add up", "check the columns and their units");
        }

        Graph graph = path.ToGraph(result.Run.Name, drift.Read(job));
        files.WritePoses(stem, graph, graph.Vertices, isTimed ? path.Times : null);
        string? usual = IsFiltered(job) ? job.Outputs.Default($"{stem}.covariances.csv") : null;
        if ((job.Get(covariances) ?? usual) is { } table)
        {
            job.Outputs.Write(
                table,
                stream => LogWriter.WriteCovariances(stream, isTimed ? "time" : "id", path.Times, path.Covariances));
        }
    }
}
