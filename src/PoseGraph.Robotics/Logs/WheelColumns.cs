using PoseGraph.Input;
using PoseGraph.IO.Text;

namespace PoseGraph.Robotics.Logs;

/// <summary>
/// Finds the columns of a wheel log: as the user names them, else by the header, else by the usual order.
/// </summary>
internal sealed class WheelColumns(Table table, WheelFormat format)
{
    private readonly IReadOnlyDictionary<string, string> named = format.Columns;

    public static string[] Roles => ["time", "left", "right", "v", "omega", "x", "y", "theta"];

    /// <summary>Rows are <c>M time left _ _ _ right …</c>, in milliseconds and absolute ticks.</summary>
    public bool AreMotorRecords => table.Header is null && table.Width >= 7 && table.Rows[0].Text(0) == "M";

    public int? this[string role] =>
        named.TryGetValue(role, out string? column)
            ? table.Column(column)
            : (role == "time" ? table.HeaderStamp : null) ?? table.Find(NamesOf(role)) ?? ByPlace(role);

    /// <summary>The columns of all these roles, or null if none is there. Refuses a part of them.</summary>
    public int[]? All(params string[] roles)
    {
        int?[] columns = Array.ConvertAll(roles, role => this[role]);
        int missing = Array.IndexOf(columns, null);
        if (missing >= 0 && Array.Find(roles, named.ContainsKey) is { } given)
        {
            throw new InputException(
                table.Name,
                0,
                $"there is a column for {given} but none for {roles[missing]}",
                $"add {roles[missing]}=N to {format.ColumnsOption}");
        }

        return missing >= 0 ? null : Array.ConvertAll(columns, column => column ?? 0);
    }

    /// <summary>Whether a column's name says that it holds a speed.</summary>
    public bool IsSpeed(int column) => table.Header?.ElementAtOrDefault(column) is { } name
        && ColumnName.Key(name) is var key
        && (key.Contains("speed", StringComparison.Ordinal) || key.Contains("vel", StringComparison.Ordinal));

    private static string[] NamesOf(string role) => role switch
    {
        "time" => ["time", "t", "timestamp", "stamp", "seconds"],
        "left" or "right" =>
        [
            role,
            .. ((string[])["ticks", "encoder", "enc", "count", "wheel", "speed", "velocity", "vel", "wheel_speed"])
                .SelectMany(word => (string[])[role + word, word + role]),
        ],
        "v" => ["v", "forward_velocity", "linear_velocity", "speed"],
        "omega" => ["omega", "w", "angular_velocity", "turn_rate", "yaw_rate"],
        "theta" => ["theta", "true_theta", "heading", "yaw", "orientation"],
        _ => [role, "true_" + role],
    };

    private int? ByPlace(string role)
    {
        string[] order = AreMotorRecords ? ["", "time", "left", "", "", "", "right"]
            : table.Header is null && named.Count == 0 && table.Width == 3 ? ["time", "left", "right"]
            : [];
        return Array.IndexOf(order, role) is >= 0 and int column ? column : null;
    }
}
