using PoseGraph.Geometry;
using PoseGraph.Plotting.Layers;
using PoseGraph.Plotting.Pages;

namespace PoseGraph.Plotting;

/// <summary>What the panels of <c>plot</c> show.</summary>
internal enum PathView
{
    /// <summary>The plane that the paths nearly lie in, or else <see cref="All"/>.</summary>
    Auto,
    Xy,
    Xz,
    Yz,
    Oblique,

    /// <summary>A plan, an elevation and an oblique view.</summary>
    All,

    /// <summary>Each coordinate and the heading against time.</summary>
    Time,
}

/// <summary>What the colour of a path tells.</summary>
internal enum PathColoring
{
    File,
    Error,
    Time,
}

/// <summary>
/// The picture of <c>plot</c>. Paths share a panel when colour tells them apart. When colour shows a value, or each has
/// a map of its own, they get a panel each, over the same region.
/// </summary>
internal sealed record PathsPicture(IReadOnlyList<PlottedPath> Paths, PathView View, PathColoring Coloring)
{
    /// <summary>A floor plan, for the views from above.</summary>
    public Layer? Background { get; init; }

    /// <summary>Loop closures are drawn only for a graph that has a panel to itself.</summary>
    public bool ShowsLoops { get; init; } = true;

    private PathClock Clock => new([.. Paths.Select(path => path.Path)]);

    private PlottedPath[] Subjects => [.. Paths.Where(path => !path.IsReference)];

    public Figure Draw()
    {
        var figure = new Figure(
            Paths.Count == 1 ? Paths[0].Label
            : Subjects is [var lone] ? $"{lone.Caption} against {Paths[^1].Label}"
            : "")
        {
            Scenes = View == PathView.Time ? null : () => [ToScene()],
        };
        if (View == PathView.Time)
        {
            DrawCharts(figure);
        }
        else
        {
            DrawMaps(figure);
        }

        return figure;
    }

    private static void DrawLandmarks(MapPanel map, PlottedPath path, Projection view, ScottPlot.Color color)
    {
        Point2[] places = Array.ConvertAll(path.Landmarks, place => view.Apply(new Point3(place.X, place.Y, 0)));
        map.Markers(places, color, "landmark", path.IsReference ? Marker.Plus : Marker.Triangle, 7);
    }

    private Scene ToScene()
    {
        var scene = new Scene("Paths") { View = Projections() is [var only] ? only : Projection.Oblique };
        Background?.AddTo(scene);
        foreach (PlottedPath path in Paths.OrderBy(path => !path.IsReference))
        {
            if (path.IsMap)
            {
                Point3[] places = Shape.Lifted(MapPanel.Positions(path.Path.Poses));
                scene.Shapes.Add(new Shape(path.Caption, PenOf(path) with { Width = 8 }, places));
            }
            else
            {
                scene.Tracks.Add(path.ToTrack(PenOf(path).Color) with { ShowsLoops = ShowsLoops });
            }
        }

        // Scans are drawn once, at the last path that has them, as two sets in one colour would hide each other.
        PlottedPath? mapped = Paths.LastOrDefault(path => path.Underlay is not null);
        int scanned = mapped is null ? scene.Tracks.FindLastIndex(track => track.Scans is not null) : -1;
        mapped?.Underlay?.AddTo(scene);
        return scene with
        {
            Tracks = [.. scene.Tracks.Select((track, index) => index == scanned ? track : track with { Scans = null })],
        };
    }

    private Pen PenOf(PlottedPath path) => (path.IsReference ? Palette.Truth : Palette.Series(RankOf(path))) with
    {
        Width = Math.Min(GraphSketch.WidthFor(path.Path.Poses.Count), path.IsReference ? 1.4f : 2),
    };

    private int RankOf(PlottedPath path) => Array.FindIndex(Subjects, other => ReferenceEquals(other, path));

    private Projection[] Projections() => View switch
    {
        PathView.Xy => [Projection.Plan],
        PathView.Xz => [Projection.Front],
        PathView.Yz => [Projection.Side],
        PathView.Oblique => [Projection.Oblique],
        PathView.Auto when Background is not null || Paths.Any(path => path.Underlay is not null) => [Projection.Plan],
        PathView.Auto when Projection.PlaneOf([.. Paths.Select(path => path.Path.Poses)]) is { } plane => [plane],
        _ => Projection.Of(Paths[^1].Path.Poses),
    };

    private void DrawMaps(Figure figure)
    {
        Projection[] views = Projections();
        bool apart = Coloring != PathColoring.File || Paths.Any(path => path.Underlay is not null);
        PlottedPath[][] groups = apart ? [.. Subjects.Select(path => new[] { path })] : [Subjects];
        figure.Columns = views.Length > 1 ? views.Length : null;
        figure.Sharing = views.Length > 1 ? MapSharing.Scale : MapSharing.View;
        ColorScale? scale = Coloring == PathColoring.File ? null : ColorScale.Spanning(
            Coloring == PathColoring.Error ? "position error (m)" : Clock.Axis.Label, Subjects.SelectMany(ValuesOf));
        foreach (PlottedPath[] group in groups)
        {
            foreach (Projection view in views)
            {
                string title = groups.Length > 1 && view == views[0] ? group[0].Caption : "";
                MapPanel map = figure.AddMap(title, view.X, view.Y);
                map.Subtitle = views.Length > 1 || view == Projection.Oblique ? view.Name : "";
                DrawMap(map, view, group, scale);
            }
        }
    }

    private double[] ValuesOf(PlottedPath path) => Coloring == PathColoring.Error ? path.Errors() : Clock.Of(path.Path);

    private void DrawMap(MapPanel map, Projection view, PlottedPath[] group, ColorScale? scale)
    {
        Layer?[] backdrops = view == Projection.Plan ? [group[0].Underlay, Background] : [];
        foreach (Layer backdrop in backdrops.OfType<Layer>())
        {
            map.Add(backdrop);
        }

        PlottedPath[] shown = [.. Paths.Where(path => path.IsReference), .. group];
        foreach (PlottedPath path in shown)
        {
            if (path.IsMap)
            {
                Marker marker = path.IsReference ? Marker.Plus : Marker.Triangle;
                map.Markers(view.Apply(path.Path.Poses), PenOf(path).Color, path.Caption, marker, 10);
            }
            else if (path.IsReference || scale is null)
            {
                DrawPlain(map, view, path, withLoops: ShowsLoops && group.Length == 1 && !path.IsReference);
            }
            else
            {
                DrawColored(map, view, path, scale);
            }
        }

        // Stars that nearly coincide would run into a blot.
        Point2[] starts = [.. shown.Where(path => !path.IsMap).Select(path => view.Apply(path.Path.Poses.Position(0)))];
        double near = 0.02 * map.Bounds.Span;
        map.Start([.. starts.Where((start, index) => starts[..index].All(other => (other - start).Length > near))]);
        if (group is [{ IsMap: false, Path: { Ids: { } ids } only }])
        {
            map.TagEnds(view.Apply(only.Poses), ids);
        }
    }

    private void DrawPlain(MapPanel map, Projection view, PlottedPath path, bool withLoops)
    {
        bool overMap = path.Underlay is not null;
        Pen pen = overMap ? new Pen(Palette.Blue, 1) : PenOf(path);
        Point2[] positions = view.Apply(path.Path.Poses);
        if (withLoops && !overMap && path.Sketch is { } sketch)
        {
            sketch.DrawLoops(map, positions);
            map.Casing(sketch.PathOf(positions), pen);
        }

        map.Path(path.WithGaps(positions, Panel.Gap), pen, Paths.Count > 1 && !overMap ? path.Caption : "path");
        path.Sketch?.DrawDetours(map, positions, pen);
        Point2[] few = positions.Length <= GraphSketch.FewPoses ? positions : [];
        map.Markers(path.Sketch?.Dots(positions) ?? few, pen.Color, size: 6);
        DrawLandmarks(map, path, view, Paths.Count == 1 ? Palette.Green : pen.Color);
    }

    private void DrawColored(MapPanel map, Projection view, PlottedPath path, ColorScale scale)
    {
        Point2[] line = path.WithGaps(view.Apply(path.Path.Poses), Panel.Gap);
        double[] values = ValuesOf(path);
        if (Array.Exists(values, double.IsNaN))
        {
            map.Path(line, new Pen(Palette.LightGrey, 1.4f), "no reference here");
        }

        map.Path(line, path.WithGaps(values, double.NaN), scale, 1.9f * GraphSketch.WidthFor(line.Length));
        DrawLandmarks(map, path, view, Palette.Grey);
    }

    private void DrawCharts(Figure figure)
    {
        figure.Columns = 1;
        PathClock clock = Clock;
        double[] times = [.. Paths.SelectMany(path => clock.Of(path.Path))];
        ChartAxis along = times.Min() < times.Max()
            ? clock.Axis with { Min = times.Min(), Max = times.Max() }
            : clock.Axis;
        bool spatial = Paths.Any(path => Box.Around(Projection.Front.Apply(path.Path.Poses)).Height > 0);
        Chart("x (m)", (poses, pose) => poses.Position(pose).X);
        Chart("y (m)", (poses, pose) => poses.Position(pose).Y);
        if (spatial)
        {
            Chart("z (m)", (poses, pose) => poses.Position(pose).Z);
        }

        Chart(spatial ? "yaw (rad)" : "θ (rad)", (poses, pose) => poses[pose].Flatten().Theta, isAngle: true);
        if (Coloring == PathColoring.Error)
        {
            ChartPanel errors = figure.AddChart("", along, new ChartAxis("position error (m)") { Min = 0 });
            Array.ForEach(Subjects, path => errors.Line(clock.Of(path.Path), path.Errors(), PenOf(path), path.Caption));
        }

        void Chart(string label, Func<PoseList, int, double> value, bool isAngle = false)
        {
            ChartPanel chart = figure.AddChart("", along, label);
            foreach (PlottedPath path in Paths.OrderBy(path => !path.IsReference))
            {
                PoseList poses = path.Path.Poses;
                IEnumerable<double> values = Enumerable.Range(0, poses.Count).Select(pose => value(poses, pose));
                if (isAngle)
                {
                    chart.AngleLine(clock.Of(path.Path), values, PenOf(path), path.Caption);
                }
                else
                {
                    chart.Line(clock.Of(path.Path), values, PenOf(path), path.Caption);
                }
            }
        }
    }
}
