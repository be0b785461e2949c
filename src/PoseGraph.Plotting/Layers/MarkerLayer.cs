using PoseGraph.Geometry;
using PoseGraph.Plotting.Pages;
using PoseGraph.Plotting.Rendering;
using ScottPlot;
using ScottPlot.DataSources;
using ScottPlot.Plottables;
using SkiaSharp;

namespace PoseGraph.Plotting.Layers;

/// <summary>A marker at each point. A great many are all drawn as dots.</summary>
internal sealed class MarkerLayer(Point2[] points, Color color, Marker marker, float size, string? label) : Layer
{
    public override LegendKey? Key => label is null || points.Length == 0
        ? null
        : new(label, color) { Marker = marker, MarkerSize = Math.Clamp(size, 6, 20) };

    public override int Size => points.Length;

    public override Box Bounds() => Box.Around(points);

    public override void AddTo(Scene scene)
    {
        if (points.Length > 0)
        {
            scene.Shapes.Add(new Shape(label, new Pen(color, Math.Min(size, 10)), Shape.Lifted(points)));
        }
    }

    public override IPlottable[] Plottables(Viewport viewport)
    {
        SKPoint[] pixels = [.. points.Where(Box.CanShow).Select(viewport.ToPixel)];
        if (pixels.Length > (marker == Marker.Dot ? 5000 : 20_000))
        {
            var raster = new LineRaster(viewport, new Pen(color, size), shaded: false);
            return [raster.Draw([.. pixels.Select(pixel => new Stroke(pixel, pixel, 0))])];
        }

        var places = new ScatterSourceCoordinatesArray(Array.ConvertAll(pixels, viewport.ToData));
        return pixels.Length == 0
            ? []
            : [new Markers(places) { MarkerStyle = Styles.Of(marker, size, color) }];
    }
}
