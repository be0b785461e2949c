using System.CommandLine;
using PoseGraph.Cli.Shell;
using PoseGraph.Input;
using PoseGraph.Robotics.Logs;
using PoseGraph.Robotics.Wheels;

namespace PoseGraph.Cli.Common.Robots;

/// <summary>The options that describe a wheel log and its robot.</summary>
/// <param name="columnsName">The name of the option for its columns.</param>
internal sealed class WheelOptions(string columnsName)
{
    private readonly Option<string?> columns = RobotFlags.Columns(columnsName, WheelColumns.Roles);
    private readonly Option<RobotModel?> robot =
        Flags.Choice<RobotModel>("--robot", "Takes the radius and track of this robot");
    private readonly Option<double?> radius = Flags.Positive("--wheel-radius", "METRES", "Of both wheels");
    private readonly Option<double?> leftRadius = Flags.Positive("--left-radius", "METRES", "Of the left wheel alone");
    private readonly Option<double?> rightRadius =
        Flags.Positive("--right-radius", "METRES", "Of the right wheel alone");
    private readonly Option<double?> track = Flags.Positive("--track", "METRES", "The distance between the wheels");
    private readonly Option<TickCount?> ticks =
        Flags.Choice<TickCount>("--ticks", "Counts per row, or running totals [default: delta]");
    private readonly Option<double?> ticksPerTurn =
        Flags.Positive("--ticks-per-turn", "N", "Ticks in one turn of a wheel");
    private readonly Option<double?> tickLength =
        Flags.Positive("--tick-length", "METRES", "Or the distance rolled in one tick");
    private readonly Option<int?> counterBits =
        Flags.Whole("--counter-bits", "Totals wrap at 2^N [default: 16 or 32, if seen to]", 2, 52);
    private readonly Option<string?> unit = RobotFlags.Unit(
        "--wheel-unit",
        "ticks, rad, deg, m, mm, rad/s, deg/s, rpm, m/s, mm/s… [default: ticks]",
        WheelFormat.WheelUnits);

    private readonly Option<double?> period =
        Flags.Positive("--period", "SECONDS", "Between rows, for a wheel log without times");

    public Symbol[] Symbols =>
    [
        columns,
        robot,
        radius,
        leftRadius,
        rightRadius,
        track,
        ticks,
        ticksPerTurn,
        tickLength,
        counterBits,
        unit,
        period,
    ];

    public WheelFormat Read(Job job)
    {
        if (job.Has(ticksPerTurn) && job.Has(tickLength))
        {
            throw new InputException("--ticks-per-turn and --tick-length both give the size of a tick", "drop one");
        }

        if (job.Get(ticks) == TickCount.Delta)
        {
            job.Forbid("--ticks absolute", counterBits);
        }

        return new WheelFormat
        {
            Columns = RobotFlags.ColumnsOf(job, columns, WheelColumns.Roles),
            ColumnsOption = columnsName,
            Robot = job.Get(robot),
            LeftRadius = job.Get(leftRadius) ?? job.Get(radius),
            RightRadius = job.Get(rightRadius) ?? job.Get(radius),
            Track = job.Get(track),
            Ticks = job.Has(counterBits) ? TickCount.Absolute : job.Get(ticks),
            TicksPerTurn = job.Get(ticksPerTurn),
            TickLength = job.Get(tickLength),
            CounterBits = job.Get(counterBits),
            WheelUnit = job.Get(unit),
            Period = job.Get(period),
        };
    }
}
