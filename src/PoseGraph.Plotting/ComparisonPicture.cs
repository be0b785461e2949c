using PoseGraph.IO.Trajectories;
using PoseGraph.Model;
using PoseGraph.Plotting.Pages;
using PoseGraph.Workflows.Evaluation;

namespace PoseGraph.Plotting;

/// <summary>The picture of <c>evaluate</c>: estimates over their truth, and the errors along the way.</summary>
/// <param name="Estimates">At least one, all aligned in the same way.</param>
/// <param name="Truth">It is drawn whole, so that a run that stopped early shows.</param>
internal sealed record ComparisonPicture((TrajectoryFile File, Comparison Comparison)[] Estimates, TrajectoryFile Truth)
{
    private Comparison First => Estimates[0].Comparison;

    private bool IsAlone => Estimates.Length == 1;

    private string[] Names => Labels(Array.ConvertAll(Estimates, estimate => estimate.File));

    private bool IsTimed => Array.TrueForAll(Estimates, estimate => estimate.Comparison.Times is not null);

    /// <summary>File names, with their folders where the names alone are the same.</summary>
    public static string[] Labels(string[] paths) => Array.ConvertAll(
        paths,
        path => paths.Any(other => other != path && NameOf(other) == NameOf(path)) ? path : NameOf(path));

    /// <summary>The same, each with its topic, since one recording may give several paths.</summary>
    public static string[] Labels(params TrajectoryFile[] files) =>
    [
        .. Labels(Array.ConvertAll(files, file => file.Name))
            .Zip(files, (label, file) => file.Topic is null ? label : $"{label} {file.Topic}"),
    ];

    /// <summary>Of a file, or of a folder however its path ends.</summary>
    public static string NameOf(string path) => Path.GetFileName(Path.TrimEndingDirectorySeparator(path));

    public Figure Draw()
    {
        string aligned = First.Alignment switch
        {
            Alignment.None => "not aligned",
            Alignment.Rigid => "aligned rigidly",
            _ => IsAlone ? $"aligned with scale {Numerals.Short(First.Change.Scale, 4)}" : "aligned with scale",
        };
        string subject = IsAlone ? Names[0] : $"{Estimates.Length} estimates";
        var figure = new Figure($"{subject} against {Labels(Truth)[0]}")
        {
            Subtitle = IsAlone
                ? $"{Numerals.Count(First.Pairs.Count, "pair")} of poses  ·  coverage {100 * First.Coverage:0.#}%"
                    + $"  ·  {aligned}"
                : aligned,
            Columns = 2,
        };
        figure.Scenes = () => [ToScene(), Scene.OfChart("The errors along the way", figure)];
        DrawMap(figure);
        AddErrors(figure, "Absolute position error", "m", compared => compared.Absolute.Translation);
        if (Array.Exists(Estimates, estimate => estimate.Comparison.HasOrientations))
        {
            AddErrors(figure, "Absolute rotation error", "rad", compared => compared.Absolute.Rotation);
        }

        AddErrors(
            figure,
            $"Relative position error over {First.Delta}",
            "m",
            compared => compared.Relative.Translation,
            compared => compared.RelativeEnds.Skip(1));
        return figure;
    }

    private Scene ToScene() => new("Paths")
    {
        View = Projection.PlaneOf(First.Truth) ?? Projection.Oblique,
        Tracks =
        [
            Track.OfTruth(Truth.Path),
            .. Estimates.Select((estimate, index) =>
                TrackOf(Names[index], estimate.Comparison, Palette.Series(index))),
        ],
    };

    private static Track TrackOf(string label, Comparison compared, Pen pen)
    {
        var state = new TrackState(new Estimate(compared.Estimate, []))
        {
            Errors = compared.Absolute.Translation.Values,
        };
        return new Track(label, pen.Color, [state]) { Ids = compared.Ids, Times = compared.Times };
    }

    private void DrawMap(Figure figure)
    {
        Projection view = Projection.PlaneOf(Truth.Path.Poses) ?? Projection.Plan;
        MapPanel map = figure.AddMap("Paths", view.X, view.Y);
        map.Path(view.Apply(Truth.Path.Poses), Palette.Truth, "truth");
        foreach ((int index, (_, Comparison compared)) in Estimates.Index())
        {
            string label = $"{Names[index]} (ATE {Numerals.Short(compared.Absolute.Translation.Rmse, 3)} m)";
            map.Path(view.Apply(compared.Estimate), Palette.Series(index).Faded(0.85), IsAlone ? "estimate" : label);
        }

        map.Start(view.Apply(Truth.Path.Poses.Position(0)));
    }

    private void AddErrors(
        Figure figure,
        string title,
        string unit,
        Func<Comparison, ErrorSeries> errorsOf,
        Func<Comparison, IEnumerable<int>>? pairsOf = null)
    {
        ChartPanel chart = figure.AddChart(
            title,
            IsTimed ? "time from the truth's start (s)" : new ChartAxis("pose of the truth") { IsWhole = true },
            new ChartAxis($"error ({unit})") { Min = 0 });
        double[]? times = IsTimed ? Truth.Path.Times : null;
        foreach ((int index, (_, Comparison compared)) in Estimates.Index())
        {
            double[] errors = errorsOf(compared).Values;
            IEnumerable<double> along = (pairsOf?.Invoke(compared) ?? Enumerable.Range(0, compared.Pairs.Count))
                .Select(pair => compared.Pairs.Truth[pair])
                .Select(pose => times is null ? pose : times[pose] - times[0]);
            Marker? marker = errors.Length <= 40 ? Marker.Dot : null;
            chart.Line(along, errors, Palette.Series(index) with { Width = 1.2f }, marker: marker);
        }

        if (IsAlone)
        {
            Summarize(chart, errorsOf(First), unit);
        }
    }

    private static void Summarize(ChartPanel chart, ErrorSeries errors, string unit)
    {
        if (errors.Values.Length == 0)
        {
            chart.Subtitle = "too few pairs";
            return;
        }

        chart.Subtitle = $"RMSE {Numerals.Short(errors.Rmse, 4)}, median {Numerals.Short(errors.Median, 4)}, "
            + $"max {Numerals.Short(errors.Max, 4)} {unit}";
        chart.HorizontalLine(errors.Rmse, new Pen(Palette.Vermilion, Dash: Dash.Dashed), "RMSE");
    }
}
