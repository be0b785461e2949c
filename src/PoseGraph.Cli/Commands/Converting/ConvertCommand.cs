using System.CommandLine;
using PoseGraph.Cli.Common;
using PoseGraph.Cli.Shell;
using PoseGraph.IO.Graphs;
using PoseGraph.IO.Trajectories;
using PoseGraph.Model;

namespace PoseGraph.Cli.Commands.Converting;

/// <summary><c>posegraph convert</c>: saves a graph or a path in another format, and solves nothing.</summary>
internal sealed class ConvertCommand : Subcommand
{
    private readonly Argument<string> input = new("IN")
    {
        Description = "A graph, or a path: TUM, KITTI, CSV, a ROS export or a GPS log",
    };

    private readonly Argument<string> output = new("OUT")
    {
        Description = "A name that ends in .g2o for the whole graph, or in .csv, .tum or .kitti for its poses",
    };

    private readonly Option<string?> columns = TrajectoryInput.ColumnsOption("--columns", "a table");
    private readonly Option<bool> renumber =
        Flags.Switch("--renumber", "Number the poses from 0 in their order, and the landmarks after them");

    private readonly GraphInput graphInput = new();
    private readonly WeightOptions weights = new(mayEstimate: false);
    private readonly PoseOutputs outputs = new(landmarksByDefault: false);

    public ConvertCommand()
        : base("convert", "Save a graph or a trajectory in another format") =>
        Takes(
        [
            input, output, columns, RecordingInput.TopicOption(), .. outputs.SymbolsWithoutOutput, .. weights.Symbols,
            renumber, .. graphInput.Symbols,
        ]);

    public override string[] Examples =>
    [
        "posegraph convert toro.graph graph.g2o",
        "posegraph convert INTEL.txt INTEL.g2o --omega 1,1,100",
        "posegraph convert solved.g2o path.tum --timestamps times.txt",
        "posegraph convert path.kitti - --format csv",
    ];

    protected override ExitCode Run(Job job)
    {
        string target = job.Get(output);
        PoseFiles files = outputs.Prepare(job, [target == "-" ? target : job.Outputs.Default(target)], []);
        Weighting weighting = weights.Read(job);
        (Graph graph, double[]? times) = Read(job);
        weights.CheckSigma(job, graph);
        graph = weighting.ApplyTo(job.Get(renumber) ? Renumbering.FromZero(graph) : graph);
        files.Write(OutputFiles.StemOf(job.Get(input)), graph, StoredEstimate.Of(graph), times);
        job.Finish(() => [GraphSummary.Line(graph)], () => GraphSummary.ToJson(graph, []));
        return ExitCode.Done;
    }

    /// <summary>A path becomes a graph without edges, numbered from 0 if it has no ids.</summary>
    private (Graph Graph, double[]? Times) Read(Job job)
    {
        TrajectoryFile file =
            TrajectoryInput.Read(job, job.Get(input), graphOptions: graphInput.OptionsOf(job), columns: columns);
        file = TrajectoryInput.InOneFrame(job, file)[0];
        return file.Graph is { } graph ? (graph, null) : (TrajectoryGraph.Of(file.Path, file.Name), file.Path.Times);
    }
}
