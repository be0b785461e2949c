using System.CommandLine;
using PoseGraph.Cli.Common.Robots;
using PoseGraph.Cli.Shell;
using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.IO.Text;
using PoseGraph.Robotics.Logs;
using PoseGraph.Robotics.Wheels;

namespace PoseGraph.Cli.Commands.Odometry;

/// <summary>The options that say how <c>odometry</c> reads its logs and their truths.</summary>
internal sealed class WheelRunInput
{
    private readonly WheelOptions wheels = new("--columns");
    private readonly Option<string?> timeUnit =
        RobotFlags.Unit("--time-unit", "Of the log's times [default: s]", Units.Time.Names);
    private readonly Option<string?> lengthUnit =
        RobotFlags.Unit("--length-unit", "Of its true x and y [default: m]", Units.Length.Names);
    private readonly Option<string?> angleUnit =
        RobotFlags.Unit("--angle-unit", "Of its true theta [default: rad]", Units.Angle.Names);
    private readonly Option<string[]> truths =
        Flags.Texts("--truth", "FILE", "The true path, if it is not in the log; one for each log");

    public Symbol[] Symbols => [.. wheels.Symbols, timeUnit, lengthUnit, angleUnit, truths];

    /// <param name="job">The run of the command.</param>
    /// <param name="paths">All the logs.</param>
    /// <param name="index">Of the one to read.</param>
    /// <param name="needsWheels">Refuses a log of lengths or velocities whose robot is not described.</param>
    public WheelRun Read(Job job, string[] paths, int index, bool needsWheels)
    {
        string[] truthPaths = job.Get(truths);
        if (truthPaths.Length > 0 && truthPaths.Length != paths.Length)
        {
            throw new InputException(
                $"there are {truthPaths.Length} of --truth for {paths.Length} logs",
                "give one for each log, in their order");
        }

        Table table = job.ReadTable(paths[index]);
        WheelFormat format = wheels.Read(job) with
        {
            TimeUnit = job.Get(timeUnit),
            LengthUnit = job.Get(lengthUnit),
            AngleUnit = job.Get(angleUnit),
        };
        var reader = new WheelLogReader(table, format, job.Diagnostics);
        WheelLog log = reader.Read();
        if (needsWheels && !reader.KnowsWheels)
        {
            throw new InputException(
                table.Name,
                0,
                "calibration needs the sizes that the log was made with",
                "give --wheel-radius and --track");
        }

        Table? known = truthPaths.Length > 0 ? job.ReadTable(truthPaths[index]) : null;
        Trajectory? truth = known is not null ? ReadTruth(job, known, log, reader.IsTimed)
            : log.Truth is null ? null
            : new Trajectory(PoseList.Of(log.Truth), Times: log.Times);
        return new WheelRun(table.Name, log, reader.IsTimed, truth)
        {
            TruthIsPositions = known is null
                ? truth is not null && reader.TruthIsPositions
                : !truth!.HasOrientations,
        };
    }

    /// <summary>Where either file has no clock, row n of one belongs to row n of the other.</summary>
    private static Trajectory ReadTruth(Job job, Table table, WheelLog log, bool isTimed)
    {
        Trajectory truth = TruthReader.Read(table, job.Diagnostics);
        if (isTimed && truth.Times is { } times)
        {
            return log.During(truth).Count > 0
                ? truth
                : throw Units.OtherClock(table.Name, times, "the wheels'", log.Times);
        }

        return truth.Poses.Count == log.Count
            ? truth.WithTimestamps(log.Times)
            : throw new InputException(
                table.Name,
                0,
                $"there are {truth.Poses.Count} poses for {log.Count} rows of wheels",
                "give both files times, or the same rows");
    }
}
