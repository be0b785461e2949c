using System.CommandLine;
using System.Globalization;
using System.Text.Json.Nodes;
using PoseGraph.Cli.Common;
using PoseGraph.Cli.Shell;
using PoseGraph.Input;
using PoseGraph.IO.Trajectories;
using PoseGraph.Model;
using PoseGraph.Plotting;
using PoseGraph.Workflows.Evaluation;

namespace PoseGraph.Cli.Commands.Drawing;

/// <summary><c>posegraph plot</c>: one picture of any graphs and trajectories.</summary>
internal sealed class PlotCommand : Subcommand
{
    private const int LeastSide = 100, MostSide = 10_000;

    private readonly Argument<string[]> inputs = new("FILE")
    {
        Description = "Graphs, recordings, CSV, TUM or KITTI files, or tables of `x y theta` or `time x y theta`",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly Option<string?> output =
        Flags.Text("--output", "PATH", "The picture: .png, .svg, or .html to explore [default: NAME.plot.png]", "-o");

    private readonly Option<string?> truth =
        Flags.Text("--truth", "FILE", "The reference, drawn dashed [default, to align or measure: the last FILE]");

    private readonly Option<string[]> labels =
        Flags.Texts("--label", "TEXT", "Name in the legend; repeat it for each file in turn");

    private readonly Option<string?> title = Flags.Text("--title", "TEXT", "Heading of the picture");
    private readonly Option<PictureSize?> size = Flags.Parsed<PictureSize>(
        "--size",
        "WxH",
        "In pixels, such as 1600x1000 [default: to suit the paths]",
        $"a width and a height from {LeastSide} to {MostSide}, such as 1600x1000",
        ParseSize);

    private readonly Option<PathView?> view =
        Flags.Choice<PathView>("--view", "A plane, three views of space, or x, y and θ against time [default: auto]");

    private readonly Option<PathColoring?> coloring =
        Flags.Choice<PathColoring>("--color-by", "What the colour of a path shows [default: file]");

    private readonly Option<bool> noLoops = Flags.Switch("--no-loops", "Leave out a graph's loop closures");
    private readonly ComparisonOptions comparing = new(Alignment.None);
    private readonly BackdropOptions backdrops = new();

    public PlotCommand()
        : base("plot", "Draw graphs and trajectories in one picture") =>
        Takes(
        [
            inputs, output, truth, labels, title, size, view, coloring, noLoops, RecordingInput.TopicOption(),
            .. comparing.Symbols, .. backdrops.Symbols,
        ]);

    public override string[] Examples =>
    [
        "posegraph plot data/building.g2o building.poses.csv -o paths.png",
        "posegraph plot building.poses.csv --truth data/building.truth.csv --align rigid --color-by error",
        "posegraph plot old.tum new.tum --label before --label after --view time -o series.svg",
        "posegraph plot run.csv --background floor.png --background-pin 0=120,455 --background-pin 610=905,80",
        "posegraph plot killian.g2o --map",
    ];

    protected override ExitCode Run(Job job)
    {
        string[] names = [.. job.Get(inputs), .. job.Get(truth) is { } named ? [named] : (string[])[]];
        var picture = PictureFile.At(
            job, job.Get(output) ?? job.Outputs.Default($"{OutputFiles.StemOf(names[0])}.plot.png"));
        Backdrop backdrop = backdrops.Prepare(job);
        bool compares = comparing.AlignmentOf(job) != Alignment.None || job.Get(coloring) == PathColoring.Error;
        CheckUsage(job, names, backdrop, compares);

        bool showsHeadings = job.Get(view) == PathView.Time;
        TrajectoryFile[] files =
            comparing.WithTimestamps(job, [.. names.Select(name => TrajectoryInput.Read(job, name, showsHeadings))]);
        PlottedPath[] paths = PathsOf(job, files, compares);
        if (backdrop.WantsMap)
        {
            paths = LaserMaps.Add(job, backdrop, files, paths);
        }

        Figure figure = new PathsPicture(paths, job.Get(view) ?? PathView.Auto, job.Get(coloring) ?? PathColoring.File)
        {
            Background = backdrop.Under(paths[^1].Path, files[^1].Name),
            ShowsLoops = !job.Get(noLoops),
        }.Draw();
        figure.Title = job.Get(title) ?? (files.Length == 1 ? LabelsOf(job, files)[0] : figure.Title);
        figure.Subtitle = compares ? DescribeAlignment(comparing.AlignmentOf(job)) : "";
        figure.Size = job.Get(size);
        picture.Write(figure);
        job.Finish(() => paths.Select(Summary), () => new JsonObject { ["paths"] = Json.Array(paths.Select(Result)) });
        return ExitCode.Done;
    }

    private static PictureSize? ParseSize(string text) =>
        text.Split('x', 'X', '×') is [var width, var height] && Side(width) is { } across && Side(height) is { } down
            ? new PictureSize(across, down)
            : null;

    private static int? Side(string text) =>
        int.TryParse(text, CultureInfo.InvariantCulture, out int side) && side is >= LeastSide and <= MostSide
            ? side
            : null;

    private static string DescribeAlignment(Alignment alignment) => alignment switch
    {
        Alignment.None => "not aligned",
        Alignment.Rigid => "aligned rigidly to the dashed path",
        _ => "aligned and scaled to the dashed path",
    };

    private static string Summary(PlottedPath path) =>
        $"{path.Label}: {Numerals.Count(path.Path.Poses.Count, path.IsMap ? "landmark" : "pose")}"
        + (path.Comparison is { } compared
            ? $", ATE {compared.Absolute.Translation.Rmse:G6} m over {Numerals.Count(compared.Pairs.Count, "pair")}"
            : "");

    private static JsonNode Result(PlottedPath path) => new JsonObject
    {
        ["label"] = path.Label,
        ["poses"] = path.Path.Poses.Count,
        ["reference"] = path.IsReference,
        ["pairs"] = path.Comparison?.Pairs.Count,
        ["ate"] = path.Comparison is { } compared
            ? new JsonObject { ["rmse"] = Json.Number(compared.Absolute.Translation.Rmse) }
            : null,
    };

    private void CheckUsage(Job job, string[] names, Backdrop backdrop, bool compares)
    {
        if (job.Get(labels).Length > names.Length)
        {
            throw new InputException(
                $"there are {job.Get(labels).Length} labels for {Numerals.Count(names.Length, "file")}",
                "give at most one --label a file");
        }

        if (compares && names.Length < 2)
        {
            throw new InputException("--align and --color-by error need a reference", "add --truth FILE");
        }

        if ((backdrop.Plan is not null || backdrop.WantsMap)
            && job.Get(view) is not (null or PathView.Auto or PathView.Xy or PathView.All))
        {
            throw new InputException("--background and --map need a view from above", "use --view xy");
        }

        if (job.Get(view) == PathView.Time && job.Get(coloring) == PathColoring.Time)
        {
            throw new InputException("--view time has time on its axis already", "drop --color-by time");
        }
    }

    /// <summary>The labels given, then the names of the files.</summary>
    private string[] LabelsOf(Job job, TrajectoryFile[] files)
    {
        string[] names = ComparisonPicture.Labels(files);
        return
        [
            .. files.Select((file, index) => job.Get(labels).ElementAtOrDefault(index)
                ?? names[index] + (file.Graph is { } graph && !graph.HasVertex.Contains(true) ? " (odometry)" : "")),
        ];
    }

    /// <summary>One for each file, in the frame and on the clock of the last.</summary>
    private PlottedPath[] PathsOf(Job job, TrajectoryFile[] files, bool compares)
    {
        string[] captions = LabelsOf(job, files);
        double offset = comparing.TimeOffsetOf(job);
        return [.. files.Select(PathOf)];

        PlottedPath PathOf(TrajectoryFile file, int index)
        {
            bool isLast = index == files.Length - 1;
            double[]? times = isLast ? file.Path.Times : file.Path.Times?.Select(time => time + offset).ToArray();
            var path = new PlottedPath(captions[index], new Trajectory(file.Path.Poses, file.Path.Ids, times))
            {
                Sketch = file.Graph is { Relative.Count: > 0 } graph ? new GraphSketch(graph) : null,
                Landmarks = file.Graph is { LandmarkCount: > 0 } seen
                    ? StoredEstimate.Of(seen).LandmarkPositions()
                    : [],
                IsMap = file.HoldsLandmarks,
                IsReference = isLast && (compares || job.Get(truth) is not null),
            };
            return compares && !isLast ? path.Aligned(comparing.Compare(job, file, files[^1])) : path;
        }
    }
}
