using System.CommandLine;
using System.Text.Json.Nodes;
using PoseGraph.Cli.Shell;

namespace PoseGraph.Cli.Commands.Completions;

/// <summary>
/// <c>posegraph completions</c>: a script that asks the parser, by its <c>[suggest]</c> directive, what may come next.
/// </summary>
internal sealed class CompletionsCommand : Subcommand
{
    private const string Bash = """
        _posegraph() {
          local line=${COMP_LINE:0:COMP_POINT} current=${COMP_WORDS[COMP_CWORD]} word
          line=${line#* }
          COMPREPLY=()
          while IFS= read -r word; do
            [[ $word == "$current"* && ($current == -* || $word != [-/]*) && -n $word ]] && COMPREPLY+=("$word")
          done < <(posegraph "[suggest:${#line}]" "$line" 2>/dev/null)
        }
        complete -o default -F _posegraph posegraph
        """;

    private const string Zsh = """
        _posegraph() {
          local line="${(j: :)words[2,CURRENT-1]} $PREFIX"
          local -a found=(${(f)"$(posegraph "[suggest:${#line}]" "$line" 2>/dev/null)"})
          [[ $PREFIX == -* ]] || found=(${found:#[-/]*})
          compadd -a found || _files
        }
        compdef _posegraph posegraph
        """;

    private const string Fish = """
        function __posegraph_suggest
            set -l line (commandline -cp | string replace -r '^\S+\s' '')
            set -l found (posegraph "[suggest:"(string length -- "$line")"]" "$line" 2>/dev/null)
            string match -q -- '-*' (commandline -ct); or set found (string match -rv -- '^[-/]' $found)
            printf '%s\n' $found
        end
        complete -c posegraph -a '(__posegraph_suggest)'
        """;

    private readonly Argument<string> shell = new Argument<string>("SHELL") { Description = "The shell to write for" }
        .AcceptOnlyFromAmong("bash", "zsh", "fish");

    public CompletionsCommand()
        : base("completions", "Print a script that completes commands and options in a shell") => Takes(shell);

    public override string[] Examples =>
        ["source <(posegraph completions bash)", "posegraph completions fish | source"];

    protected override ExitCode Run(Job job)
    {
        string script = job.Get(shell) switch { "bash" => Bash, "zsh" => Zsh, _ => Fish };
        job.Finish(() => [script], () => new JsonObject { ["script"] = script });
        return ExitCode.Done;
    }
}
