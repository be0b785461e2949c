using System.Globalization;
using PoseGraph.Input;
using PoseGraph.IO.Text;

namespace PoseGraph.Robotics.Logs;

/// <summary>Finds the columns of a scan log: as the user names them, else by the header, else by their count.</summary>
internal sealed class ScanColumns
{
    private readonly Table table;
    private readonly ScanFormat format;
    private readonly RowLengths lengths;

    /// <param name="table">The table, which has a scan in each row.</param>
    /// <param name="format">What the user says of it.</param>
    /// <param name="assumptions">Gets a phrase for each guess.</param>
    public ScanColumns(Table table, ScanFormat format, List<string> assumptions)
    {
        this.table = table;
        this.format = format;
        int? step = table.Find("angle_increment", "field.angle_increment", "angle_step");
        lengths = new RowLengths(table, statesStep: step is not null);
        IsRagged = HasVaryingBeams(step);
        if (IsRagged)
        {
            RequireWholeRows();
        }
        else if (lengths.UsualShare < 1)
        {
            table.RequireEvenRows();
        }

        Clock = Named("time", "field.header.stamp", "time", "t", "timestamp", "stamp") ?? (AreScanRecords ? 1 : null);
        int? ranges = Named("ranges", "ranges0", "field.ranges0", "range0", "r0", "ranges1", "range1", "r1")
            ?? (AreScanRecords ? 3 : null);
        int? intensities = Named(
            "intensities", "intensities0", "field.intensities0", "intensity0", "i0", "intensities1", "intensity1");
        if (ranges is null && Clock is null && StartsWithClock())
        {
            Clock = 0;
            assumptions.Add("having the time in column 1 (see --columns)");
        }

        if (IsRagged)
        {
            Ranges = [ranges ?? (Clock + 1) ?? 0];
            Intensities = intensities is null ? null : [];
            return;
        }

        int[] cells = RunFrom(ranges ?? (Clock + 1) ?? 0, end: intensities);
        int beams = format.Beams ?? (intensities is null && IsTwoRuns(cells.Length) ? cells.Length / 2 : cells.Length);
        if (intensities is null && cells.Length == 2 * beams)
        {
            Intensities = cells[beams..];
            assumptions.Add($"{beams} ranges and then {beams} intensities (see --beams)");
        }

        Ranges = Take(cells, beams);
        Intensities ??= intensities is { } first ? Take(RunFrom(first, end: null), beams) : null;
    }

    /// <summary>Rows are <c>S time count ranges…</c>, in milliseconds and millimetres.</summary>
    public bool AreScanRecords => table.Header is null && table.Rows[0].Text(0) == "S";

    public int? Clock { get; }

    /// <summary>Whether the number of beams varies from row to row.</summary>
    public bool IsRagged { get; }

    /// <summary>A column for each beam. If their number varies, it holds only the first.</summary>
    public int[] Ranges { get; }

    /// <inheritdoc cref="Ranges"/>
    public int[]? Intensities { get; }

    /// <summary>The angle between the beams of the common lidars, which differ in their number of beams.</summary>
    public static double? UsualStep(int beams) => beams switch
    {
        181 or 361 or 721 => Math.PI / (beams - 1),
        271 or 541 or 811 or 1081 => 1.5 * Math.PI / (beams - 1),
        360 or 720 or 1440 => Math.Tau / beams,
        >= 640 and <= 683 => Math.Tau / 1024,
        _ => null,
    };

    public static bool IsOverATurn(int beams, double step) => Math.Abs(step) * (beams - 1) > 1.01 * Math.Tau;

    /// <summary>
    /// The columns of a row's ranges and intensities. In a ragged table they fill the row to its end.
    /// </summary>
    public (int[] Ranges, int[]? Intensities) In(TableRow row)
    {
        if (!IsRagged)
        {
            return (Ranges, Intensities);
        }

        int cells = lengths.Of(row) - Ranges[0];
        bool isPaired = Intensities is not null || (format.AngleStep is { } step && IsOverATurn(cells * 2 / 3, step));
        if (cells < 6 || (isPaired && cells % 2 == 1))
        {
            throw row.Fault($"its {row.Count} cells do not hold a whole scan", "correct or delete it");
        }

        int[] all = [.. Enumerable.Range(Ranges[0], cells)];
        return isPaired ? (all[..(cells / 2)], all[(cells / 2)..]) : (all, null);
    }

    /// <summary>A name such as <c>ranges12</c> in its two parts. The number is null if there is none.</summary>
    private static (string Stem, int? Number) Split(string name)
    {
        string key = ColumnName.Key(name);
        string stem = key.TrimEnd([.. "0123456789"]);
        return (stem, int.TryParse(key[stem.Length..], CultureInfo.InvariantCulture, out int number) ? number : null);
    }

    /// <summary>
    /// A lidar whose speed wavers gives rows of many lengths, all near the usual one, or says its step in each row. A
    /// row that was cut short among even ones is still refused.
    /// </summary>
    private bool HasVaryingBeams(int? step)
    {
        const double MostEvenShare = 0.9;
        TableRow[] rows = table.Rows;
        int most = Math.Max(lengths.Usual, table.Header?.Length ?? 0);
        bool isPadded = Array.TrueForAll(rows, row => row.HasRoomFor(most) && lengths.Of(row) <= most);
        bool varies = lengths.UsualShare <= MostEvenShare || (step is { } column
            && (rows.Any(row => row.Text(column) != rows[0].Text(column)) || rows.All(row => lengths.Of(row) != most)));
        return format.Beams is null && !isPadded && varies;
    }

    private void RequireWholeRows()
    {
        const double MostVariation = 0.25;
        int middle = table.Rows.Select(lengths.Of).Order().ElementAt(table.Rows.Length / 2);
        foreach (TableRow row in table.Rows)
        {
            if (Math.Abs(lengths.Of(row) - middle) > MostVariation * middle)
            {
                string cells = lengths.Of(row) == 1 ? "1 cell" : $"{lengths.Of(row)} cells";
                throw row.Fault($"this row has {cells} where most have about {middle}", "correct or delete it");
            }
        }
    }

    private int? Named(string role, params ReadOnlySpan<string> names) =>
        format.Columns.TryGetValue(role, out string? column) ? table.Column(column) : table.Find(names);

    private int[] Take(int[] run, int beams) => beams >= 3 && beams <= run.Length
        ? run[..beams]
        : throw table.Rows[0].Fault(
            $"a row of {lengths.Usual} cells does not hold a scan of {Math.Max(beams, 3)} beams",
            "put one scan on each line, and check --columns and --beams");

    /// <summary>
    /// The columns whose names count on from that of the first; without such names, those that follow.
    /// </summary>
    private int[] RunFrom(int first, int? end)
    {
        (string Stem, int? Number)[] names = Array.ConvertAll(table.Header ?? [], Split);
        if (first >= names.Length || names[first] is not ([_, ..] stem, int start))
        {
            int last = end > first ? end.Value : Math.Max(lengths.Usual, names.Length);
            return [.. Enumerable.Range(first, Math.Max(last - first, 0))];
        }

        int[] run =
        [
            .. Enumerable.Range(0, names.Length)
                .Where(column => names[column].Stem == stem && names[column].Number >= start)
                .OrderBy(column => names[column].Number),
        ];
        for (int beam = 2; beam < run.Length; beam++)
        {
            // Numbers that stand for angles may go up in larger steps, but in even ones.
            if (names[run[beam]].Number - start != beam * (names[run[1]].Number - start))
            {
                throw new InputException(
                    table.Name,
                    0,
                    $"{table.Describe(run[beam])} does not follow on from {table.Describe(run[beam - 1])}",
                    "keep a column for every beam");
            }
        }

        return run;
    }

    /// <summary>Whether so many cells are ranges and then as many intensities.</summary>
    private bool IsTwoRuns(int cells) => cells % 2 == 0 && !AreScanRecords && (format.AngleStep is { } step
        ? IsOverATurn(cells, step) && !IsOverATurn(cells / 2, step) && Fits(cells)
        : UsualStep(cells) is null && Fits(cells) && table.Find("angle_increment", "field.angle_increment") is null);

    /// <summary>Whether a common lidar gives so many cells, with or without intensities.</summary>
    private bool Fits(int cells) => format.Beams is { } given
        ? cells == given || cells == 2 * given
        : (cells % 2 == 0 && UsualStep(cells / 2) is not null)
            || (UsualStep(cells) is not null && cells is < 640 or > 683);

    /// <summary>
    /// 361 cells may be 361 beams or a time and 360, so then the first must rise as only a clock does.
    /// </summary>
    private bool StartsWithClock() => (Fits(lengths.Usual), Fits(lengths.Usual - 1)) switch
    {
        _ when IsRagged => Rises(leastSteps: 3 * table.Rows.Length / 4),
        (true, false) => false,
        (false, true) => Rises(leastSteps: 0),
        // Too few rows to show a rise are judged by a first cell that no range would have.
        _ when table.Rows.Length < 3 => table.Rows[0].TryNumber(0, out double first) && first is 0 or > ushort.MaxValue,
        _ => Rises(leastSteps: Math.Max(2, 3 * table.Rows.Length / 4)),
    };

    /// <summary>
    /// Whether the first column never falls, and rises at least so often. A few bad cells leave it a clock, so that
    /// they are refused and the times are not taken for ranges.
    /// </summary>
    private bool Rises(int leastSteps)
    {
        double[] values =
        [
            .. table.Rows.Select(row => row.TryNumber(0, out double value) ? value : double.NaN).Where(double.IsFinite),
        ];
        double[] steps = [.. values.Skip(1).Zip(values, (now, before) => now - before)];
        return 4 * values.Length >= 3 * table.Rows.Length
            && Array.TrueForAll(steps, step => step >= 0) && steps.Count(step => step > 0) >= leastSteps;
    }
}
