using System.CommandLine;
using PoseGraph.Cli.Shell;
using PoseGraph.IO.Graphs;
using PoseGraph.Model;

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
    public FactorGraph Load(Job job, string path)
    {
        using Stream stream = job.StartReading(path);
        return FactorGraph.Load(stream, Job.NameOf(path), LoadOptionsOf(job));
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
