using System.CommandLine;

namespace PoseGraph.Cli.Shell;

/// <summary>Puts headings over the commands, and over the many options of a command that solves a graph.</summary>
internal static class HelpGroups
{
    private const string Ungrouped = "Options:";
    private const int Common = 0;

    /// <summary>An option that is not named here joins the group of the one declared before it.</summary>
    private static readonly (string Heading, string[] Options)[] Groups =
    [
        (
            "Common options:",
            [
                "--output", "--plot", "--no-plot", "--gamma", "--omega", "--robust", "--truth", "--cross-validate",
                "--title", "--author", "--language", "--json",
            ]),
        ("Weights:", ["--sigma", "--omega-loop", "--settings"]),
        ("False edges:", ["--robust-method", "--robust-width", "--drop-rejected"]),
        ("Scoring:", ["--best-by", "--align", "--pair-by"]),
        (
            "More outputs:",
            ["--format", "--landmarks", "--odometry", "--edges", "--covariances", "--markdown", "--out-dir", "--grid"]),
        ("The picture:", ["--ellipses", "--background", "--map"]),
        ("Proof and limits:", ["--max-cost", "--max-gap", "--no-proof", "--starts"]),
        ("The solver:", ["--frame", "--method"]),
        ("Several machines:", ["--shard", "--merge"]),
        ("Reading, and help:", ["--skip-unknown", "--information-order", "--strict", "--help"]),
    ];

    /// <summary>Each heading stands above the command that begins its group.</summary>
    private static readonly (string Heading, string First)[] CommandGroups =
    [
        ("Commands to optimize, compare and plot:", "optimize"),
        ("From recordings, GPS and a moving robot:", "map"),
        ("Study, convert and get graphs:", "analyze"),
        ("Robots and their logs:", "odometry"),
        ("The shell:", "completions"),
    ];

    /// <summary>Regroups the parser's own help text. That of any other command stays as it is.</summary>
    public static string Apply(string help, Command command)
    {
        if (command is RootCommand)
        {
            return CommandGroups.Aggregate(
                help.Replace("\nCommands:\n", "", StringComparison.Ordinal),
                (text, group) => text.Replace(
                    $"\n  {group.First} ", $"\n\n{group.Heading}\n  {group.First} ", StringComparison.Ordinal));
        }

        string[] lines = help.Split('\n');
        int heading = Array.IndexOf(lines, Ungrouped);
        if (heading < 0 || !command.Options.Any(option => option.Name == "--max-iterations"))
        {
            return help;
        }

        string[] options = [.. lines.Skip(heading + 1).TakeWhile(line => line.Length > 0)];
        IEnumerable<string> groups = Assign(options).GroupBy(line => line.Group, line => line.Text)
            .OrderBy(group => group.Key)
            .Select(group => string.Join('\n', group.Prepend(Groups[group.Key].Heading)));
        string[] rest = lines[(heading + 1 + options.Length)..];
        return string.Join('\n', [.. lines[..heading], string.Join("\n\n", groups), .. rest]);
    }

    private static IEnumerable<(int Group, string Text)> Assign(string[] lines)
    {
        int group = Common, lastUncommon = Common;
        foreach (string line in lines)
        {
            // A line that starts with no option continues a description that was wrapped.
            if (line.StartsWith("  -", StringComparison.Ordinal))
            {
                string name = line.Split([' ', ',']).First(word => word.StartsWith("--", StringComparison.Ordinal));
                int named = Array.FindIndex(Groups, each => each.Options.Contains(name));
                group = named >= 0 ? named : lastUncommon;
                lastUncommon = group == Common ? lastUncommon : group;
            }

            yield return (group, line);
        }
    }
}
