using System.CommandLine;
using System.Text.Json.Nodes;
using PoseGraph.Cli.Common;
using PoseGraph.Cli.Shell;
using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.IO.Graphs;
using PoseGraph.Model;
using PoseGraph.Plotting;
using PoseGraph.Workflows.Generation;

namespace PoseGraph.Cli.Commands.Generating;

/// <summary><c>posegraph generate</c>: a simulated graph and its truth.</summary>
internal sealed class GenerateCommand : Subcommand
{
    private readonly GeneratorInput input = new();
    private readonly Option<string[]> outputs = Flags.Texts(
        "--output",
        "PATH",
        "Save the graph here: .txt for EDGE_ODO lines (2D), or .g2o; repeatable [default: WORLD.txt and WORLD.g2o]",
        "-o");

    private readonly Option<GraphFormat?> format =
        Flags.Choice<GraphFormat>("--format", "Write this format alone; also for - and for other extensions");

    private readonly Option<string?> truth = Flags.Text(
        "--truth",
        "PATH",
        $"Save the true poses here, as {PoseFiles.Extensions(hasGraph: true)} [default: NAME.truth.csv]");

    private readonly PlotOutput plot = new(defaultName: null);

    public GenerateCommand()
        : base("generate", "Simulate a graph, and save it with its truth") =>
        Takes([.. input.Symbols, outputs, format, truth, .. plot.Symbols]);

    private enum GraphFormat
    {
        Txt,
        G2o,
    }

    public override string[] Examples =>
    [
        "posegraph generate",
        "posegraph generate --world garage --poses 2000 --seed 7 --plot garage.png",
        "posegraph generate --sigma 0.05,0.05,0.002 --false-loops 20 -o hard.g2o",
    ];

    protected override ExitCode Run(Job job)
    {
        GeneratorOptions options = input.OptionsOf(job);
        (string Path, GraphFormat Format)[] targets = Targets(job, options);
        string first = targets[0].Path;
        string stem = OutputFiles.IsStream(first)
            ? job.Outputs.Default(Json.Word(options.World))
            : Path.ChangeExtension(first, null);
        string truthPath = job.Get(truth) ?? $"{stem}.truth.csv";
        var poseFiles = new PoseFiles(job, [], null, hasGraph: true);
        poseFiles.Check([truthPath]);
        PictureFile? picture = plot.Plan(job, stem);

        job.Progress.Show("simulating");
        GeneratedGraph made = GraphGenerator.Generate(options, Path.GetFileName(stem)).Rounded(options.Decimals);
        Graph graph = made.Graph;
        foreach ((string path, GraphFormat chosen) in targets)
        {
            if (chosen == GraphFormat.G2o)
            {
                GraphWriter.WarnOfLosses(graph, path, job.Diagnostics);
            }

            job.Progress.Show($"writing {path}");
            job.Outputs.Write(
                path,
                chosen == GraphFormat.Txt
                    ? stream => UnweightedGraphWriter.Write(stream, graph)
                    : stream => GraphWriter.Write(stream, graph, graph.Vertices));
        }

        poseFiles.WriteExtra(truthPath, graph, new Estimate(made.Truth, []));
        (ulong From, ulong To)[] falseLoops = Array.ConvertAll(
            made.FalseLoops,
            edge => (graph.PoseIds[graph.Relative.From[edge]], graph.PoseIds[graph.Relative.To[edge]]));
        if (falseLoops.Length > 0)
        {
            string[] lines = ["from,to", .. falseLoops.Select(loop => $"{loop.From},{loop.To}")];
            job.Outputs.WriteText($"{stem}.false-loops.csv", text => Array.ForEach(lines, text.WriteLine));
        }

        picture?.Write(Draw(made));
        foreach (string path in job.Outputs.Replacements())
        {
            job.Diagnostics.Notify(
                "replaced", path, "a different file of this name was overwritten", "use -o or --out-dir to keep both");
        }

        double drift = Enumerable.Range(0, graph.PoseCount)
            .Max(pose => (graph.Vertices.Poses.Position(pose) - made.Truth.Position(pose)).Length);
        job.Finish(() => Summary(options, made, drift), () => Result(options, graph, falseLoops, drift));
        return ExitCode.Done;
    }

    private static string[] Summary(GeneratorOptions options, GeneratedGraph made, double drift) =>
    [
        $"{Json.Word(options.World)}, seed {options.Seed}: {Numerals.Count(made.Graph.PoseCount, "pose")}, "
        + Numerals.Count(made.Graph.LoopCount, "loop closure")
        + (made.FalseLoops.Length > 0 ? $" ({made.FalseLoops.Length:N0} false)" : ""),
        $"noise --sigma {string.Join(',', options.Sigma)}; the odometry strays up to {Numerals.Short(drift, 3)} m",
    ];

    private static JsonObject Result(
        GeneratorOptions options, Graph graph, (ulong From, ulong To)[] falseLoops, double drift) => new()
        {
            ["world"] = Json.Word(options.World),
            ["seed"] = options.Seed,
            ["poses"] = graph.PoseCount,
            ["edges"] = graph.EdgeCount,
            ["loops"] = graph.LoopCount,
            ["sigma"] = Json.Array(options.Sigma),
            ["sigma_loop"] = Json.Array(options.LoopSigma ?? options.Sigma),
            ["false_loops"] =
            Json.Array(falseLoops.Select(loop => new JsonObject { ["from"] = $"{loop.From}", ["to"] = $"{loop.To}" })),
            ["drift"] = Json.Number(drift),
        };

    private static Figure Draw(GeneratedGraph made)
    {
        var figure = new Figure(made.Graph.Name) { Sharing = MapSharing.View };
        var sketch = new GraphSketch(made.Graph);
        Projection view = made.Graph.Dimension == 2 ? Projection.Plan : Projection.Oblique;
        foreach ((string title, PoseList poses) in
            new[] { ("Truth", made.Truth), ("Odometry only", made.Graph.Vertices.Poses) })
        {
            sketch.Draw(figure.AddMap(title, view.X, view.Y), new Estimate(poses, []), view);
        }

        return figure;
    }

    private (string Path, GraphFormat Format)[] Targets(Job job, GeneratorOptions options)
    {
        GraphFormat[] formats = job.Get(format) is { } asked ? [asked]
            : options.Dimension == 2 ? [GraphFormat.Txt, GraphFormat.G2o]
            : [GraphFormat.G2o];
        (string Path, GraphFormat Format)[] targets = job.Get(outputs) is [_, ..] named
            ? Array.ConvertAll(named, path => (path, FormatOf(job, path)))
            : Array.ConvertAll(formats, each => (DefaultPath(each), each));
        return options.Dimension == 3
            && Array.Find(targets, target => target.Format == GraphFormat.Txt).Path is { } flat
            ? throw new InputException(flat, 0, "EDGE_ODO lines cannot hold a 3D world", "save it as .g2o")
            : targets;

        string DefaultPath(GraphFormat chosen) =>
            job.Outputs.Default($"{Json.Word(options.World)}.{chosen.ToString().ToLowerInvariant()}");
    }

    private GraphFormat FormatOf(Job job, string path) => Path.GetExtension(path).ToUpperInvariant() switch
    {
        ".TXT" => GraphFormat.Txt,
        ".G2O" => GraphFormat.G2o,
        _ => job.Get(format) ?? (OutputFiles.IsStream(path)
            ? GraphFormat.G2o
            : throw new InputException(
                path, 0, "the extension names no format", "end the name in .txt or .g2o, or pass --format")),
    };
}
