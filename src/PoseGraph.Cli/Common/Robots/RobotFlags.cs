using System.CommandLine;
using PoseGraph.Cli.Shell;
using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.IO.Text;

namespace PoseGraph.Cli.Common.Robots;

/// <summary>Kinds of option that the commands for robot logs share.</summary>
internal static class RobotFlags
{
    public static Option<Pose2?> Pose(string name, string description) => Flags.Parsed<Pose2>(
        name,
        "X,Y,THETA",
        description,
        "x,y,theta in metres and radians, such as 1.5,0.2,3.14 or 1.5,0.2,180deg",
        text => text.Split(',') is [string x, string y, string theta]
            && (Flags.ParseBounded(x), Flags.ParseBounded(y), ParseAngle(theta))
                is ({ } ahead, { } left, { } heading)
                ? new Pose2(ahead, left, Angle.Wrap(heading))
                : null);

    public static Option<double?> Radians(string name, string description) =>
        Flags.Parsed<double>(name, "ANGLE", description, "an angle, such as -2.356 or -135deg", ParseAngle);

    public static Option<string?> Unit(string name, string description, IEnumerable<string> units)
    {
        string[] words = [.. units];
        Option<string?> option = Flags.Text(name, words.Length <= 4 ? string.Join('|', words) : "UNIT", description);
        option.Validators.Add(result =>
        {
            if (result.Tokens is [.., { Value: var word }] && !words.Contains(word))
            {
                result.AddError($"{name} must be one of {string.Join(", ", words)}, not '{word}'");
            }
        });
        return option;
    }

    public static Option<string?> Columns(string name, string[] roles) =>
        Flags.Text(name, "ROLE=COLUMN,…", $"By header name or number from 1. Roles: {string.Join(", ", roles)}");

    /// <summary>The column that a <see cref="Columns"/> option gives each role.</summary>
    public static Dictionary<string, string> ColumnsOf(Job job, Option<string?> option, string[] roles)
    {
        var columns = new Dictionary<string, string>();
        foreach (string entry in job.Get(option)?.Split(',') ?? [])
        {
            if (entry.Split('=', 2, StringSplitOptions.TrimEntries) is not [string role, [_, ..] column]
                || !roles.Contains(role.ToLowerInvariant()) || !columns.TryAdd(role.ToLowerInvariant(), column))
            {
                throw new InputException(
                    $"{option.Name} cannot take '{entry}'",
                    $"write ROLE=COLUMN, as in time=1, with each of {string.Join(", ", roles)} at most once");
            }
        }

        return columns;
    }

    public static Table ReadTable(this Job job, string path)
    {
        job.Progress.Show($"reading {path}");
        using Stream stream = job.OpenInput(path);
        return Table.Read(stream, Job.NameOf(path));
    }

    /// <summary>Refuses options that would have no effect.</summary>
    public static void Forbid(this Job job, string needed, params IEnumerable<Symbol> options)
    {
        if (options.OfType<Option>().FirstOrDefault(job.Has) is { } given)
        {
            throw new InputException($"{given.Name} applies only with {needed}", $"add {needed}, or drop {given.Name}");
        }
    }

    public static double? ParseAngle(string text) => text.EndsWith("deg", StringComparison.Ordinal)
        ? Flags.ParseNumber(text[..^3]) * Math.PI / 180
        : Flags.ParseNumber(text);
}
