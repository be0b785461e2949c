using System.CommandLine;
using PoseGraph.Cli.Common;
using PoseGraph.Cli.Shell;
using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.IO.Trajectories;
using PoseGraph.Workflows.Fusing;

namespace PoseGraph.Cli.Commands.Fusing;

/// <summary>The options that give a GPS log, and say what the log does not.</summary>
internal sealed class GpsOptions
{
    private readonly Option<string?> path =
        Flags.Text("--gps", "FILE", "Fixes: time, latitude, longitude and altitude, or time, x, y and z in metres");

    private readonly Option<Point3?> leverArm = Flags.Parsed<Point3>(
        "--lever-arm",
        "X,Y,Z",
        "The antenna in the frame of the poses, in metres [default: 0,0,0]",
        "two or three numbers, such as 0.2,0,1.5",
        text => Flags.ParseNumbers(text) is { Length: 2 or 3 } numbers ? Point3.Of(numbers) : null);

    private readonly Option<double?> timeOffset =
        Flags.Number("--time-offset", "SECONDS", "Added to the trajectory's times to get the fixes' [default: 0]");

    private readonly Option<Point3?> sigma = Flags.Parsed<Point3>(
        "--gps-sigma",
        "H[,V]",
        "Standard deviation of a fix, in metres [default: the log's, else estimated]",
        "one or two numbers above 0, such as 1.5,3",
        text => Flags.ParseNumbers(text) is { Length: 1 or 2 } and [> 0, ..] and [.., > 0] and var numbers
            ? new Point3(numbers[0], numbers[0], numbers[^1])
            : null);

    private readonly Option<Geodetic?> origin = Flags.Parsed<Geodetic>(
        "--origin",
        "LAT,LON,ALT",
        "Origin of the east-north-up frame [default: the first fix]",
        "a latitude, a longitude and an altitude, such as 48.98,8.39,115",
        text => Flags.ParseNumbers(text) is [>= -90 and <= 90, >= -180 and <= 360, _] numbers
            ? new Geodetic(numbers[0], numbers[1], numbers[2])
            : null);

    private readonly Option<string?> columns =
        TrajectoryInput.ColumnsOption("--gps-columns", "the fixes", "time,lon,lat,_,accuracy");

    public Symbol[] Symbols => [path, leverArm, timeOffset, sigma, origin, columns];

    public bool NamesLog(Job job) => job.Get(path) is not null;

    public FuseSettings SettingsOf(Job job) => new(job.Get(leverArm) ?? default, job.Get(timeOffset) ?? 0, job.Threads);

    /// <summary>Null if no log is named.</summary>
    public GpsLog? Read(Job job)
    {
        if (job.Get(path) is not { } name)
        {
            return Symbols.Cast<Option>().FirstOrDefault(job.Has) is { } idle
                ? throw new InputException($"{idle.Name} is about GPS fixes", "add --gps FILE, or drop it")
                : null;
        }

        GpsLog log = TrajectoryInput.ReadFixes(job, name, columns);
        if (job.Get(origin) is { } given)
        {
            log = log.Origin is null ? log with { Origin = given } : log.About(given);
        }

        return job.Get(sigma) is { } stated
            ? log with { Fixes = [.. log.Fixes.Select(fix => fix with { Sigma = stated })], SigmasAreRelative = false }
            : log;
    }
}
