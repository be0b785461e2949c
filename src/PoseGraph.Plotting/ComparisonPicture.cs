using PoseGraph.Geometry;
using PoseGraph.Workflows.Evaluation;

namespace PoseGraph.Plotting;

/// <summary>The picture of <c>evaluate</c>: the estimate over its truth, and the errors along the way.</summary>
internal sealed record ComparisonPicture(Comparison Comparison, string EstimateName, string TruthName)
{
    public Figure Draw()
    {
        string aligned = Comparison.Alignment switch
        {
            Alignment.None => "not aligned",
            Alignment.Rigid => "aligned rigidly",
            _ => $"aligned with scale {Numerals.Short(Comparison.Change.Scale, 4)}",
        };
        var figure = new Figure($"{Path.GetFileName(EstimateName)} against {Path.GetFileName(TruthName)}")
        {
            Subtitle = $"{Numerals.Count(Comparison.Pairs.Count, "pair")} of poses  ·  {aligned}",
            Columns = 2,
        };
        DrawMap(figure);
        AddErrors(figure, "Absolute position error", "m", Comparison.Absolute.Translation, first: 0, step: 1);
        AddErrors(figure, "Absolute rotation error", "rad", Comparison.Absolute.Rotation, first: 0, step: 1);
        AddErrors(
            figure,
            $"Relative position error over {Numerals.Count(Comparison.Delta, "pose")}",
            "m",
            Comparison.Relative.Translation,
            first: Comparison.Delta,
            step: Comparison.Delta);
        return figure;
    }

    private void DrawMap(Figure figure)
    {
        Projection view = Projection.PlaneOf(Comparison.Truth) ?? Projection.Plan;
        MapPanel map = figure.AddMap("Paths", view.X, view.Y);
        Point2[] truth = view.Apply(Comparison.Truth);
        map.Path(truth, Palette.Truth, "truth");
        map.Path(view.Apply(Comparison.Estimate), Palette.Estimate.Faded(0.85), "estimate");
        map.Start(truth[0]);
    }

    private void AddErrors(Figure figure, string title, string unit, ErrorSeries errors, int first, int step)
    {
        double[]? times = Comparison.Times;
        ChartPanel chart = figure.AddChart(
            title,
            times is null ? new ChartAxis("pose") { IsWhole = true } : "time from the first pair (s)",
            new ChartAxis($"error ({unit})") { Min = 0 });
        if (errors.Values.Length == 0)
        {
            chart.Subtitle = "too few pairs";
            return;
        }

        chart.Subtitle = $"RMSE {Numerals.Short(errors.Rmse, 4)}, median {Numerals.Short(errors.Median, 4)}, "
            + $"max {Numerals.Short(errors.Max, 4)} {unit}";
        IEnumerable<double> along = Enumerable.Range(0, errors.Values.Length).Select(index => first + index * step)
            .Select(pair => times is null ? Comparison.Pairs.Estimate[pair] : times[pair] - times[0]);
        chart.Line(
            along,
            errors.Values,
            Palette.Estimate with { Width = 1.2f },
            marker: errors.Values.Length <= 30 ? Marker.Dot : null);
        chart.HorizontalLine(errors.Rmse, new Pen(Palette.Vermilion, Dash: Dash.Dashed), "RMSE");
    }
}
