using PoseGraph.Geometry;
using PoseGraph.Plotting.Layers;
using ScottPlot;

namespace PoseGraph.Plotting;

/// <summary>
/// One pair of axes in a <see cref="Figure"/>. Later layers cover earlier ones, and those with a label enter the
/// legend. Any number of points may be given; arrays are kept, not copied.
/// </summary>
internal abstract class Panel(string title, ChartAxis x, ChartAxis y)
{
    private readonly List<Layer> layers = [];
    private Box? bounds;

    /// <summary>Put between two points of a path to leave them unjoined.</summary>
    public static Point2 Gap => new(double.NaN, double.NaN);

    public string Title => title;

    /// <summary>A second, plainer line under the title.</summary>
    public string Subtitle { get; set; } = "";

    /// <summary>Draws a heavy frame, to single the panel out among its neighbours.</summary>
    public bool IsHighlighted { get; set; }

    public ChartAxis X => x;

    public ChartAxis Y => y;

    public IReadOnlyList<Layer> Layers => layers;

    /// <summary>What the colour bar shows, if there is one.</summary>
    public ColorScale? Scale => layers.Find(layer => layer.Scale is not null)?.Scale;

    /// <summary>Of all layers, in powers of ten along a logarithmic axis.</summary>
    public Box Bounds => bounds ??= Measure();

    public void Path(IEnumerable<Point2> points, Pen pen, string? label = null) =>
        Add(new LineLayer(Place(points), pen, label));

    /// <summary>A path whose colour follows one value a point.</summary>
    public void Path(IEnumerable<Point2> points, double[] values, ColorScale scale, float width = 2.4f) =>
        Add(new LineLayer(Place(points), new Pen(Palette.Black, width), null) { Values = values, Scale = scale });

    /// <summary>Separate straight lines, such as loop closures or walls.</summary>
    public void Segments(IEnumerable<(Point2 From, Point2 To)> segments, Pen pen, string? label = null)
    {
        var ends = new List<Point2>();
        foreach ((Point2 from, Point2 to) in segments)
        {
            ends.Add(from);
            ends.Add(to);
        }

        Add(new LineLayer(Place(ends), pen, label) { InPairs = true });
    }

    /// <summary>A marker at each point, <paramref name="size"/> pixels across.</summary>
    public void Markers(
        IEnumerable<Point2> points, Color color, string? label = null, Marker marker = Marker.Dot, float size = 8) =>
        Add(new MarkerLayer(Place(points), color, marker, size, label));

    public void Ellipses(IEnumerable<Ellipse> ellipses, Pen pen, string? label = null) =>
        Add(new LineLayer(Place(ellipses.SelectMany(ellipse => ellipse.Outline().Append(Gap))), pen, label)
        {
            IsOval = true,
        });

    /// <summary>Filled polygons, with a <see cref="Gap"/> between one and the next.</summary>
    public void Area(IEnumerable<Point2> corners, Color color, string? label = null) =>
        Add(new AreaLayer(Place(corners), color, label));

    /// <summary>A few words beside a point.</summary>
    public void Note(Point2 point, string text, Color? color = null) =>
        Add(new NoteLayer(Place([point])[0], text, color ?? Palette.Black));

    public void Add(Layer layer)
    {
        layers.Add(layer);
        bounds = null;
    }

    protected Point2[] Place(IEnumerable<Point2> points) => x.IsLog || y.IsLog
        ? [.. points.Select(point => new Point2(x.Place(point.X), y.Place(point.Y)))]
        : points as Point2[] ?? [.. points];

    private Box Measure()
    {
        Box data = layers.Where(layer => layer.MostMargin is null)
            .Aggregate(Box.Empty, (box, layer) => box.Union(layer.Bounds()));
        Box all = data;
        foreach (Layer layer in layers)
        {
            if (layer.MostMargin is { } margin)
            {
                Box allowed = data.Grown(margin * data.Span);
                all = all.Union(!(data.Span > 0) ? layer.Bounds() : layer.Bounds().Within(allowed));
            }
        }

        return all;
    }
}
