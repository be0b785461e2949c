using SkiaSharp;

namespace PoseGraph.Plotting.Rendering;

internal static class PngFile
{
    /// <summary>ScottPlot's own encoder settings try row filters, which take four times as long and gain nothing.</summary>
    public static void Write(Stream stream, FigureLayout layout)
    {
        (int width, int height) = layout.Size;
        using var bitmap = new SKBitmap(width, height, SKImageInfo.PlatformColorType, SKAlphaType.Opaque);
        using var canvas = new SKCanvas(bitmap);
        canvas.Clear(SKColors.White);
        canvas.Scale(layout.Zoom);
        FigurePainter.Paint(layout, canvas);
        using SKPixmap pixels = bitmap.PeekPixels();
        using SKData data = pixels.Encode(new SKPngEncoderOptions(SKPngEncoderFilterFlags.NoFilters, 3))!;
        stream.Write(data.AsSpan());
    }
}
