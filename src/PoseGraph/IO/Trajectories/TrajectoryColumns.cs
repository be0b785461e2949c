using PoseGraph.IO.Text;

namespace PoseGraph.IO.Trajectories;

/// <summary>Which column of a table of poses holds what, told from its header or else from its width.</summary>
internal sealed class TrajectoryColumns
{
    private readonly Table table;
    private readonly Dictionary<Role, int> columns = [];

    /// <summary>Rows of <c>P time x y</c>, in milliseconds and millimetres.</summary>
    private readonly bool areRecords;

    public TrajectoryColumns(Table table)
    {
        this.table = table;
        if (table is { Header: null, Width: 4 } && table.Rows[0].Text(0) == "P")
        {
            (columns[Role.Time], columns[Role.X], columns[Role.Y], areRecords) = (1, 2, 3, true);
            return;
        }

        foreach (Role role in Enum.GetValues<Role>())
        {
            if ((table.Find(NamesOf(role).Split(' ')) ?? FindNested(role)) is { } column)
            {
                columns[role] = column;
            }
        }

        if (table.HeaderIsComment && columns.Count < 2)
        {
            columns.Clear();
        }

        // The usual order fills in for names that are missing or unknown, unless the known ones contradict it.
        Role[] usual = UsualOrder(table.Width);
        if (columns.All(named => named.Value < usual.Length
            && usual[named.Value] == (named.Key == Role.Id ? Role.Time : named.Key)))
        {
            foreach ((int column, Role role) in usual.Index().Where(entry => !columns.ContainsValue(entry.Index)))
            {
                columns[role] = column;
            }
        }
    }

    public enum Role
    {
        Id,
        Time,
        X,
        Y,
        Z,
        Roll,
        Pitch,
        Yaw,
        Qx,
        Qy,
        Qz,
        Qw,
    }

    /// <summary>Whether there is neither a heading nor a quaternion.</summary>
    public bool ArePositions => Has(Role.X, Role.Y) && !Has(Role.Yaw) && !Has(Role.Qx, Role.Qy, Role.Qz, Role.Qw);

    /// <summary>Whether these are just <c>id,x,y</c>, as landmarks are saved, or the positions of subjects.</summary>
    public bool AreLandmarks => ArePositions
        && (table.Width == 3 && Has(Role.Id) || table.Find("subject", "subject_nb", "landmark") is not null);

    public int this[Role role] => columns[role];

    public bool Has(params Role[] roles) => Array.TrueForAll(roles, columns.ContainsKey);

    /// <summary>Every row's value in metres, radians or seconds; zeros for a column that is absent.</summary>
    public double[] Read(Role role)
    {
        if (!columns.TryGetValue(role, out int column))
        {
            return new double[table.Rows.Length];
        }

        double perUnit = areRecords ? 1e3 : UnitsInOne(table.UnitOf(column));
        return Array.ConvertAll(table.NumbersIn(column), value => value / perUnit);
    }

    /// <summary>In seconds. Where no unit is named, a count since 1970 is told by its size.</summary>
    public double[] ReadTimes()
    {
        // The TUM file of an untimed graph has no header, and ids of up to 2⁵³ for times.
        double[] times = Read(Role.Time);
        bool mayBeIds = table.Header is null && times is [< 1e17, ..];
        return mayBeIds || table.UnitOf(columns[Role.Time]) is not null ? times : Epoch.ToSeconds(times);
    }

    private static double UnitsInOne(string? unit) => unit switch
    {
        "km" => 1e-3,
        "cm" => 1e2,
        "mm" or "ms" => 1e3,
        "us" or "µs" => 1e6,
        "ns" => 1e9,
        "deg" or "degrees" or "°" => 180 / Math.PI,
        _ => 1,
    };

    private static Role[] UsualOrder(int width) => width switch
    {
        3 => [Role.X, Role.Y, Role.Yaw],
        4 => [Role.Time, Role.X, Role.Y, Role.Yaw],
        7 => [Role.X, Role.Y, Role.Z, Role.Qx, Role.Qy, Role.Qz, Role.Qw],
        8 => [Role.Time, Role.X, Role.Y, Role.Z, Role.Qx, Role.Qy, Role.Qz, Role.Qw],
        _ => [],
    };

    /// <summary>The names with <c>RS</c> are those of the EuRoC data sets.</summary>
    private static string NamesOf(Role role) => role switch
    {
        Role.Id => "id pose_id vertex node index frame",
        Role.Time => "time timestamp stamp t time_s seconds",
        Role.X or Role.Y or Role.Z => $"{role} t{role} p{role} pos_{role} {role}_m true_{role} p_RS_R_{role}",
        Role.Yaw => "theta θ yaw heading orientation true_theta",
        Role.Roll or Role.Pitch => $"{role}",
        _ => $"{role} quat_{role.ToString()[1]} q_RS_{role.ToString()[1]}",
    };

    /// <summary>ROS exports name columns by a path, such as <c>field.pose.position.x</c>.</summary>
    private int? FindNested(Role role)
    {
        string? ending = role switch
        {
            Role.X or Role.Y or Role.Z => $"position{role}",
            >= Role.Qx => $"orientation{role.ToString()[1]}",
            _ => null,
        };
        int column = ending is null
            ? -1
            : Array.FindIndex(
                table.Header ?? [], name => ColumnName.Key(name).EndsWith(ending, StringComparison.OrdinalIgnoreCase));
        return column < 0 ? null : column;
    }
}
