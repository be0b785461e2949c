using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.IO.Text;
using PoseGraph.Robotics.Lidar;

namespace PoseGraph.Robotics.Logs;

/// <summary>Turns a table with a scan a row into a <see cref="ScanLog"/>, and says what it had to assume.</summary>
internal sealed class ScanLogReader(Table table, ScanFormat format, Diagnostics diagnostics)
{
    /// <summary>Lidars report faults as tiny ranges. In metres.</summary>
    private const double LeastRange = 0.02;

    /// <summary>And no return as a whole number near the top of 16 bits.</summary>
    private const double LeastOverflow = 65500;

    private readonly List<string> assumptions = [];

    public ScanLog Read()
    {
        var columns = new ScanColumns(table, format, assumptions);
        double[]? times = columns.Clock is { } clock
            ? Units.RisingSeconds(table, clock, format.TimeUnit ?? (columns.AreScanRecords ? "ms" : null))
            : null;
        double[][] raw =
            Array.ConvertAll(table.Rows, row => Cells(row, columns.In(row).Ranges, double.PositiveInfinity));
        string? unit = format.RangeUnit ?? table.UnitOf(columns.Ranges[0]) ?? (columns.AreScanRecords ? "mm" : null);
        double size = Units.Length.SizeIn(table, columns.Ranges[0], unit ?? GuessUnit(raw));
        Func<TableRow, int, (double First, double Step)> angles = FindAngles(columns);
        LidarScan[] scans =
        [
            .. table.Rows.Select((row, index) =>
            {
                int filled = columns.IsRagged
                    ? raw[index].Length
                    : 1 + Array.FindLastIndex(columns.Ranges, column => !row.IsBlank(column));
                (double first, double step) = angles(row, filled);

                // Blank cells that only pad a row beyond a full turn are no beams.
                int beams = (int)Math.Min(raw[index].Length, 1.01 * Math.Tau / Math.Abs(step) + 1);
                return new LidarScan(
                    times?[index] ?? index,
                    first,
                    step,
                    Array.ConvertAll(raw[index][..beams], range => InMetres(range, size)),
                    columns.In(row).Intensities is { } intensities
                        ? Cells(row, intensities, missing: 0)[..beams]
                        : null);
            }),
        ];
        if (assumptions.Count > 0)
        {
            diagnostics.Hint($"{table.Name} is read as {string.Join(", and ", assumptions)}");
        }

        return new ScanLog(scans, IsTimed: times is not null);
    }

    /// <summary>A full circle starts straight ahead, and any other sweep is centred on it.</summary>
    private static double UsualFirst(double step, int beams) =>
        Math.Abs(step) * (beams + 0.5) >= Math.Tau ? 0 : -step * (beams / 2);

    private static double InMetres(double range, double size) =>
        range * size > LeastRange && range is not (>= LeastOverflow and <= ushort.MaxValue)
            ? range * size
            : double.PositiveInfinity;

    /// <summary>A blank, NaN or infinite cell is <paramref name="missing"/>.</summary>
    private static double[] Cells(TableRow row, int[] columns, double missing)
    {
        var values = new double[columns.Length];
        for (int beam = 0; beam < values.Length; beam++)
        {
            // Most beams may have no return, so the usual spellings of that are tried before the slow, rare ones.
            ReadOnlySpan<byte> cell = row.Bytes(columns[beam]);
            values[beam] = cell.IsEmpty || cell.SequenceEqual("inf"u8) || cell.SequenceEqual("nan"u8) ? missing
                : row.TryNumber(columns[beam], out double value) ? value
                : NumberParser.IsNotFinite(cell) ? missing
                : throw row.BadCell(columns[beam], "a number");
        }

        return values;
    }

    private string GuessUnit(double[][] ranges)
    {
        double[] sample =
            [.. ranges.Take(10).SelectMany(scan => scan).Where(range => range is > 0 and < LeastOverflow).Order()];
        if (sample.Length == 0 || sample[sample.Length / 2] < 100)
        {
            return "m";
        }

        assumptions.Add("being in millimetres (see --range-unit)");
        return "mm";
    }

    /// <summary>What gives the first angle and the step of a row that has so many cells filled.</summary>
    private Func<TableRow, int, (double First, double Step)> FindAngles(ScanColumns columns)
    {
        int beams = columns.In(table.Rows[0]).Ranges.Length;
        int? first = table.Find("angle_min", "field.angle_min");
        int? step = table.Find("angle_increment", "field.angle_increment", "angle_step");
        bool fillsCircle = columns.IsRagged && step is null && format.AngleStep is null;
        double? known =
            fillsCircle ? Math.Tau / beams : format.AngleStep ?? (step is null ? ScanColumns.UsualStep(beams) : 0);
        double usual = known ?? throw new InputException(
            table.Name,
            0,
            $"nothing says where the {beams} beams point",
            "give --angle-min and --angle-step in radians");
        if (step is null && format.AngleStep is null)
        {
            assumptions.Add(fillsCircle
                ? "having each scan's beams spread over a full turn (see --angle-step)"
                : $"having beams {double.RadiansToDegrees(usual):0.###}° apart (see --angle-step)");
        }

        if (step is null && first is null && format.FirstAngle is null)
        {
            assumptions.Add($"starting at {double.RadiansToDegrees(UsualFirst(usual, beams)):0.#}° (see --angle-min)");
        }

        return (row, filled) =>
        {
            double between = format.AngleStep is null && step is { } column
                ? Units.Angle.SizeIn(table, column) * row.Number(column)
                : fillsCircle ? Math.Tau / filled : usual;
            if (between == 0 || ScanColumns.IsOverATurn(filled, between))
            {
                throw row.Fault(
                    $"{filled} beams {between} rad apart do not make one sweep", "check --angle-step and --beams");
            }

            double centred = UsualFirst(between, columns.IsRagged ? filled : beams);
            return (
                format.FirstAngle
                    ?? (first is { } start ? Units.Angle.SizeIn(table, start) * row.Number(start) : centred),
                between);
        };
    }
}
