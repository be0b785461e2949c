using ScottPlot;
using SkiaSharp;

namespace PoseGraph.Plotting.Rendering;

/// <summary>Draws markers. Large filled ones get a white rim, to stand out from the lines under them.</summary>
internal static class Symbols
{
    public static void Draw(Sheet sheet, ReadOnlySpan<SKPoint> centres, Marker marker, float size, Color color)
    {
        using SKPath shape = Shape(marker, size / 2);
        using var path = new SKPath();
        foreach (SKPoint centre in centres)
        {
            path.AddPath(shape, centre.X, centre.Y);
        }

        if (marker is Marker.Cross or Marker.Plus or Marker.Ring)
        {
            sheet.Stroke(path, new Pen(color, Math.Clamp(size / 5, 1, 2.2f)));
            return;
        }

        if (size >= 10)
        {
            sheet.Stroke(path, new Pen(Colors.White, 3));
        }

        sheet.Fill(path, color);
    }

    private static SKPath Shape(Marker marker, float radius)
    {
        var path = new SKPath();
        switch (marker)
        {
            case Marker.Dot or Marker.Ring:
                path.AddCircle(0, 0, radius);
                break;
            case Marker.Cross or Marker.Plus:
                SKPoint[] tips = Corners(4, marker == Marker.Cross ? 0.5f : 0, _ => radius * 1.1f);
                path.AddPoly([tips[0], tips[2]], close: false);
                path.AddPoly([tips[1], tips[3]], close: false);
                break;
            case Marker.Star:
                path.AddPoly(Corners(10, 0, corner => corner % 2 == 0 ? radius * 1.1f : radius * 0.48f));
                break;
            default:
                path.AddPoly(Corners(marker == Marker.Triangle ? 3 : 4, marker == Marker.Square ? 0.5f : 0, _ => radius * 1.25f));
                break;
        }

        return path;
    }

    /// <summary>Evenly round the origin, the first <paramref name="offset"/> steps from straight up.</summary>
    private static SKPoint[] Corners(int count, float offset, Func<int, float> radius) =>
    [
        .. Enumerable.Range(0, count).Select(corner =>
        {
            (float sine, float cosine) = MathF.SinCos(MathF.Tau * (corner + offset) / count);
            return new SKPoint(radius(corner) * sine, -radius(corner) * cosine);
        }),
    ];
}
