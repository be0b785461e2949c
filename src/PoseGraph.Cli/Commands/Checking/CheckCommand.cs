using System.CommandLine;
using PoseGraph.Cli.Common;
using PoseGraph.Cli.Shell;
using PoseGraph.Input;
using PoseGraph.IO.Graphs;
using PoseGraph.IO.Text;
using PoseGraph.IO.Trajectories;
using PoseGraph.Model;
using PoseGraph.Solving;
using PoseGraph.Workflows.Checking;

namespace PoseGraph.Cli.Commands.Checking;

/// <summary>
/// <c>posegraph check</c>: says what is suspect in a graph file, and saves a corrected one on request.
/// </summary>
internal sealed class CheckCommand : Subcommand
{
    private readonly Argument<string> input = new("GRAPH") { Description = "A graph file, as for optimize" };

    private readonly Option<string?> fix =
        Flags.Text("--fix", "PATH", "Save the graph with its conventions corrected and false loops and priors deleted");

    private readonly Option<string[]> ignore =
        Flags.Texts("--ignore", "KIND", "Neither exit 1 for this kind of finding nor fix it; repeatable");

    private readonly WeightOptions weights = new(mayEstimate: false);
    private readonly Option<int?> threads = Flags.Threads();
    private readonly GraphInput graphInput = new();

    public CheckCommand()
        : base("check", "Say what is suspect in a graph: gaps, false loops, weights and conventions") =>
        Takes([input, fix, ignore, .. weights.Symbols, threads, .. graphInput.Symbols]);

    public override string[] Examples =>
    [
        "posegraph check MIT.txt",
        "posegraph check MIT.txt --fix MIT.fixed.txt",
        "posegraph check two-robots.g2o --ignore odometry_gap --json",
    ];

    protected override ExitCode Run(Job job)
    {
        FindingKind[] ignored = [.. job.Get(ignore).SelectMany(kinds => kinds.Split(',')).Select(ParseKind)];
        Weighting weighting = weights.Read(job);
        if (job.Get(fix) is { } named && (PoseFormats.OfPath(named) is not (null or PoseFormat.G2o)
            || named.EndsWith(".gz", StringComparison.OrdinalIgnoreCase)))
        {
            throw new InputException(named, 0, "--fix saves a graph as plain text", "end the name in .g2o or .txt");
        }

        (Graph graph, Graph? inDegrees) = GraphInput.Read(job, job.Get(input), stream => Read(job, stream));
        weights.CheckSigma(job, graph);
        var options = new SolverOptions { Threads = job.Get(threads), Observer = _ => ShowProgress(job, graph) };
        Finding[] findings = [.. WarningsOf(job), .. GraphCheck.Of(graph, inDegrees, weighting, options)];
        var report = new CheckReport(graph, findings, ignored, Fixes: job.Get(fix) is not null);
        if (job.Get(fix) is { } path)
        {
            Save(job, path, report.Fixed.Aggregate(graph, (own, finding) => finding.Correction!(own)), weighting);
        }

        job.Finish(report.Summary, report.ToJson);
        return report.Passes ? ExitCode.Done : ExitCode.Missed;
    }

    private static FindingKind ParseKind(string word)
    {
        string[] words = Array.ConvertAll(Enum.GetValues<FindingKind>(), Json.Word);
        return Array.IndexOf(words, word.Trim().ToLowerInvariant().Replace('-', '_')) is >= 0 and int index
            ? Enum.GetValues<FindingKind>()[index]
            : throw new InputException($"--ignore cannot be '{word}'", $"give one of {string.Join(", ", words)}");
    }

    private static void ShowProgress(Job job, Graph graph)
    {
        if (job.Progress.IsDue)
        {
            job.Progress.Show($"checking {graph.Name}");
        }
    }

    private static Finding[] WarningsOf(Job job) => job.Diagnostics.Warnings.Count == 0
        ? []
        : [new(FindingKind.ReadingWarnings, Severity.Warning, "reading gave warnings", "see standard error")];

    /// <summary>A file of <c>EDGE_ODO</c> lines stays one, unless the new name ends in .g2o.</summary>
    private static void Save(Job job, string path, Graph graph, Weighting weighting)
    {
        if (graph is { Frame: ResidualFrame.World, HasOwnWeights: false, OtherEdges: [], FixedPoses: [] }
            && PoseFormats.OfPath(path) != PoseFormat.G2o)
        {
            job.Outputs.Write(path, stream => UnweightedGraphWriter.Write(stream, graph));
            return;
        }

        graph = weighting.ApplyTo(graph);
        GraphWriter.WarnOfLosses(graph, path == "-" ? "stdout" : path, job.Diagnostics);
        job.Outputs.Write(path, stream => GraphWriter.Write(stream, graph, StoredEstimate.Of(graph), job.Threads));
    }

    /// <summary>Angles are wrapped as they are read, so trying them as degrees takes a second reading.</summary>
    private (Graph Graph, Graph? InDegrees) Read(Job job, Stream stream)
    {
        string name = Job.NameOf(job.Get(input));
        ReadOnlyMemory<byte> text = TextFile.Read(stream, name);
        ReadOptions options = graphInput.OptionsOf(job);
        Graph graph = GraphReader.Read(text, name, options, job.Diagnostics);
        try
        {
            bool hasAngles = graph.Space == PoseSpace.Planar;
            options = options with { InDegrees = true };
            return (graph, hasAngles ? GraphReader.Read(text, name, options, new Diagnostics()) : null);
        }
        catch (InputException)
        {
            // Only in radians is a vertex that is repeated a whole turn apart the same vertex.
            return (graph, null);
        }
    }
}
