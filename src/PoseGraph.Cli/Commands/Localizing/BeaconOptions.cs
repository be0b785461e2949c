using System.CommandLine;
using PoseGraph.Cli.Common.Robots;
using PoseGraph.Cli.Shell;
using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.Robotics.Lidar;
using PoseGraph.Robotics.Logs;

namespace PoseGraph.Cli.Commands.Localizing;

/// <summary>The options that say where the beacons are and how they are looked for.</summary>
internal sealed class BeaconOptions
{
    private readonly Option<string?> file =
        Flags.Text("--beacons", "FILE", "A beacon a line: x, y and perhaps its radius");
    private readonly Option<string?> unit =
        RobotFlags.Unit("--beacon-unit", "Of that file [default: m, or mm by their size]", Units.Length.Names);
    private readonly Option<double?> radius =
        Flags.Positive("--beacon-radius", "METRES", "Of every beacon [default: the file's, else 0.05]");
    private readonly Option<Preset?> preset =
        Flags.Choice<Preset>("--preset", "A 3 × 2 m table, beacons of 100 mm, range 3.6 m");
    private readonly Option<Area?> area = Flags.Parsed<Area>(
        "--area",
        "X0,Y0,X1,Y1",
        "The rectangle that the robot stays in",
        "the lower left and upper right corners in metres, such as 0,0,3,2",
        text => Flags.ParseNumbers(text) is [double left, double bottom, double right, double top] && left < right
            && bottom < top
            ? new Area(new Point2(left, bottom), new Point2(right, top))
            : null);

    private readonly Option<double?> maxRange =
        Flags.Positive("--max-range", "METRES", "Leave out objects further away");
    private readonly Option<double?> minIntensity =
        Flags.NotNegative("--min-intensity", "I", "Leave out dimmer points [default: measured]");
    private readonly Option<double?> rangeOffset =
        Flags.Number("--range-offset", "METRES", "Added to every range [default: measured]");
    private readonly Option<double?> sigma =
        Flags.Positive("--sigma-beacon", "METRES", "The noise of a beacon's centre [default: measured]");
    private readonly Option<double?> tolerance =
        Flags.Positive("--max-residual", "METRES", "The most that a beacon may be off [default: 0.1]");
    private readonly Option<double?> window = Flags.Parsed<double>(
        "--window",
        "METRES",
        "The most searched round a predicted beacon [default: 0.5]",
        "a number above 0 and up to 0.5",
        text => Flags.ParseNumber(text) is > 0 and <= LocalizerOptions.WidestWindow and double width ? width : null);

    private enum Preset
    {
        Contest,
    }

    public Symbol[] Symbols =>
        [file, unit, radius, preset, area, maxRange, minIntensity, rangeOffset, sigma, tolerance, window];

    public Beacon[] ReadBeacons(Job job) => BeaconReader.Read(
        job.ReadTable(
            job.Get(file) ?? throw new InputException(
                "the beacons' places are needed", "give --beacons FILE, with x,y on each line")),
        job.Get(unit),
        job.Get(radius),
        job.Diagnostics);

    public LocalizerOptions Read(Job job, Beacon[] beacons)
    {
        LocalizerOptions usual = job.Has(preset) ? LocalizerOptions.ForContest(beacons) : new LocalizerOptions();
        return usual with
        {
            Area = job.Get(area) ?? usual.Area,
            MaxRange = job.Get(maxRange) ?? usual.MaxRange,
            MinIntensity = job.Get(minIntensity),
            RangeOffset = job.Get(rangeOffset),
            Sigma = job.Get(sigma),
            Tolerance = job.Get(tolerance) ?? usual.Tolerance,
            Window = job.Get(window) ?? usual.Window,
        };
    }
}
