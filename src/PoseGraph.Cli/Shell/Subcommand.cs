using System.CommandLine;

namespace PoseGraph.Cli.Shell;

/// <summary>A command that does work. It has <c>--json</c>, <c>--strict</c> and <c>--out-dir</c> for free.</summary>
internal abstract class Subcommand(string name, string description) : Command(name, description)
{
    private readonly Option<bool> json = Flags.Switch("--json", "Print one JSON object in place of the summary");
    private readonly Option<bool> strict = Flags.Switch("--strict", "Refuse input that would get a warning");
    private readonly Option<string?> folder = Flags.Text("--out-dir", "DIR", "Folder for the default outputs");

    /// <summary>Whole command lines, for the help. The first is the plainest.</summary>
    public abstract string[] Examples { get; }

    public ExitCode Execute(ParseResult parsed, Terminal terminal)
    {
        using var job =
            new Job(parsed, terminal, parsed.GetValue(json), parsed.GetValue(strict), parsed.GetValue(folder));
        return Run(job);
    }

    /// <summary>Declares the arguments and options, in the order of the help. Call it once.</summary>
    protected void Takes(params ReadOnlySpan<Symbol> symbols)
    {
        foreach (Symbol symbol in (ReadOnlySpan<Symbol>)[.. symbols, folder, json, strict])
        {
            if (symbol is Argument argument)
            {
                Add(argument);
            }
            else
            {
                Add((Option)symbol);
            }
        }
    }

    /// <summary>Does the work and ends with <see cref="Job.Finish"/>. Bad input is thrown, never returned.</summary>
    protected abstract ExitCode Run(Job job);
}
