using PoseGraph.Geometry;
using PoseGraph.Model;
using PoseGraph.Plotting.Layers;
using PoseGraph.Workflows.Evaluation;
using PoseGraph.Workflows.Sweeps;

namespace PoseGraph.Plotting.Studies;

/// <summary>The panels of a report that show estimates of one graph, and how they differ.</summary>
/// <param name="graph">The edges to draw.</param>
/// <param name="frame">The estimate to which the others are aligned, and which decides the view.</param>
/// <param name="language">Of the labels.</param>
internal sealed class ResultPanels(Graph graph, Estimate frame, Language language)
{
    private readonly GraphSketch sketch = new(graph);
    private readonly Projection view = Projection.PlaneOf(frame.Poses) ?? Projection.Oblique;

    /// <summary>The path with its loop closures, as it is.</summary>
    public void AddMap(Figure figure, string title, Estimate estimate)
    {
        MapPanel map = figure.AddMap(title, view.X, view.Y);
        sketch.Draw(map, estimate, view);
        sketch.Tag(map, view.Apply(estimate.Poses));
    }

    /// <summary>The same, laid rigidly over the frame.</summary>
    public void AddAlignedMap(Figure figure, string title, Estimate estimate) =>
        AddMap(figure, title, Similarity.Fit(estimate.Poses, frame.Poses, Alignment.Rigid).Apply(estimate));

    /// <summary>How far each loop closure misses, against how many poses it spans.</summary>
    public void AddMisses(Figure figure, int[] loops, ErrorSeries misses)
    {
        if (loops is [])
        {
            return;
        }

        ChartPanel chart = figure.AddChart(
            language.Say("How far each loop misses", "Écart de chaque boucle"),
            new ChartAxis(language.Say("poses between its ends", "poses entre ses extrémités")) { IsWhole = true },
            new ChartAxis(language.Say("miss (m)", "écart (m)")) { Min = 0 });
        EdgeSet edges = graph.Relative;
        IEnumerable<Point2> points =
            loops.Zip(misses.Values, (loop, miss) => new Point2(Math.Abs(edges.To[loop] - edges.From[loop]), miss));
        chart.Markers(points, Palette.Orange, size: loops.Length > 500 ? 3 : 7);
    }

    /// <summary>The path for each γ, darkest first, all laid rigidly over the frame.</summary>
    public void AddPathsByGamma(Figure figure, Ranking ranking)
    {
        MapPanel map = figure.AddMap(language.Say("The path for each γ", "Trajectoire selon γ"), view.X, view.Y);
        foreach ((int index, SweepRun run) in ranking.Runs.Index())
        {
            PoseList poses = ranking.Graph.EstimateOf(run.Solved!).Poses;
            Point2[] path = view.Apply(Similarity.Fit(poses, frame.Poses, Alignment.Rigid).Apply(poses));
            ScottPlot.Color color = Palette.Ramp(index / Math.Max(1, ranking.Runs.Length - 1.0));
            var pen = new Pen(color, 0.8f * GraphSketch.WidthFor(path.Length));
            map.Path(sketch.PathOf(path), pen, $"γ = {language.Number(run.Setting.Gamma, 4)}");
        }
    }

    /// <summary>The translation residuals and the scores against γ.</summary>
    public void AddErrorsByGamma(Figure figure, Ranking ranking)
    {
        (Measure Measure, string Label, Pen Pen, Marker Marker)[] series =
        [
            (Measure.Ate, language.Say("against the truth", "à la vérité terrain"), Palette.Truth, Marker.Diamond),
            (Measure.HeldOutRms, language.Say("loops left out", "boucles écartées"), Palette.Green, Marker.Triangle),
            (Measure.OdometryTranslationRms, language.Say("odometry", "odométrie"), Palette.Blue, Marker.Dot),
            (Measure.LoopTranslationRms, language.Say("loops", "boucles"), Palette.Orange, Marker.Square),
        ];
        ChartPanel chart = figure.AddChart(
            language.Say("Errors of position", "Erreurs de position"), ChartAxis.Log("γ"), ChartAxis.Log("RMS (m)"));
        SweepRun[] runs = ranking.Runs;
        foreach ((Measure measure, string label, Pen pen, Marker marker) in series
            .Where(curve => double.IsFinite(runs[^1][curve.Measure]))
            .OrderByDescending(curve => runs[^1][curve.Measure]))
        {
            chart.Line(runs.Select(run => run.Setting.Gamma), runs.Select(run => run[measure]), pen, label, marker);
        }
    }

    /// <summary>A path over whatever is known of the building. Backdrops are seen from above.</summary>
    public void AddBuilding(Figure figure, Estimate estimate, PoseList? truth, Layer[] backdrops)
    {
        Projection seen = backdrops is [] ? Projection.PlaneOf(estimate.Poses) ?? view : Projection.Plan;
        MapPanel map = figure.AddMap("", seen.X, seen.Y);
        Array.ForEach(backdrops, map.Add);
        if (truth is not null)
        {
            map.Path(seen.Apply(truth), Palette.Truth, "truth");
        }

        sketch.Draw(map, estimate, seen, overMap: true);
    }

    /// <summary>The error of each pose that has a true one.</summary>
    public void AddErrorsAlong(
        Figure figure, int[] poses, IEnumerable<(string Label, ErrorSeries Errors, Pen Pen)> series)
    {
        ChartPanel chart = figure.AddChart(
            "",
            new ChartAxis("pose") { IsWhole = true },
            new ChartAxis(language.Say("distance from the truth (m)", "distance à la vérité terrain (m)")) { Min = 0 });
        foreach ((string label, ErrorSeries errors, Pen pen) in series.OrderByDescending(curve => curve.Errors.Rmse))
        {
            chart.Line(poses.Select(pose => (double)pose), errors.Values, pen, label);
        }
    }
}
