using PoseGraph.Geometry;
using PoseGraph.Workflows.Evaluation;
using PoseGraph.Workflows.Studies;

namespace PoseGraph.Plotting.Studies;

/// <summary>The panels that show what other weights do to a solution.</summary>
internal static class VariationPanels
{
    /// <summary>Every path, laid rigidly over the user's own, which is on top.</summary>
    public static void AddPaths(Figure figure, Study study, IEnumerable<(string Label, Variation Variation)> runs)
    {
        PoseList own = study.Solution.Estimate.Poses;
        Projection view = Projection.PlaneOf(own) ?? Projection.Oblique;
        MapPanel map = figure.AddMap("Paths, rigidly aligned", view.X, view.Y);
        var sketch = new GraphSketch(study.Graph);
        float width = 0.8f * GraphSketch.WidthFor(own.Count);
        foreach ((int index, (string label, Variation run)) in runs.OrderBy(run => run.Variation.IsOwn).Index())
        {
            if (run.Solution?.Estimate.Poses is { } poses)
            {
                Point2[] path = view.Apply(Similarity.Fit(poses, own, Alignment.Rigid).Apply(poses));
                Pen pen = run.IsOwn ? Palette.Estimate : Palette.Series(index + 1);
                map.Path(sketch.PathOf(path), pen with { Width = width }, label);
            }
        }
    }

    /// <summary>The RMS of the chosen residuals, for odometry and for loop closures.</summary>
    public static void AddResiduals(
        Figure figure, string across, string up, Variation[] runs, Func<PoseErrors, ErrorSeries> choose)
    {
        ChartPanel chart = figure.AddChart("Residuals", ChartAxis.Log(across), new ChartAxis(up) { Min = 0 });
        Add(run => run.Odometry, new Pen(Palette.Black), "odometry", Marker.Dot);
        Add(run => run.Loops, new Pen(Palette.Grey, Dash: Dash.Dashed), "loop closures", Marker.Square);

        void Add(Func<Variation, PoseErrors?> errorsOf, Pen pen, string label, Marker marker)
        {
            Variation[] shown = Array.FindAll(runs, run => errorsOf(run) is { Count: > 0 });
            IEnumerable<double> sizes = shown.Select(run => choose(errorsOf(run)!).Rmse);
            chart.Line(shown.Select(run => run.Value), sizes, pen, label, marker);
        }
    }
}
