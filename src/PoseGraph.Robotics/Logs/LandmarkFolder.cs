using System.Globalization;
using PoseGraph.Input;
using PoseGraph.IO.Text;

namespace PoseGraph.Robotics.Logs;

/// <summary>
/// The files of one robot in a folder laid out as the UTIAS MRCLAM data sets are. Paths include the folder.
/// </summary>
internal sealed record LandmarkFolder(
    string Odometry, string Measurements, string? Barcodes, string? TruePath, string? TrueLandmarks)
{
    /// <summary>
    /// Names may be in any letter case, end in .csv, .dat, .txt or .tsv, and start with <c>RobotN_</c>.
    /// </summary>
    public static LandmarkFolder Find(string folder, int? robot, Diagnostics diagnostics)
    {
        if (!Directory.Exists(folder))
        {
            throw new InputException(
                folder,
                0,
                File.Exists(folder) ? "this is a file" : "no such folder",
                "name the folder that holds Odometry and Measurement");
        }

        ILookup<string, string> files = Directory.GetFiles(folder).Order(StringComparer.Ordinal).ToLookup(KeyOf);
        if (!files.Any(group => group.Key.EndsWith("odometry", StringComparison.Ordinal))
            && Path.Combine(folder, "landmarks") is var inner && Directory.Exists(inner))
        {
            // The simulator keeps these tables apart from its other logs.
            return Find(inner, robot, diagnostics);
        }

        int[] robots = [.. files.Select(group => RobotOf(group.Key)).OfType<int>().Order()];
        if (robot is { } wanted && !robots.Contains(wanted))
        {
            throw new InputException(
                folder,
                0,
                $"there is no Robot{wanted}_Odometry file",
                robots.Length > 0 ? $"give --robot-number {string.Join(" or ", robots)}" : "drop --robot-number");
        }

        if (robot is null && !files.Contains("odometry") && robots.Length > 0)
        {
            robot = robots[0];
            if (robots.Length > 1)
            {
                diagnostics.Hint(
                    $"{folder} holds robots {string.Join(", ", robots)}; "
                    + $"this is robot {robot}, and --robot-number picks another");
            }
        }

        string prefix = robot is null ? "" : $"Robot{robot}_";
        return new LandmarkFolder(
            Needed(prefix + "Odometry"),
            Needed(prefix + "Measurement"),
            Any("Barcodes"),
            Any(prefix + "Groundtruth"),
            Any("Landmark_Groundtruth"));

        string? Any(string name) => files[KeyOf(name + ".csv")].FirstOrDefault();

        string Needed(string name) => Any(name)
            ?? throw new InputException(
                folder, 0, $"there is no {name}.csv or {name}.dat here", "name the folder that holds it");
    }

    /// <summary>Letters and digits of a table's name, without a plural's s; empty for any other file.</summary>
    private static string KeyOf(string path)
    {
        string name = Path.GetFileName(path).ToLowerInvariant();
        name = name.EndsWith(".gz", StringComparison.Ordinal) ? name[..^3] : name;
        return name[0] != '.' && Path.GetExtension(name) is ".csv" or ".dat" or ".txt" or ".tsv"
            ? ColumnName.Key(Path.GetFileNameWithoutExtension(name)).TrimEnd('s')
            : "";
    }

    private static int? RobotOf(string key) =>
        key.StartsWith("robot", StringComparison.Ordinal) && key.EndsWith("odometry", StringComparison.Ordinal)
        && int.TryParse(key["robot".Length..^"odometry".Length], CultureInfo.InvariantCulture, out int robot)
            ? robot
            : null;
}
