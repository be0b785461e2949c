using PoseGraph.Input;
using PoseGraph.IO.Text;

namespace PoseGraph.IO.Trajectories;

/// <summary>
/// Reads the columns of a table by their roles. Names come from the user, else from the header, else from the usual
/// layout. Whatever had to be guessed gets a warning.
/// </summary>
internal sealed class TrajectoryColumns
{
    private readonly TableReading reading;
    private readonly Diagnostics diagnostics;
    private readonly Dictionary<Role, (int Index, string? Unit)> columns;

    /// <param name="table">Its rows are even.</param>
    /// <param name="usual">What the table would be without a header, or null.</param>
    /// <param name="reading">What the user says.</param>
    /// <param name="diagnostics">Receives the doubts.</param>
    public TrajectoryColumns(Table table, UsualLayout? usual, TableReading reading, Diagnostics diagnostics)
    {
        Table = table;
        this.reading = reading;
        this.diagnostics = diagnostics;
        if (reading.Columns is { } given)
        {
            columns = FromUser(given);
            return;
        }

        columns = FromHeader(table);
        IsUnnamed = table.Header is null || (table.HeaderIsComment && columns.Count < 2);
        if (IsUnnamed)
        {
            columns = usual is null ? [] : RolesOf(usual.Columns);
            Announce(usual);
        }
        else if (usual is not null && !Has(Role.Latitude) && !Has(Role.Longitude))
        {
            FillIn(usual);
        }
    }

    public Table Table { get; }

    /// <summary>Whether the roles rest on the usual layout alone.</summary>
    public bool IsUnnamed { get; }

    /// <summary>A planar path may give only qz and qw.</summary>
    public bool HasQuaternion => Has(Role.Qz, Role.Qw) && Has(Role.Qx) == Has(Role.Qy);

    /// <summary>Whether the places are latitudes and longitudes.</summary>
    public bool IsGeodetic => Has(Role.Latitude, Role.Longitude) && !Has(Role.X, Role.Y);

    /// <summary>The role of the vertical column, or null if there is none.</summary>
    public Role? Height => Has(Role.Z) && !IsGeodetic ? Role.Z : Has(Role.Altitude) ? Role.Altitude : null;

    public int this[Role role] => columns[role].Index;

    public bool Has(params Role[] roles) => Array.TrueForAll(roles, columns.ContainsKey);

    public bool HasUnit(Role role) => columns.TryGetValue(role, out var column) && column.Unit is not (null or "");

    /// <summary>
    /// Every row's value in metres, radians or seconds, and a latitude in degrees. A column that is absent gives zeros.
    /// A value that is not finite gives NaN, and so does a blank in a row that has no position.
    /// </summary>
    public double[] Read(Role? role)
    {
        if (role is not { } known || !Has(known))
        {
            return new double[Table.Rows.Length];
        }

        int column = this[known];
        double inOne = UnitsInOne(known);
        bool mayBeBlank = known > Role.Altitude;
        return Array.ConvertAll(Table.Rows, row =>
            row.TryNumber(column, out double value) ? row.Bounded(column, value) / inOne
            : row.IsNotFinite(column) || (row.IsBlank(column) && (mayBeBlank || HasNoPosition(row))) ? double.NaN
            : throw row.BadCell(column, "a number"));
    }

    /// <summary>In seconds, or null if there are none. With no unit, a count since 1970 is told by its size.</summary>
    public double[]? ReadTimes()
    {
        if (!Has(Role.Time))
        {
            return null;
        }

        int column = this[Role.Time];
        if (Table.Rows[0] is var first && !first.TryNumber(column, out _) && !first.IsNotFinite(column))
        {
            return Array.ConvertAll(Table.Rows, row => IsoTime.TryParse(row.Bytes(column), out double seconds)
                ? seconds
                : throw row.BadCell(column, "a time in seconds, or such as 2024-05-17T09:30:00.25Z"));
        }

        double[] times = Read(Role.Time);
        if (Has(Role.Fraction))
        {
            return [.. times.Zip(Read(Role.Fraction), (whole, fraction) => whole + fraction)];
        }

        // The TUM file of an untimed graph has no header, and ids of up to 2⁵³ for times.
        bool mayBeIds = Table.Header is null && reading.Columns is null && times is [< 1e17, ..];
        return mayBeIds || HasUnit(Role.Time) ? times : Epoch.ToSeconds(times);
    }

    /// <summary>Warns of a reading that may be wrong, and shows how to ask for another.</summary>
    public void Doubt(string kind, string problem, string otherColumns) =>
        diagnostics.Warn(kind, Table.Name, 0, problem, reading.NameColumns(otherColumns));

    /// <summary>A refusal for columns that could not be told.</summary>
    public InputException NotUnderstood(string example) => new(
        Table.Name,
        Table.Rows[0].Line,
        $"cannot tell what these {Table.Width} columns hold",
        reading.NameColumns(example));

    private static Dictionary<Role, (int Index, string? Unit)> RolesOf(string names) =>
        ColumnRoles.Of(names.Split(',', StringSplitOptions.TrimEntries));

    private static Dictionary<Role, (int Index, string? Unit)> FromHeader(Table table)
    {
        Dictionary<Role, (int Index, string? Unit)> named = ColumnRoles.Of(table.Header ?? []);
        if ((table.HeaderStamp ?? (table.IsRosExport ? 0 : null)) is { } stamp)
        {
            named[Role.Time] = (stamp, table.UnitOf(stamp));
        }

        // A column named frame may hold the name of a coordinate frame.
        if (named.TryGetValue(Role.Id, out var id) && named.ContainsKey(Role.Time)
            && !Array.Exists(table.Rows, row => row.TryNumber(id.Index, out _)))
        {
            named.Remove(Role.Id);
        }

        return named;
    }

    private Dictionary<Role, (int Index, string? Unit)> FromUser(string given)
    {
        string[] names = given.Split(',', StringSplitOptions.TrimEntries);
        if (names.Length > Table.Width)
        {
            throw new InputException(
                Table.Name, 0, $"{names.Length} columns are named, and rows have {Table.Width}", "name no more");
        }

        Dictionary<Role, (int Index, string? Unit)> named = RolesOf(given);
        string? unknown = names
            .Where((name, index) => name is not ("" or "_" or "-") && named.Values.All(column => column.Index != index))
            .FirstOrDefault();
        return unknown is null
            ? named
            : throw new InputException(
                Table.Name,
                0,
                $"the column name '{unknown}' is unknown or is given twice",
                "use names such as time, x_mm, yaw_deg, qw and lat, and _ for a column to skip");
    }

    private void Announce(UsualLayout? usual)
    {
        if (usual?.Alternative is { } other)
        {
            Doubt("ambiguous columns", $"the columns were read as {usual.Columns}, but may be {other}", other);
        }
        else if (usual?.Convention is { } convention)
        {
            diagnostics.Hint($"{Table.Name} was read {convention}; if that is wrong, name its columns");
        }
    }

    /// <summary>The usual layout stands in for unknown names, unless the known ones contradict it.</summary>
    private void FillIn(UsualLayout usual)
    {
        Dictionary<Role, (int Index, string? Unit)> expected = RolesOf(usual.Columns);
        if (!columns.All(named => expected.TryGetValue(named.Key == Role.Id ? Role.Time : named.Key, out var column)
            && column.Index == named.Value.Index))
        {
            return;
        }

        foreach ((Role role, (int index, _)) in expected.OrderBy(entry => entry.Value.Index))
        {
            if (columns.Values.All(column => column.Index != index))
            {
                columns[role] = (index, Table.UnitOf(index));
                Doubt(
                    "unknown column",
                    $"the name of {Table.Describe(index)} is not understood, so the columns were read as "
                    + usual.Columns,
                    usual.Columns);
            }
        }
    }

    private double UnitsInOne(Role role)
    {
        double? inOne = HasUnit(role) ? ColumnUnits.InOne(role, columns[role].Unit!) : 1;
        if (inOne is null)
        {
            diagnostics.Warn(
                "unknown unit",
                Table.Name,
                0,
                $"the unit of {Table.Describe(this[role])} is not understood, so its values were taken as they are",
                $"use one of {string.Join(", ", ColumnUnits.NamesFor(role).Where(unit => unit.Length <= 3))}");
        }

        return inOne ?? 1;
    }

    private bool HasNoPosition(TableRow row) => IsGeodetic
        ? row.IsBlank(this[Role.Latitude]) && row.IsBlank(this[Role.Longitude])
        : row.IsBlank(this[Role.X]) && row.IsBlank(this[Role.Y]);
}
