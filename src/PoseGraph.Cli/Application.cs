using System.CommandLine;
using System.CommandLine.Invocation;
using System.CommandLine.Parsing;
using PoseGraph.Cli.Commands.Sweeping;
using PoseGraph.Cli.Shell;
using PoseGraph.Input;

namespace PoseGraph.Cli;

/// <summary>
/// Parses the command line, runs one command, and turns every failure into a message and an exit code.
/// </summary>
internal static class Application
{
    public static ExitCode Run(string[] arguments, Terminal terminal)
    {
        try
        {
            return Dispatch(arguments is [] or ["help", ..] ? [.. arguments.Skip(1), "--help"] : arguments, terminal);
        }
        catch (Exception failure)
        {
            terminal.PrintError($"error: {Explain(failure)}");
            return ExitCode.Refused;
        }
    }

    private static ExitCode Dispatch(string[] arguments, Terminal terminal)
    {
        arguments = arguments[0] == "sweep" ? ScoringOptions.WithFolds(arguments) : arguments;

        // A file may be called @name, so response files are off.
        ParseResult parsed = CommandTree.ForRun(arguments)
            .Parse(arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
        string path = Help.PathOf(parsed.CommandResult);
        RefuseUnknownCommand(parsed.CommandResult.Command, path, arguments);
        if (parsed.Action is not (null or ParseErrorAction))
        {
            Help.Print(parsed, terminal);
            return ExitCode.Done;
        }

        string seeHelp = $"see `{path} --help`";
        if (MistypedOption(parsed, arguments) is { } option)
        {
            IEnumerable<string> names = parsed.CommandResult.Command.Options.Select(known => known.Name);
            string? meant = Spelling.Nearest($"--{option.TrimStart('-').Split('=')[0]}", names);
            throw new InputException(
                $"there is no option {option}", meant is null ? seeHelp : $"did you mean {meant}? If not, {seeHelp}");
        }

        if (parsed.Errors.Count > 0 || parsed.CommandResult.Command is not Subcommand command)
        {
            string problem = parsed.Errors.Count > 0 ? parsed.Errors[^1].Message.TrimEnd('.') : "a command is missing";
            throw new InputException(problem, seeHelp);
        }

        return command.Execute(parsed, terminal);
    }

    /// <summary>The parser would blame the last word, which is usually a file.</summary>
    private static void RefuseUnknownCommand(Command parent, string path, string[] arguments)
    {
        string? word = arguments.ElementAtOrDefault(path.Count(letter => letter == ' '));
        if (parent.Subcommands.Count == 0 || word is null or ['-' or '[', ..])
        {
            return;
        }

        string? meant = Spelling.Nearest(word, parent.Subcommands.Select(command => command.Name));
        string remedy = meant is not null ? $"did you mean `{path} {meant}`?"
            : parent is RootCommand && (Path.HasExtension(word) || File.Exists(word))
                ? $"to solve a graph, run `{path} optimize {ShellWords.Quote(word)}`"
                : $"choose one of {string.Join(", ", parent.Subcommands.Select(command => command.Name))}";
        throw new InputException($"there is no command '{word}'", remedy);
    }

    /// <summary>The parser would take an unknown option for a file name.</summary>
    private static string? MistypedOption(ParseResult parsed, string[] arguments) => arguments.Contains("--")
        ? null
        : parsed.CommandResult.Children.OfType<ArgumentResult>()
            .SelectMany(argument => argument.Tokens, (_, token) => token.Value)
            .Concat(parsed.UnmatchedTokens)
            .FirstOrDefault(word => word.Length > 1 && word[0] == '-' && !char.IsAsciiDigit(word[1]));

    private static string Explain(Exception failure) => failure switch
    {
        AggregateException { InnerException: { } inner } => Explain(inner),
        InputException refusal => Messages.Of(refusal),
        IOException or UnauthorizedAccessException => failure.Message,
        _ when failure.GetBaseException() is OutOfMemoryException =>
            "out of memory; free some, raise any limit on it, or use a smaller input",
        _ => $"{failure.Message} ({failure.GetType().Name}); this is a fault in posegraph, please report it",
    };
}
