using System.CommandLine;
using PoseGraph.Cli.Shell;
using PoseGraph.Input;
using PoseGraph.IO.Graphs;
using PoseGraph.Model;
using PoseGraph.Recordings;
using PoseGraph.Recordings.Streams;

namespace PoseGraph.Cli.Common;

/// <summary>The options of every command that reads a graph.</summary>
internal sealed class GraphInput
{
    private readonly Option<bool> skipUnknown = Flags.Switch(
        "--skip-unknown", "Skip records of unknown kinds, with a count");

    private readonly Option<InformationOrder?> order = Flags.Choice<InformationOrder>(
        "--information-order", "Order of the six numbers of a 2D information matrix [default: by tag]");

    private readonly Option<Dialect?> dialect = Flags.Choice<Dialect>(
        "--dialect", "Program that wrote the ODOMETRY, LANDMARK, EDGE2 or EDGE3 lines [default: by their numbers]");

    /// <summary>For <c>Takes</c>.</summary>
    public Symbol[] Symbols => [skipUnknown, order, dialect];

    public ReadOptions OptionsOf(Job job) => LoadOptionsOf(job).ToReadOptions();

    /// <summary>Reads a file, or standard input for <c>-</c>.</summary>
    public FactorGraph Load(Job job, string path) =>
        Read(job, path, stream => FactorGraph.Load(stream, Job.NameOf(path), LoadOptionsOf(job)));

    /// <summary>Opens an input that must be a graph. A recording is refused with the command that makes one.</summary>
    public static TResult Read<TResult>(Job job, string path, Func<Stream, TResult> read)
    {
        ReadOnlyMemory<byte> head = default;
        try
        {
            using Stream opened = job.StartReading(path);
            return read(PeekedStream.Peek(opened, RecordingFormats.HeadBytes, out head));
        }
        catch (InputException) when (
            Directory.Exists(path) ? RecordingReader.FilesIn(path).Length > 0 : RecordingFormats.IsSurely(head))
        {
            throw new InputException(
                Job.NameOf(path),
                0,
                "this is a recording, not a graph",
                $"make a graph of its scans with `posegraph map {ShellWords.Quote(path)} -o graph.g2o`");
        }
    }

    /// <inheritdoc cref="Load"/>
    public Graph Read(Job job, string path) => Load(job, path).Graph;

    private GraphLoadOptions LoadOptionsOf(Job job) => new()
    {
        SkipUnknown = job.Get(skipUnknown),
        InformationOrder = job.Get(order),
        Dialect = job.Get(dialect),
        Threads = job.Threads,
        OnWarning = job.Diagnostics.Add,
    };
}
