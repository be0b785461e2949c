using System.CommandLine;
using PoseGraph.Cli.Shell;

namespace PoseGraph.Cli.Common;

/// <summary>The options of every command that saves poses.</summary>
/// <param name="hasLandmarks">Whether to offer <c>--landmarks</c>.</param>
/// <param name="takesTimestamps">False for commands whose input has its own times.</param>
/// <param name="landmarksByDefault">False to save landmarks only where <c>--landmarks</c> says.</param>
internal sealed class PoseOutputs(
    bool hasLandmarks = true, bool takesTimestamps = true, bool landmarksByDefault = true)
{
    private readonly Option<string[]> outputs = Flags.Texts(
        "--output",
        "PATH",
        $"Save the poses here, as {PoseFiles.Extensions(hasGraph: true)}; repeatable [default: NAME.poses.csv]",
        "-o");

    private readonly Option<string?> timestamps =
        Flags.Text("--timestamps", "FILE", "Times for .tum and .csv outputs: line n is for the n-th pose by rising id");

    private readonly Option<string?> landmarks = Flags.Text(
        "--landmarks",
        "PATH",
        $"Save the landmarks here, as CSV{(landmarksByDefault ? " [default: NAME.landmarks.csv]" : "")}");

    public Option<PoseFormat?> Format { get; } =
        Flags.Choice<PoseFormat>("--format", "Format for - and for names with another extension [default for -: csv]");

    /// <summary>For <c>Takes</c>.</summary>
    public Symbol[] Symbols =>
    [
        outputs,
        Format,
        .. takesTimestamps ? [timestamps] : (Symbol[])[],
        .. hasLandmarks ? [landmarks] : (Symbol[])[],
    ];

    /// <summary>For a command that takes its output as an argument.</summary>
    public Symbol[] SymbolsWithoutOutput => Symbols[1..];

    /// <summary>Call it before the work starts: it refuses unusable names and reads the timestamps.</summary>
    /// <param name="job">The run.</param>
    /// <param name="extraPaths">
    /// Those that will be given to <see cref="PoseFiles"/>' <c>WriteExtra</c>; nulls are skipped.
    /// </param>
    public PoseFiles Prepare(Job job, params ReadOnlySpan<string?> extraPaths) =>
        Prepare(job, job.Get(outputs), extraPaths);

    /// <summary>The same with the given paths in place of those of <c>-o</c>.</summary>
    public PoseFiles Prepare(Job job, string[] paths, ReadOnlySpan<string?> extraPaths)
    {
        var files = new PoseFiles(job, paths, job.Get(Format), hasGraph: true)
        {
            LandmarksPath = hasLandmarks ? job.Get(landmarks) : null,
            LandmarksByDefault = landmarksByDefault,
            TimestampsPath = takesTimestamps ? job.Get(timestamps) : null,
        };
        files.Check(extraPaths);
        return files;
    }
}
