using System.Text;
using PoseGraph.Input;
using PoseGraph.Robotics.Lidar;

namespace PoseGraph.Robotics.Logs;

/// <summary>What the user says of a scan log. Whatever is null is taken from the file.</summary>
internal sealed record ScanFormat
{
    /// <summary>A header name or a number from 1 for each of <see cref="Roles"/> that is given.</summary>
    public IReadOnlyDictionary<string, string> Columns { get; init; } = new Dictionary<string, string>();

    public int? Beams { get; init; }

    /// <summary>In radians.</summary>
    public double? FirstAngle { get; init; }

    /// <summary>In radians.</summary>
    public double? AngleStep { get; init; }

    public string? RangeUnit { get; init; }

    public string? TimeUnit { get; init; }

    /// <summary>The last two name the first of a run of columns.</summary>
    public static string[] Roles => ["time", "ranges", "intensities"];
}

/// <summary>Turns a table with a scan a row into a <see cref="ScanLog"/>, and says what it had to assume.</summary>
internal sealed class ScanLogReader(Table table, ScanFormat format, Diagnostics diagnostics)
{
    /// <summary>Lidars report faults as tiny ranges. In metres.</summary>
    private const double LeastRange = 0.02;

    /// <summary>And no return as a whole number near the top of 16 bits.</summary>
    private const double LeastOverflow = 65500;

    private readonly List<string> assumptions = [];

    /// <summary>Rows are <c>S time count ranges…</c>, in milliseconds and millimetres.</summary>
    private bool AreScanRecords => table.Header is null && table.Rows[0].Text(0) == "S";

    public ScanLog Read()
    {
        table.RequireEvenRows();
        (int? clock, int ranges, int beams, int? intensities) = FindColumns();
        if (beams < 3 || Math.Max(ranges, intensities ?? 0) + beams > table.Width)
        {
            throw table.Rows[0].Fault(
                $"a row of {table.Width} cells does not hold a scan of {Math.Max(beams, 3)} beams",
                "put one scan on each line, and check --columns and --beams");
        }

        double[]? times = clock is { } column
            ? Units.RisingSeconds(table, column, format.TimeUnit ?? (AreScanRecords ? "ms" : null))
            : null;
        double[][] raw =
            Array.ConvertAll(table.Rows, row => Cells(row, ranges, beams, missing: double.PositiveInfinity));
        double size = Units.Length.SizeIn(table, ranges, format.RangeUnit ?? table.UnitOf(ranges) ?? GuessUnit(raw));
        Func<TableRow, (double First, double Step)> angles = FindAngles(beams);
        LidarScan[] scans =
        [
            .. table.Rows.Select((row, index) => new LidarScan(
                times?[index] ?? index,
                angles(row).First,
                angles(row).Step,
                Array.ConvertAll(raw[index], range => InMetres(range, size)),
                intensities is { } first ? Cells(row, first, beams, missing: 0) : null)),
        ];
        if (assumptions.Count > 0)
        {
            diagnostics.Hint($"{table.Name} is read as {string.Join(", and ", assumptions)}");
        }

        return new ScanLog(scans, IsTimed: times is not null);
    }

    /// <summary>The angle between the beams of the common lidars, which differ in their number of beams.</summary>
    private static double? UsualStep(int beams) => beams switch
    {
        181 or 361 or 721 => Math.PI / (beams - 1),
        271 or 541 or 811 or 1081 => 1.5 * Math.PI / (beams - 1),
        360 or 720 or 1440 => Math.Tau / beams,
        >= 640 and <= 683 => Math.Tau / 1024,
        _ => null,
    };

    private static double InMetres(double range, double size) =>
        range * size > LeastRange && range is not (>= LeastOverflow and <= ushort.MaxValue)
            ? range * size
            : double.PositiveInfinity;

    private static double[] Cells(TableRow row, int first, int count, double missing)
    {
        var values = new double[count];
        for (int beam = 0; beam < count; beam++)
        {
            if (!row.TryNumber(first + beam, out values[beam]))
            {
                values[beam] = NumberParser.IsNotFinite(Encoding.UTF8.GetBytes(row.Text(first + beam)))
                    ? missing
                    : throw row.BadCell(first + beam, "a number");
            }
        }

        return values;
    }

    private int? Column(string role, params ReadOnlySpan<string> names) =>
        format.Columns.TryGetValue(role, out string? column) ? table.Column(column) : table.Find(names);

    private (int? Clock, int Ranges, int Beams, int? Intensities) FindColumns()
    {
        int? clock = Column("time", "field.header.stamp", "time", "t", "timestamp", "stamp");
        int? ranges = Column("ranges", "ranges0", "field.ranges0", "range0", "r0", "ranges1", "range1", "r1");
        int? intensities = Column(
            "intensities", "intensities0", "field.intensities0", "intensity0", "i0", "intensities1", "intensity1");
        if (AreScanRecords)
        {
            return (clock ?? 1, ranges ?? 3, format.Beams ?? table.Width - (ranges ?? 3), intensities);
        }

        int first = ranges ?? (clock + 1) ?? 0;
        if (ranges is null && clock is null && StartsWithClock())
        {
            (clock, first) = (0, 1);
            assumptions.Add("having the time in column 1 (see --columns)");
        }

        int room = intensities > first ? intensities.Value - first : NamedRun(first) ?? table.Width - first;
        int beams = format.Beams ?? (
            intensities is null && UsualStep(room) is null && Fits(room) && format.AngleStep is null ? room / 2 : room);
        if (intensities is null && room == 2 * beams)
        {
            intensities = first + beams;
            assumptions.Add($"{beams} ranges and then {beams} intensities (see --beams)");
        }

        return (clock, first, beams, intensities);

        // 361 cells may be 361 beams or a time and 360, so then the first must rise as only a clock does.
        bool StartsWithClock() => (Fits(table.Width), Fits(table.Width - 1)) switch
        {
            (true, false) => false,
            (false, true) => Rises(leastSteps: 0),
            _ => Rises(leastSteps: Math.Max(2, 3 * table.Rows.Length / 4)),
        };

        bool Fits(int cells) => format.Beams is { } given
            ? cells == given || cells == 2 * given
            : (cells % 2 == 0 && UsualStep(cells / 2) is not null)
                || (UsualStep(cells) is not null && cells is < 640 or > 683);
    }

    /// <summary>Whether the first column never falls, and rises at least so often.</summary>
    private bool Rises(int leastSteps)
    {
        double[] values = Array.ConvertAll(table.Rows, row => row.TryNumber(0, out double value) ? value : double.NaN);
        double[] steps = [.. values.Skip(1).Zip(values, (now, before) => now - before)];
        return Array.TrueForAll(steps, step => step >= 0) && steps.Count(step => step > 0) >= leastSteps;
    }

    /// <summary>How many columns in a row share a name but for its number; null without a header.</summary>
    private int? NamedRun(int first)
    {
        return table.Header is { } header && first < header.Length
            ? header.Skip(first).TakeWhile(name => Stem(name) == Stem(header[first])).Count()
            : null;

        static string Stem(string name) => string.Concat(ColumnName.Key(name).Where(char.IsLetter));
    }

    private string GuessUnit(double[][] ranges)
    {
        double[] sample =
            [.. ranges.Take(10).SelectMany(scan => scan).Where(range => range is > 0 and < LeastOverflow).Order()];
        if (AreScanRecords || sample.Length == 0 || sample[sample.Length / 2] < 100)
        {
            return AreScanRecords ? "mm" : "m";
        }

        assumptions.Add("being in millimetres (see --range-unit)");
        return "mm";
    }

    private Func<TableRow, (double First, double Step)> FindAngles(int beams)
    {
        int? first = table.Find("angle_min", "field.angle_min");
        int? step = table.Find("angle_increment", "field.angle_increment", "angle_step");
        double usual = format.AngleStep ?? (step is null ? UsualStep(beams) : 0) ?? throw new InputException(
            table.Name,
            0,
            $"nothing says where the {beams} beams point",
            "give --angle-min and --angle-step in radians");
        if (step is null && format.AngleStep is null)
        {
            assumptions.Add(
                $"having beams {double.RadiansToDegrees(usual):0.###}° apart (see --angle-step and --angle-min)");
        }

        return row =>
        {
            double between = format.AngleStep is null && step is { } column
                ? Units.Angle.SizeIn(table, column) * row.Number(column)
                : usual;
            if (between == 0 || Math.Abs(between) * (beams - 1) > 1.01 * Math.Tau)
            {
                throw row.Fault(
                    $"{beams} beams {between} rad apart do not make one sweep", "give --angle-step in radians");
            }

            // A full circle starts straight ahead, and any other sweep is centred on it.
            double centred = Math.Abs(between) * (beams + 0.5) >= Math.Tau ? 0 : -between * (beams / 2);
            return (
                format.FirstAngle
                    ?? (first is { } start ? Units.Angle.SizeIn(table, start) * row.Number(start) : centred),
                between);
        };
    }
}
