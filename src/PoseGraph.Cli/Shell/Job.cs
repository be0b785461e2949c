using System.CommandLine;
using System.Text.Json.Nodes;
using PoseGraph.Input;
using PoseGraph.IO.Text;

namespace PoseGraph.Cli.Shell;

/// <summary>One run of a command: its option values, files, warnings, progress and summary.</summary>
internal sealed class Job(ParseResult parsed, Terminal terminal, bool json, bool strict, string? outputFolder)
    : IDisposable
{
    private bool standardInputIsTaken;
    private int recordingsRead;

    public Terminal Terminal => terminal;

    /// <summary>Whether the summary is a JSON object on standard output.</summary>
    public bool IsJson { get; set; } = json;

    public bool IsStrict { get; } = strict;

    public Diagnostics Diagnostics { get; } = new(strict);

    /// <summary>The warnings so far, as the user reads them.</summary>
    public IReadOnlyList<string> Warnings => [.. Diagnostics.Warnings.Select(Messages.Of)];

    public OutputFiles Outputs { get; } = new(terminal, outputFolder, standardOutputIsFree: !json);

    public ProgressLine Progress { get; } = new(terminal);

    /// <summary>The arguments as given, without the program's name.</summary>
    public IEnumerable<string> Words => parsed.Tokens.Select(token => token.Value);

    /// <summary>What <c>--threads</c> says, if the command has it. Null asks for all.</summary>
    public int? Threads
    {
        get
        {
            foreach (Option option in parsed.CommandResult.Command.Options)
            {
                if (option is Option<int?> { Name: "--threads" } threads)
                {
                    return Get(threads);
                }
            }

            return null;
        }
    }

    /// <summary>What <c>--topic</c> says of the next recording that is read, or null if it says nothing.</summary>
    /// <param name="mayRepeat">Whether a lone topic that an earlier recording took serves this one too.</param>
    public string? NextTopic(bool mayRepeat)
    {
        IEnumerable<Option<string[]>> lists = parsed.CommandResult.Command.Options.OfType<Option<string[]>>();
        string[] topics = [.. lists.Where(option => option.Name == "--topic").SelectMany(Get)];
        string? next = topics.ElementAtOrDefault(recordingsRead++);
        return mayRepeat && topics is [var lone] ? lone : next;
    }

    /// <summary>Whether the user gave this option.</summary>
    public bool Has(Option option) => parsed.GetResult(option) is { Implicit: false };

    public TValue? Get<TValue>(Option<TValue> option) => parsed.GetValue(option);

    public string[] Get(Option<string[]> option) => parsed.GetValue(option) ?? [];

    public string[] Get(Argument<string[]> argument) => parsed.GetValue(argument) ?? [];

    public TValue Get<TValue>(Argument<TValue> argument) => parsed.GetRequiredValue(argument);

    /// <summary>What messages call an input.</summary>
    public static string NameOf(string path) => path == "-" ? "stdin" : path;

    /// <summary>Opens a file, or standard input for <c>-</c>, and protects it from being overwritten.</summary>
    public Stream OpenInput(string path)
    {
        if (terminal.Input is ClosedInput && path is "-" or "/dev/stdin" or "/dev/fd/0" or "/proc/self/fd/0")
        {
            throw ClosedInput.Refusal;
        }

        if (path == "-")
        {
            return Interlocked.Exchange(ref standardInputIsTaken, true)
                ? throw new InputException("standard input can be read only once", "name a file for the other input")
                : terminal.Input;
        }

        Outputs.Protect(path);
        if (!Path.Exists(path) && Catalogue.Load().CommandFor(path) is { } fetch)
        {
            throw new InputException(path, 0, "no such file", $"download this public data set with `{fetch}`");
        }

        return InputFile.Open(path);
    }

    /// <summary>The same, with a line of progress for an input that may be large.</summary>
    public Stream StartReading(string path)
    {
        Stream stream = OpenInput(path);
        Progress.Show($"reading {NameOf(path)}");
        return stream;
    }

    /// <summary>
    /// Puts the written files in place, then prints warnings, hints and the summary or the JSON object.
    /// A command that handles several inputs in turn calls it once for each.
    /// </summary>
    public void Finish(Func<IEnumerable<string>> summary, Func<JsonObject> result)
    {
        Progress.Clear();
        string[] written = Outputs.Commit();
        IReadOnlyList<string> warnings = Warnings;
        if (IsJson)
        {
            JsonObject keys = result();
            keys["files"] = Json.Array(written);
            keys["warnings"] = Json.Array(warnings);
            keys["hints"] = Json.Array(Diagnostics.Hints);
            terminal.Print(Json.Format(keys));
        }
        else
        {
            string text = string.Join('\n', written.Length == 0 ? summary() : [.. summary(), Wrote(written)]);
            (Outputs.UsesStandardOutput ? (Action<string>)terminal.PrintError : terminal.Print)(text);
        }

        PrintDiagnostics();
    }

    /// <summary>In place of <see cref="Finish"/>, for a refused input after which others are still handled.</summary>
    public void Skip(InputException refusal)
    {
        Dispose();
        terminal.PrintError($"error: {Messages.Of(refusal)}");
    }

    /// <summary>
    /// Drops unfinished files. Warnings that preceded a refusal are still shown, as they may explain it.
    /// </summary>
    public void Dispose()
    {
        Progress.Clear();
        Outputs.Dispose();
        PrintDiagnostics();
    }

    private static string Wrote(string[] files) => files.Length <= 8
        ? $"wrote {string.Join(", ", files)}"
        : $"wrote {string.Join(", ", files[..6])} and {files.Length - 6} more";

    private void PrintDiagnostics()
    {
        foreach (string warning in Warnings)
        {
            terminal.PrintError($"warning: {warning}");
        }

        foreach (string hint in Diagnostics.Hints)
        {
            terminal.PrintError($"hint: {hint}");
        }

        Diagnostics.Clear();
    }
}
