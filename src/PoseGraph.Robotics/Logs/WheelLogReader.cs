using System.Text;
using MathNet.Numerics.Statistics;
using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.IO.Text;
using PoseGraph.Robotics.Wheels;

namespace PoseGraph.Robotics.Logs;

/// <summary>Turns a table of ticks, wheel speeds or body velocities into a <see cref="WheelLog"/>.</summary>
internal sealed class WheelLogReader(Table table, WheelFormat format, Diagnostics diagnostics)
{
    /// <summary>A size in metres, or a log's mean speed in m/s, above these points to a wrong unit.</summary>
    private const double LargestRadius = 1, LargestTrack = 5, LargestSpeed = 15;

    private readonly WheelColumns columns = new(table.RequireEvenRows(), format);

    /// <summary>
    /// Whether the log has a clock. It is false for a log without one, whose times are its row numbers from 0.
    /// </summary>
    public bool IsTimed => format.Period is not null || columns["time"] is not null;

    /// <summary>False when the log holds lengths or velocities and nothing says how large the wheels are.</summary>
    public bool KnowsWheels { get; private set; } = true;

    /// <summary>Whether the log's own truth, if it has one, lacks θ.</summary>
    public bool TruthIsPositions => columns["theta"] is null;

    public WheelLog Read()
    {
        double[] times = format.Period is null && columns["time"] is { } clock
            ? Units.RisingSeconds(table, clock, format.TimeUnit ?? (columns.AreMotorRecords ? "ms" : null))
            : [.. Enumerable.Range(0, table.Rows.Length).Select(row => row * (format.Period ?? 1))];
        WheelLog log = !format.Columns.ContainsKey("v") && columns.All("left", "right") is [int left, int right]
            ? FromWheels(times, left, right)
            : columns.All("v", "omega") is [int speed, int turnRate]
                ? FromTwists(times, speed, turnRate)
                : throw Fault(
                    "it is not clear which columns hold the wheels",
                    $"name them by header or by number, as in {format.ColumnsOption} time=1,left=2,right=3");
        int absurd = Array.FindIndex(log.Turns, turns =>
            log.Drive.TwistOf(turns) is var move && !(Math.Abs(move.Speed) + Math.Abs(move.TurnRate) < Units.Largest));
        if (absurd >= 0 || !(times[^1] - times[0] < Units.Largest))
        {
            throw table.Rows[absurd >= 0 ? absurd : ^1].Fault(
                "the step to this row is too large to compute with", "check the row, the units and the robot's sizes");
        }

        return log with { Truth = ReadTruth() };
    }

    private WheelLog FromWheels(double[] times, int left, int right)
    {
        if (left == right)
        {
            throw Fault($"{table.Describe(left)} is given for both wheels", $"correct {format.ColumnsOption}");
        }

        string unit = format.WheelUnit ?? table.UnitOf(left) ?? (columns.IsSpeed(left) ? "rad/s" : "ticks");
        double? angle = Units.Angle.SizeOf(unit) ?? Units.TurnRate.SizeOf(unit);
        double? length = Units.Length.SizeOf(unit) ?? Units.Speed.SizeOf(unit);
        if (unit is "ticks" or "tick" or "counts")
        {
            angle = Math.Tau / Setting("ticks-per-turn", format.TicksPerTurn);
            length = Setting("tick-length", format.TickLength);
            angle = format.TickLength is null ? angle : null;
        }

        if (angle is null && length is null)
        {
            throw Fault(
                $"nothing says how far a wheel goes in one of its '{unit}'",
                "give --ticks-per-turn or --tick-length, or another --wheel-unit such as rad/s");
        }

        DifferentialDrive drive = Drive(needsRadius: angle is not null, needsTrack: true);
        bool isRate = Units.TurnRate.SizeOf(unit) is not null || Units.Speed.SizeOf(unit) is not null;
        double[] Changes(int column) => isRate ? Integrate(Units.Numbers(table, column), times) : Differences(column);

        // Lengths stand for turns of the mean wheel, so that a calibrated pair of radii still tells the two apart.
        double size = angle ?? 2 * length!.Value / (drive.LeftRadius + drive.RightRadius);
        var log = new WheelLog(
            drive, times, [.. Changes(left).Zip(Changes(right), (one, other) => size * new WheelPair(one, other))]);
        WarnIfAbsurd(log);
        return log;
    }

    private void WarnIfAbsurd(WheelLog log)
    {
        DifferentialDrive drive = log.Drive;
        double radius = Math.Max(drive.LeftRadius, drive.RightRadius);
        double seconds = log.Times[^1] - log.Times[0];
        double speed = log.Turns.Sum(turns => Math.Abs(drive.TwistOf(turns).Speed)) / seconds;
        if (radius > LargestRadius || drive.Track > LargestTrack)
        {
            string size = radius > LargestRadius ? $"a wheel radius of {radius}" : $"a track of {drive.Track}";
            diagnostics.Warn("size", table.Name, 0, $"{size} m is huge", "give sizes in metres, as 0.042 for 42 mm");
        }
        else if (IsTimed && seconds > 0 && speed > LargestSpeed)
        {
            diagnostics.Warn(
                "speed",
                table.Name,
                0,
                $"the robot would average {speed:0} m/s",
                "check the size of a tick and the units, and give --ticks absolute for running totals");
        }
    }

    private WheelLog FromTwists(double[] times, int speed, int turnRate)
    {
        DifferentialDrive drive = Drive(needsRadius: false, needsTrack: false);
        double[] distances = Integrate(Units.Speed.Read(table, speed), times);
        double[] turns = Integrate(Units.TurnRate.Read(table, turnRate), times);
        return new WheelLog(
            drive, times, [.. distances.Zip(turns, (distance, turn) => drive.SpeedsFor(new Twist(distance, turn)))]);
    }

    /// <summary>A speed holds from its row until the next.</summary>
    private double[] Integrate(double[] rates, double[] times) => IsTimed
        ? [0, .. Enumerable.Range(1, times.Length - 1).Select(row => rates[row - 1] * (times[row] - times[row - 1]))]
        : throw Fault(
            "speeds need a clock, and there is no time column",
            $"add time=N to {format.ColumnsOption}, or give --period");

    private double[] Differences(int column)
    {
        double[] counts = Units.Numbers(table, column);
        if ((format.Ticks ?? (columns.AreMotorRecords ? TickCount.Absolute : TickCount.Delta)) == TickCount.Delta)
        {
            if (format.Ticks is null && LooksAbsolute(counts))
            {
                diagnostics.Warn(
                    "absolute",
                    table.Name,
                    0,
                    "the wheel counts look like running totals",
                    "if so, give --ticks absolute");
            }

            return [0, .. counts.AsSpan(1)];
        }

        double? period = format.CounterBits is { } bits ? Math.ScaleB(1, bits) : WrapOf(counts);
        return
        [
            0,
            .. counts.Skip(1).Zip(
                counts, (now, before) => period is { } wrap ? Math.IEEERemainder(now - before, wrap) : now - before),
        ];
    }

    /// <summary>A total changes often and in small, even steps, and ends far from where it began.</summary>
    private static bool LooksAbsolute(double[] counts)
    {
        double[] changes =
            [.. counts.Skip(1).Zip(counts, (now, before) => Math.Abs(now - before)).Where(change => change > 0)];
        return changes.Length >= Math.Max(20, counts.Length / 4) && changes.Median() > changes.Average() / 4
            && Math.Abs(counts[^1] - counts[0]) > changes.Sum() / 2
            && changes.Max() < changes.Sum() / 5;
    }

    /// <summary>The period of a 16- or 32-bit counter that is seen to jump by nearly all of it, or null.</summary>
    private static double? WrapOf(double[] counts)
    {
        double span = counts.Max() - counts.Min();
        double period = span < 1 << 16 ? 1 << 16 : 1L << 32;
        bool jumps = counts.Skip(1).Zip(counts).Any(pair => Math.Abs(pair.First - pair.Second) > 0.75 * period);
        return jumps && span < period && Array.TrueForAll(counts, double.IsInteger) ? period : null;
    }

    /// <summary>Options come first, then the preset, then the file's own notes.</summary>
    private DifferentialDrive Drive(bool needsRadius, bool needsTrack)
    {
        DifferentialDrive? preset = format.Robot is { } robot ? DifferentialDrive.Of(robot) : null;
        double? left = Setting("left-radius", format.LeftRadius ?? preset?.LeftRadius) ?? Setting("wheel-radius", null);
        double? right =
            Setting("right-radius", format.RightRadius ?? preset?.RightRadius) ?? Setting("wheel-radius", null);
        double? track = Setting("track", format.Track ?? preset?.Track);
        if ((left is null || right is null) && (needsRadius || (left ?? right) is not null))
        {
            throw Fault("the size of the wheels is not known", "give --wheel-radius in metres, or --robot");
        }

        if (track is null && needsTrack)
        {
            throw Fault("the distance between the wheels is not known", "give --track in metres, or --robot");
        }

        KnowsWheels = left is not null && track is not null;
        return new DifferentialDrive(left ?? 1, right ?? 1, track ?? 1);
    }

    /// <summary>The option's value, else that of a line such as <c># track: 0.108</c> above the rows.</summary>
    private double? Setting(string name, double? given)
    {
        foreach ((int line, string text) in given is null ? table.Notes : [])
        {
            if (text.Split([':', '='], 2) is [string key, string rest] && ColumnName.Key(key) == ColumnName.Key(name))
            {
                byte[] number = Encoding.UTF8.GetBytes(rest.Trim(' ', '\t', ',', ';', '"'));
                return NumberParser.TryParse(number, out double value) && value > 0
                    ? value
                    : throw new InputException(
                        table.Name, line, $"{name} is not a number above 0", $"correct it, or give --{name}");
            }
        }

        return given;
    }

    private Pose2[]? ReadTruth()
    {
        if (columns.All("x", "y") is not [int x, int y])
        {
            return null;
        }

        double[] headings = columns["theta"] is { } theta
            ? Units.Angle.Read(table, theta, format.AngleUnit)
            : new double[table.Rows.Length];
        return
        [
            .. Units.Length.Read(table, x, format.LengthUnit)
                .Zip(Units.Length.Read(table, y, format.LengthUnit), headings)
                .Select(pose => new Pose2(pose.First, pose.Second, Angle.Wrap(pose.Third))),
        ];
    }

    private InputException Fault(string problem, string remedy) => new(table.Name, 0, problem, remedy);
}
