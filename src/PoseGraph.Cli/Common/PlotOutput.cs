using System.CommandLine;
using PoseGraph.Cli.Shell;
using PoseGraph.Input;

namespace PoseGraph.Cli.Common;

/// <summary>
/// The options <c>--plot</c> and <c>--no-plot</c>. Pass <see cref="Symbols"/> to <c>Takes</c>, call
/// <see cref="Plan"/> before the work, and end with <c>picture?.Write(figure)</c>.
/// </summary>
/// <param name="defaultName">For the help, such as <c>NAME.png</c>. Null draws only on request.</param>
internal sealed class PlotOutput(string? defaultName = "NAME.png")
{
    private readonly Option<string?> path = Flags.Text(
        "--plot", "PATH",
        "The picture: .png, .svg, or .html to explore it" + (defaultName is null ? "" : $" [default: {defaultName}]"));

    private readonly Option<bool> none = Flags.Switch("--no-plot", "Draw no picture");

    public Symbol[] Symbols => [path, none];

    public bool NamesFile(Job job) => job.Get(path) is not null;

    /// <summary>Checks the options and starts loading the drawing library. Null when no picture is wanted.</summary>
    /// <param name="job">The run.</param>
    /// <param name="stem">The default name without <c>.png</c>; see <see cref="OutputFiles.StemOf"/>.</param>
    public PictureFile? Plan(Job job, string stem)
    {
        string? named = job.Get(path);
        if (job.Get(none))
        {
            return named is null
                ? null
                : throw new InputException("--plot and --no-plot contradict each other", "drop one");
        }

        return named is null && defaultName is null
            ? null
            : PictureFile.At(job, named ?? job.Outputs.Default($"{stem}.png"));
    }
}
