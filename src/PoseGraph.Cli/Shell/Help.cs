using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Parsing;

namespace PoseGraph.Cli.Shell;

/// <summary>The parser's own output (help, version, completions), with each command's examples.</summary>
internal static class Help
{
    public static void Print(ParseResult parsed, Terminal terminal)
    {
        using var text = new StringWriter { NewLine = "\n" };
        parsed.Invoke(new InvocationConfiguration { Output = text, Error = text, ProcessTerminationTimeout = null });
        string printed = text.ToString().Replace(RootCommand.ExecutableName, "posegraph", StringComparison.Ordinal);
        terminal.Print(HelpGroups.Apply(printed, parsed.CommandResult.Command).TrimEnd());
        if (parsed.Action is HelpAction && ExamplesOf(parsed.CommandResult.Command).ToArray() is [_, ..] examples)
        {
            terminal.Print("\nExamples:\n  " + string.Join("\n  ", examples));
        }
    }

    /// <summary>The words that name a command, such as <c>posegraph simulate maze</c>.</summary>
    public static string PathOf(CommandResult command) =>
        command.Parent is CommandResult parent ? $"{PathOf(parent)} {command.Command.Name}" : "posegraph";

    private static IEnumerable<string> ExamplesOf(Command command) => command is Subcommand leaf
        ? leaf.Examples
        : command.Subcommands.SelectMany(child => ExamplesOf(child).Take(1)).Take(4);
}
