using PoseGraph.Geometry;
using PoseGraph.Plotting.Pages;
using PoseGraph.Plotting.Rendering;
using ScottPlot;
using ScottPlot.DataSources;
using ScottPlot.Plottables;
using SkiaSharp;

namespace PoseGraph.Plotting.Layers;

/// <summary>A path, or separate segments. Points too close to tell apart are dropped before drawing.</summary>
internal sealed class LineLayer(Point2[] points, Pen pen, string? label) : Layer
{
    /// <summary>Joins only the first point to the second, the third to the fourth, and so on.</summary>
    public bool InPairs { get; init; }

    /// <summary>One a point, for <see cref="Layer.Scale"/>.</summary>
    public double[]? Values { get; init; }

    /// <summary>For the legend only.</summary>
    public Marker? Marker { get; init; }

    /// <summary>For the legend only.</summary>
    public bool IsOval { get; init; }

    public override LegendKey? Key => label is null || points.Length == 0 ? null
        : IsOval ? new(label, pen.Color) { Marker = Plotting.Marker.Ring, MarkerSize = 14 }
        : new(label, pen.Color) { Pen = pen, Marker = Marker };

    public override int Size => points.Length;

    public override Box Bounds() => Box.Around(points);

    public override IPlottable[] Plottables(Viewport viewport)
    {
        List<Stroke> strokes = InPairs ? Pairs(viewport) : Decimated(viewport);
        if (viewport.IsTooDense(strokes, pen))
        {
            return [new LineRaster(viewport, pen, shaded: Scale is not null).Draw(strokes)];
        }

        return
        [
            .. strokes.GroupBy(stroke => stroke.Shade).OrderBy(shade => shade.Key).Select(shade =>
                Joined(shade, Scale is null ? pen : pen with { Color = Stroke.ColorOf(shade.Key) }, viewport)),
        ];
    }

    public override void AddTo(Scene scene)
    {
        int[] pairs =
        [
            .. Enumerable.Range(0, Math.Max(0, points.Length - 1))
                .Where(index => (!InPairs || index % 2 == 0) && Shows(index) && Shows(index + 1))
                .SelectMany(index => new[] { index, index + 1 }),
        ];
        if (pairs.Length > 0)
        {
            scene.Shapes.Add(new Shape(label, Scale is null ? pen : Palette.Estimate, Shape.Lifted(points), pairs));
        }
    }

    private static Scatter Joined(IEnumerable<Stroke> strokes, Pen pen, Viewport viewport)
    {
        List<Coordinates> corners = [];
        SKPoint? end = null;
        foreach (Stroke stroke in strokes)
        {
            if (stroke.From != end)
            {
                corners.Add(Coordinates.NaN);
                corners.Add(viewport.ToData(stroke.From));
            }

            corners.Add(viewport.ToData(stroke.To));
            end = stroke.To;
        }

        return new Scatter(new ScatterSourceCoordinatesArray([.. corners]))
        {
            LineStyle = Styles.Of(pen),
            MarkerStyle = { IsVisible = false },
        };
    }

    private List<Stroke> Pairs(Viewport viewport)
    {
        var strokes = new List<Stroke>(points.Length / 2);
        for (int index = 1; index < points.Length; index += 2)
        {
            if (Box.CanShow(points[index - 1]) && Box.CanShow(points[index]))
            {
                strokes.Add(new Stroke(viewport.ToPixel(points[index - 1]), viewport.ToPixel(points[index]), 0));
            }
        }

        return strokes;
    }

    /// <summary>Keeps each point that is about a pixel from the last one kept, and both ends of every run.</summary>
    private List<Stroke> Decimated(Viewport viewport)
    {
        float least = 0.8f / (viewport.Zoom * viewport.Zoom);
        var strokes = new List<Stroke>(points.Length);
        SKPoint last = default;
        bool joined = false;
        for (int index = 0; index < points.Length; index++)
        {
            if (!Shows(index))
            {
                joined = false;
                continue;
            }

            SKPoint pixel = viewport.ToPixel(points[index]);
            if (!joined)
            {
                (last, joined) = (pixel, true);
            }

            if ((pixel - last).LengthSquared >= least || index + 1 == points.Length || !Shows(index + 1))
            {
                byte shade = Scale is null ? default : Stroke.ShadeOf(Scale.Fraction(Values![index]));
                strokes.Add(new Stroke(last, pixel, shade));
                last = pixel;
            }
        }

        return strokes;
    }

    private bool Shows(int index) => Box.CanShow(points[index]) && (Values is null || !double.IsNaN(Values[index]));
}
