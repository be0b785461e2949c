using PoseGraph.Geometry;
using PoseGraph.Plotting.Rendering;
using SkiaSharp;

namespace PoseGraph.Plotting.Layers;

/// <summary>A path, or separate segments. Points too close to tell apart are dropped before drawing.</summary>
internal sealed class LineLayer(Point2[] points, Pen pen, string? label) : Layer
{
    /// <summary>Joins only the first point to the second, the third to the fourth, and so on.</summary>
    public bool InPairs { get; init; }

    /// <summary>One a point, for <see cref="Scale"/>.</summary>
    public double[]? Values { get; init; }

    public ColorScale? Scale { get; init; }

    /// <summary>For the legend only.</summary>
    public Marker? Marker { get; init; }

    /// <summary>For the legend only.</summary>
    public bool IsOval { get; init; }

    public override LegendKey? Key => Scale is not null ? new(Scale.Label, default) { Scale = Scale }
        : label is null || points.Length == 0 ? null
        : new(label, pen.Color) { Pen = pen, Marker = Marker, IsOval = IsOval };

    public override int Size => points.Length;

    public override Box Bounds() => Box.Around(points);

    public override Action<Sheet> Prepare(Viewport viewport)
    {
        List<Stroke> strokes = InPairs ? Pairs(viewport) : Decimated(viewport);
        if (strokes.Count > (pen.Dash == Dash.Solid ? viewport.MostShapes : Viewport.MostVectorShapes))
        {
            var raster = new LineRaster(viewport, pen, shaded: Scale is not null);
            raster.Draw(strokes);
            return raster.Paint;
        }

        return sheet =>
        {
            if (Scale is null)
            {
                Draw(sheet, strokes, pen);
                return;
            }

            foreach (IGrouping<byte, Stroke> shade in strokes.GroupBy(stroke => stroke.Shade).OrderBy(shade => shade.Key))
            {
                Draw(sheet, shade, pen with { Color = Stroke.ColorOf(shade.Key) });
            }
        };
    }

    private static void Draw(Sheet sheet, IEnumerable<Stroke> strokes, Pen pen)
    {
        using var path = new SKPath();
        SKPoint? end = null;
        foreach (Stroke stroke in strokes)
        {
            if (stroke.From != end)
            {
                path.MoveTo(stroke.From);
            }

            path.LineTo(stroke.To);
            end = stroke.To;
        }

        sheet.Stroke(path, pen);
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
                strokes.Add(new Stroke(last, pixel, Scale is null ? default : Stroke.ShadeOf(Scale.Fraction(Values![index]))));
                last = pixel;
            }
        }

        return strokes;
    }

    private bool Shows(int index) => Box.CanShow(points[index]) && (Values is null || !double.IsNaN(Values[index]));
}
