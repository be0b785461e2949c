using PoseGraph.IO.Text;

namespace PoseGraph.IO.Trajectories;

/// <summary>The names that a table without a header would have, told from its width and its values.</summary>
/// <param name="Columns">As a header, separated by commas. The last columns may have no name.</param>
/// <param name="Alternative">Another reading that the values do not rule out, or null.</param>
internal sealed record UsualLayout(string Columns, string? Alternative = null)
{
    private const string Pose = "x,y,z,qx,qy,qz,qw", EulerPose = "time,x,y,z,roll,pitch,yaw";
    private const string Fix = "lat,lon,alt";
    private const int SampleSize = 200, NavSatFixWidth = 18;

    /// <summary>Says how a choice that rests on convention alone was made, or is null.</summary>
    public string? Convention { get; private init; }

    /// <summary>The layout of a trajectory, or null if none is known.</summary>
    public static UsualLayout? OfPoses(Table table) => OfRosMessages(table) ?? table.Width switch
    {
        4 when table.Rows[0].Text(0) == "P" => new("_,time_ms,x_mm,y_mm"),
        3 when IsDate(table) => new("time,x,y"),
        3 => new("x,y,theta"),
        4 when AreDegrees(table, 1, reach: 0.1) && Sample(table, 3).All(height => Math.Abs(height) > 2 * Math.PI) =>
            new("time," + Fix, "time,x,y,theta"),
        4 => new("time,x,y,theta"),
        7 when !IsDate(table) && IsQuaternion(table, 3) => new(Pose),
        7 when IsDate(table) || (table.Rows.Length > 1 && Rises(table)) => new(EulerPose),
        7 => new(Pose, table.Rows.Length > 1 ? EulerPose : null),
        >= 8 when !table.IsSpaced && CountsNanoseconds(table) && IsQuaternion(table, 4) =>
            new("time_ns,x,y,z,qw,qx,qy,qz") { Convention = "with qw first, as from VINS-Mono, not last as in TUM" },
        8 when CountsNanoseconds(table) && IsQuaternion(table, 4) =>
            new("time_ns," + Pose) { Convention = "with qw last, as in TUM, not first as from VINS-Mono" },
        8 when AreRelations(table) => throw table.Rows[0].Fault(
            "these rows have two times each, as relations do", "as a truth, give them a name that ends in .relations"),
        8 => new("time," + Pose, IsQuaternion(table, 4) ? null : "_," + EulerPose),
        _ => null,
    };

    /// <summary>The layout of a GPS log, or null. Fixes within two metres of each other would be of no use.</summary>
    public static UsualLayout? OfFixes(Table table) => table.Width switch
    {
        3 or 4 when table.Rows[0].Text(0) != "P" => new(AreDegrees(table, 1, reach: 2) ? "time," + Fix : "time,x,y,z"),
        _ => OfPoses(table),
    };

    /// <summary><c>ros2 topic echo --csv</c> writes the stamp, one or two frames, and then the message.</summary>
    private static UsualLayout? OfRosMessages(Table table)
    {
        TableRow row = table.Rows[0];
        if (table.Width < 6 || !IsWhole(0) || !IsWhole(1) || !IsName(2))
        {
            return null;
        }

        string header = IsName(3) ? "sec,nanosec,_,_," : "sec,nanosec,_,";
        return table.Width switch
        {
            6 => new(header + "x,y,z"),
            NavSatFixWidth => new(header + $"status.status,_,{Fix},var_x,_,_,_,var_y,_,_,_,var_z"),
            _ => IsQuaternion(table, IsName(3) ? 7 : 6) ? new(header + Pose) : null,
        };

        bool IsWhole(int column) => row.TryNumber(column, out double value) && double.IsInteger(value);

        bool IsName(int column) => !row.TryNumber(column, out _) && !row.IsNotFinite(column);
    }

    private static bool AreRelations(Table table) => table.Header is null && !IsQuaternion(table, 4)
        && SampleRows(table).All(row => Value(row, 0) > 1e8 && Value(row, 1) > 1e8);

    private static bool IsDate(Table table) => IsoTime.StartsWithDateAndTime(table.Rows[0].Bytes(0));

    private static bool CountsNanoseconds(Table table) =>
        Sample(table, 0).All(double.IsInteger) && Sample(table, 0).Any(time => time > 1e17);

    private static bool Rises(Table table)
    {
        double[] values = [.. Sample(table, 0)];
        return values.Length > 1 && values[0] < values[^1] && values.SequenceEqual(values.Order());
    }

    /// <summary>Whether four columns have length 1 in nearly all rows, or are zero throughout.</summary>
    private static bool IsQuaternion(Table table, int first)
    {
        double[] squares =
        [
            .. SampleRows(table)
                .Select(row => Enumerable.Range(first, 4).Sum(column => Math.Pow(Value(row, column), 2)))
                .Where(double.IsFinite),
        ];
        return squares.Count(square => Math.Abs(square - 1) < 0.03) >= 0.9 * squares.Length
            || Array.TrueForAll(squares, square => square == 0);
    }

    /// <summary>Whether two columns stay within <paramref name="reach"/> of one latitude and longitude.</summary>
    private static bool AreDegrees(Table table, int first, double reach) => Enumerable.Range(first, 2).All(column =>
    {
        // Receivers write zeros until they have a fix.
        double[] values = [.. Sample(table, column).Where(value => value != 0).Order()];
        return values.Length > 1 && values[^1] - values[0] < reach && Math.Abs(values[0]) <= 180;
    });

    private static IEnumerable<TableRow> SampleRows(Table table) =>
        table.Rows.Where((_, row) => row % (1 + table.Rows.Length / SampleSize) == 0);

    private static IEnumerable<double> Sample(Table table, int column) =>
        SampleRows(table).Select(row => Value(row, column)).Where(double.IsFinite);

    private static double Value(TableRow row, int column) =>
        row.TryNumber(column, out double value) ? value : double.NaN;
}
