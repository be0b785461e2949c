using PoseGraph.IO.Text;

namespace PoseGraph.IO.Trajectories;

/// <summary>Tells what columns hold from their names, such as <c>yaw_deg</c> or <c>field.pose.position.x</c>.</summary>
internal sealed class ColumnRoles
{
    /// <summary>Words that say whose value a column holds, and nothing about what it is.</summary>
    private static readonly string[] Owners =
        ["", "field", "true", "gt", "est", "pose", "robot", "odom", "gps", "gnss", "utm"];

    private readonly string[] names;
    private readonly string[] keys;

    private ColumnRoles(string[] names)
    {
        this.names = names;
        keys = Array.ConvertAll(names, ColumnName.Key);
    }

    private Dictionary<Role, (int Index, string? Unit)> Found { get; } = [];

    /// <summary>The column of each role that is named, with its unit in lower case if the name gives one.</summary>
    public static Dictionary<Role, (int Index, string? Unit)> Of(string[] names)
    {
        var roles = new ColumnRoles(names);
        roles.FindTime();
        roles.FindGroup([Role.Qw, Role.Qx, Role.Qy, Role.Qz], ["q0", "q1", "q2", "q3"]);
        roles.FindGroup([Role.Roll, Role.Pitch, Role.Yaw], ["phi", "theta", "psi"]);
        foreach (Role role in Enum.GetValues<Role>())
        {
            roles.Find(role, NamesOf(role), EndingsOf(role));
        }

        return roles.Found;
    }

    /// <summary>The names with <c>rs</c> are those of the EuRoC data sets. Earlier names win.</summary>
    private static string NamesOf(Role role) => role switch
    {
        Role.Id => "id poseid vertex node index frame",
        Role.Time => "time timestamp stamp t seconds sec secs datetime utc utctime unixtime epoch zeit temps date",
        Role.X => Position('x') + " east easting",
        Role.Y => Position('y') + " north northing",
        Role.Z => Position('z') + " up",
        Role.Roll => "roll",
        Role.Pitch => "pitch",
        Role.Yaw => "theta θ yaw heading orientation psi phi th angle winkel cap",
        Role.Qx => Quaternion('x'),
        Role.Qy => Quaternion('y'),
        Role.Qz => Quaternion('z'),
        Role.Qw => Quaternion('w') + " w",
        Role.Latitude => "latitude lat breite",
        Role.Longitude => "longitude lon long lng länge",
        Role.Altitude => "altitude alt height elevation ele elev hgt h altmsl altellipsoid höhe",
        Role.SigmaEast => Sigma("x e east lon"),
        Role.SigmaNorth => Sigma("y n north lat"),
        Role.SigmaUp => Sigma("z u up alt v vertical") + " verticalaccuracy altitudeaccuracy vacc epv",
        Role.SigmaHorizontal => Sigma("h xy horizontal") + " horizontalaccuracy hacc eph accuracy sigma std stddev",
        Role.VarianceEast => "varx covxx",
        Role.VarianceNorth => "vary covyy",
        Role.VarianceUp => "varz covzz",
        Role.Dilution => "hdop",
        _ => "",
    };

    /// <summary>ROS exports name a column by its whole path in the message.</summary>
    private static string EndingsOf(Role role) => role switch
    {
        Role.X or Role.Y or Role.Z => $"position{Axis(role)} translation{Axis(role)}",
        >= Role.Qx and <= Role.Qw => $"orientation{Axis(role)} rotation{Axis(role)}",
        Role.Latitude => "latitude",
        Role.Longitude => "longitude",
        Role.Altitude => "altitude",
        Role.VarianceEast => "positioncovariance0",
        Role.VarianceNorth => "positioncovariance4",
        Role.VarianceUp => "positioncovariance8",
        Role.Status => "statusstatus",
        _ => "",
    };

    private static char Axis(Role role) => char.ToLowerInvariant(role.ToString()[^1]);

    private static string Position(char axis) =>
        $"{axis} t{axis} p{axis} pos{axis} position{axis} {axis}pos prsr{axis}";

    private static string Quaternion(char axis) =>
        $"q{axis} quat{axis} quaternion{axis} qrs{axis} o{axis} ori{axis} r{axis} rot{axis}";

    private static string Sigma(string axes) =>
        string.Join(' ', axes.Split(' ').Select(axis => $"sigma{axis} std{axis} sd{axis} {axis}std {axis}sigma"));

    /// <summary>A stamp in two columns wins over any other time, which is when the message arrived.</summary>
    private void FindTime()
    {
        bool hasFraction = Find(Role.Fraction, "nanosec nanosecs nsec nsecs nanoseconds usec usecs", "nanosec nsecs");
        if (!hasFraction)
        {
            return;
        }

        int fraction = Found[Role.Fraction].Index;
        Found[Role.Fraction] = (fraction, keys[fraction].Contains("usec", StringComparison.Ordinal) ? "us" : "ns");
        if (!Find(Role.Time, "sec secs seconds", "stampsec stampsecs timesec timesecs"))
        {
            Found[Role.Time] = Found[Role.Fraction];
            Found.Remove(Role.Fraction);
        }
    }

    /// <summary>These names mean what they do only when all of them are there.</summary>
    private void FindGroup(Role[] roles, string[] group)
    {
        if (roles.Zip(group).All(member => Search(member.First, member.Second, "") is not null))
        {
            foreach ((Role role, string name) in roles.Zip(group))
            {
                Find(role, name, "");
            }
        }
    }

    private bool Find(Role role, string wholeNames, string endings) =>
        !Found.ContainsKey(role) && Search(role, wholeNames, endings) is { } column && Found.TryAdd(role, column);

    private (int Index, string? Unit)? Search(Role role, string wholeNames, string endings)
    {
        int[] free = [.. Enumerable.Range(0, keys.Length).Except(Found.Values.Select(column => column.Index))];
        string[] units = ["", .. ColumnUnits.NamesFor(role)];
        IEnumerable<string> stems = Owners.SelectMany(
            owner => wholeNames.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(name => owner + name));
        foreach (string stem in stems)
        {
            foreach (int column in free.Where(column => keys[column].StartsWith(stem, StringComparison.Ordinal)))
            {
                string suffix = keys[column][stem.Length..];
                if (units.Contains(suffix))
                {
                    return (column, suffix is "" ? ColumnName.Unit(names[column]) : suffix);
                }
            }
        }

        foreach (string ending in endings.Split(' ', StringSplitOptions.RemoveEmptyEntries))
        {
            foreach (int column in free.Where(column => keys[column].EndsWith(ending, StringComparison.Ordinal)))
            {
                return (column, ColumnName.Unit(names[column]));
            }
        }

        return null;
    }
}
