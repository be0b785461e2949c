using PoseGraph.Geometry;
using PoseGraph.Model;
using PoseGraph.Workflows.Evaluation;
using PoseGraph.Workflows.Sweeps;

namespace PoseGraph.Plotting.Sweeps;

/// <summary>The pictures of a sweep that show its paths. The graph must have a solved run.</summary>
internal sealed class SweepMaps(Ranking ranking)
{
    private const int MostPanels = 100, MostColumns = 10, MostPaths = 36, Hues = 7;

    private readonly Graph graph = ranking.Graph.ToGraph();
    private readonly GraphSketch sketch = new(ranking.Graph.ToGraph());
    private readonly Projection view = Projection.PlaneOf(ranking.Aligned(ranking.Frame!).Poses) ?? Projection.Plan;
    private readonly PoseList? truth = ranking.AlignedTruth();

    private string Name => Path.GetFileName(graph.Name);

    /// <summary>A map for each setting, all in one frame and at one scale.</summary>
    public Figure Grid()
    {
        (Figure figure, (SweepRun, MapPanel)[] panels) =
            Panels(
                "the path for each setting", (ranking.Best is [] ? "" : "framed: ") + SweepLabels.Criterion(ranking));
        figure.Notes = [.. SweepLabels.Caveats(ranking)];
        foreach ((SweepRun run, MapPanel map) in panels)
        {
            string[] parts =
                [run.Setting.Name is "" ? "" : SweepLabels.Matrices(run), SweepLabels.Verdict(ranking, run)];
            map.Subtitle = string.Join("  ·  ", parts.Where(part => part.Length > 0));
            map.IsHighlighted = ranking.IsBest(run);
            if (run.Solved is { } solved)
            {
                DrawTruth(map);
                new GraphSketch(graph, solved.RejectedLoops).Draw(map, ranking.Aligned(run), view);
            }
        }

        return figure;
    }

    /// <summary>All paths in one map, with the best on top.</summary>
    public Figure Overlay()
    {
        (SweepRun Run, Pen Pen)[] lines = Lines();
        var figure = new Figure($"{Name}: all paths")
        {
            Subtitle = $"{AlignmentWords}  ·  {(ranking.Best is [] ? "" : "heavy: ")}{SweepLabels.Criterion(ranking)}"
                + Omitted([.. lines.Select(line => line.Run)]),
            Notes = [.. SweepLabels.Caveats(ranking)],
        };
        MapPanel map = figure.AddMap("", view.X, view.Y);
        foreach ((SweepRun run, Pen pen) in lines)
        {
            map.Path(PathOf(run), pen, SweepLabels.Of(run) + (ranking.IsBest(run) ? " (best)" : ""));
        }

        (SweepRun top, Pen topPen) = lines.MaxBy(line => ranking.IsBest(line.Run));
        map.Path(PathOf(top), topPen);
        DrawTruth(map);
        map.Start(PathOf(top).Take(1));
        return figure;
    }

    /// <summary>The same grid, with each path laid over the first and coloured by its distance from it.</summary>
    public Figure Differences()
    {
        (Figure figure, (SweepRun Run, MapPanel Map)[] panels) =
            Panels($"each path's difference from that of {SweepLabels.Of(ranking.First!)}", AlignmentWords);
        (MapPanel Map, SweepRun Run, ErrorSeries Distances)[] solved =
        [
            .. panels.Where(panel => panel.Run.Solved is not null)
                .Select(panel => (panel.Map, panel.Run, ranking.DistancesOf(panel.Run))),
        ];

        // A floor keeps rounding errors from filling the range of colours.
        var scale = new ColorScale("distance (m)", 0, solved.Select(each => each.Distances.Max).Append(1e-3).Max());
        Point2[] first = PathOf(ranking.First!);
        Array.ForEach(panels, panel => panel.Map.Subtitle = "failed");
        foreach ((MapPanel map, SweepRun run, ErrorSeries distances) in solved)
        {
            map.Subtitle = run.Number == ranking.First!.Number
                ? "the first"
                : $"RMS {Numerals.Short(distances.Rmse, 3)} m, max {Numerals.Short(distances.Max, 3)} m";
            map.Path(first, new Pen(Palette.LightGrey, 1.5f), "first path");
            map.Path(PathOf(run), sketch.WithGaps(distances.Values, double.NaN), scale, 2);
        }

        return figure;
    }

    /// <summary>In a product of settings, γ runs across and Ω down.</summary>
    private (Figure Figure, (SweepRun Run, MapPanel Map)[] Panels) Panels(string title, string subtitle)
    {
        SweepRun[] runs = ranking.Sample(ranking.Runs, MostPanels);
        int[] rows = [.. runs.GroupBy(run => run.Setting.Matrices()).Select(row => row.Count())];
        var figure = new Figure($"{Name}: {title}")
        {
            Subtitle = subtitle + Omitted(runs),
            Sharing = MapSharing.View,
            LeastPanelWidth = runs.Length > 30 ? 400 : 500,
            Columns = rows is [> 1 and <= MostColumns, _, ..] && rows.All(length => length == rows[0]) ? rows[0] : null,
        };
        return (figure, Array.ConvertAll(runs, run => (run, figure.AddMap(TitleOf(run), view.X, view.Y))));

        static string TitleOf(SweepRun run) =>
            run.Setting.Name is "" ? SweepLabels.Of(run) : $"{run.Setting.Name}: {SweepLabels.Gamma(run)}";
    }

    private string AlignmentWords => ranking.Alignment == Alignment.None ? "not aligned" : "aligned to each other";

    private Point2[] PathOf(SweepRun run) => sketch.PathOf(view.Apply(ranking.Aligned(run).Poses));

    private string Omitted(SweepRun[] shown) =>
        shown.Length < ranking.Runs.Length ? $"  ·  {shown.Length} of {ranking.Runs.Length} settings shown" : "";

    private void DrawTruth(MapPanel map)
    {
        if (truth is not null)
        {
            map.Path(view.Apply(truth), Palette.Truth, "truth");
        }
    }

    /// <summary>
    /// A few paths get a hue each. In a product each Ω gets one, deepening with γ; else they follow a ramp.
    /// </summary>
    private (SweepRun Run, Pen Pen)[] Lines()
    {
        SweepRun[] runs = ranking.Sample(Array.FindAll(ranking.Runs, run => run.Solved is not null), MostPaths);
        SweepRun[][] families = [.. runs.GroupBy(run => run.Setting.Matrices()).Select(family => family.ToArray())];
        return [.. families.SelectMany((family, hue) => family.Select((run, shade) => (run, PenOf(run, hue, shade))))];

        Pen PenOf(SweepRun run, int hue, int shade)
        {
            int index = Array.IndexOf(runs, run);
            double paleness = 0.65 * (1 - (shade + 1.0) / families[hue].Length);
            Pen pen = runs.Length < Hues ? Palette.Series(index)
                : families.Length is 1 or >= Hues ? Palette.Ramp(index / (runs.Length - 1.0))
                : Palette.Series(hue).Color.MixedWith(ScottPlot.Colors.White, paleness);
            return pen with { Width = ranking.IsBest(run) && ranking.Best.Length < runs.Length ? 2.8f : 1.3f };
        }
    }
}
