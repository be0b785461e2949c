using ScottPlot;
using SkiaSharp;

namespace PoseGraph.Plotting.Rendering;

/// <summary>Our pens and markers as ScottPlot's styles.</summary>
internal static class Styles
{
    public static LineStyle Of(Pen pen)
    {
        float[] pattern = pen.Dash switch
        {
            Dash.Dashed => [5, 2.5f],
            Dash.Dotted => [1.1f, 1.4f],
            Dash.DashDot => [6, 1.6f, 1.2f, 1.6f],
            _ => [],
        };
        float[] lengths = Array.ConvertAll(pattern, length => length * Math.Max(pen.Width, 1.5f));
        return new LineStyle(pen.Width, pen.Color, new LinePattern(lengths, 0, ""))
        {
            StrokeCap = pen.Dash == Dash.Solid ? SKStrokeCap.Round : SKStrokeCap.Butt,
            StrokeJoin = pen.Width > 2 && !pen.IsRough ? SKStrokeJoin.Round : SKStrokeJoin.Bevel,
            AntiAlias = !pen.IsRough,
        };
    }

    /// <summary>Large filled markers get a white rim, to stand out from the lines under them.</summary>
    public static MarkerStyle Of(Marker marker, float size, Color color)
    {
        (MarkerShape shape, float growth) = marker switch
        {
            Marker.Square => (MarkerShape.FilledSquare, 0.9f),
            Marker.Triangle => (MarkerShape.FilledTriangleUp, 1.15f),
            Marker.Diamond => (MarkerShape.FilledDiamond, 1.25f),
            Marker.Cross => (MarkerShape.Eks, 1),
            Marker.Plus => (MarkerShape.Cross, 1.1f),
            Marker.Ring => (MarkerShape.OpenCircle, 1),
            _ => (MarkerShape.FilledCircle, 1f),
        };
        return new MarkerStyle(shape, size * growth, color)
        {
            LineWidth = Math.Clamp(size / 5, 1, marker == Marker.Ring ? 1.6f : 2.2f),
            OutlineStyle = new LineStyle(size >= 10 && !shape.IsLineOnly() ? 1 : 0, Colors.White),
            CustomRenderer = marker == Marker.Star ? new Star() : new Undashed(shape.GetMarker()),
        };
    }

    /// <summary>
    /// ScottPlot leaves a line's dashes on its paint, and Skia's SVG canvas complains of them on standard error when a
    /// circle or an image comes next. This clears them, ahead of a marker or as a plottable of its own.
    /// </summary>
    public sealed class Undashed(IMarker? marker = null) : IMarker, IPlottable
    {
        public bool IsVisible { get; set; } = true;

        public IAxes Axes { get; set; } = new Axes();

        public IEnumerable<LegendItem> LegendItems => [];

        public AxisLimits GetAxisLimits() => AxisLimits.NoLimits;

        public void Render(RenderPack rp) => rp.Paint.SKPaint.PathEffect = null;

        public void Render(SKCanvas canvas, Paint paint, Pixel center, float size, MarkerStyle markerStyle)
        {
            paint.SKPaint.PathEffect = null;
            marker?.Render(canvas, paint, center, size, markerStyle);
        }
    }

    /// <summary>The one shape that ScottPlot lacks.</summary>
    private sealed class Star : IMarker
    {
        public void Render(SKCanvas canvas, Paint paint, Pixel center, float size, MarkerStyle markerStyle)
        {
            Pixel[] corners =
            [
                .. Enumerable.Range(0, 10).Select(corner =>
                {
                    (float sine, float cosine) = MathF.SinCos(MathF.Tau * corner / 10);
                    float radius = size * (corner % 2 == 0 ? 0.55f : 0.24f);
                    return new Pixel(center.X + radius * sine, center.Y - radius * cosine);
                }),
            ];
            Drawing.DrawPath(canvas, paint, corners, Of(new Pen(Colors.White, 3)), close: true);
            Drawing.FillPath(canvas, paint, corners, markerStyle.FillStyle);
        }
    }
}
