using System.CommandLine;
using PoseGraph.Cli.Common.Robots;
using PoseGraph.Cli.Shell;
using PoseGraph.Robotics.Logs;

namespace PoseGraph.Cli.Commands.Localizing;

/// <summary>The options that describe a scan log.</summary>
internal sealed class ScanOptions
{
    private readonly Option<string?> columns = RobotFlags.Columns("--columns", ScanFormat.Roles);
    private readonly Option<int?> beams =
        Flags.Whole("--beams", "Ranges in a scan; as many more cells are intensities", 3, 1 << 20);
    private readonly Option<double?> firstAngle =
        RobotFlags.Radians("--angle-min", "Of the first beam, such as -2.356 or -135deg");
    private readonly Option<double?> angleStep =
        RobotFlags.Radians("--angle-step", "From beam to beam; negative if clockwise");
    private readonly Option<string?> rangeUnit =
        RobotFlags.Unit("--range-unit", "Of the ranges [default: m, or mm by their size]", Units.Length.Names);

    public Option<string?> TimeUnit { get; } =
        RobotFlags.Unit("--time-unit", "Of the scans and the wheels [default: s]", Units.Time.Names);

    public Symbol[] Symbols => [columns, beams, firstAngle, angleStep, rangeUnit, TimeUnit];

    public ScanFormat Read(Job job)
    {
        return new ScanFormat
        {
            Columns = RobotFlags.ColumnsOf(job, columns, ScanFormat.Roles),
            Beams = job.Get(beams),
            FirstAngle = job.Get(firstAngle),
            AngleStep = job.Get(angleStep),
            RangeUnit = job.Get(rangeUnit),
            TimeUnit = job.Get(TimeUnit),
        };
    }
}
