using ScottPlot;
using SkiaSharp;

namespace PoseGraph.Plotting.Rendering;

internal sealed class PngSheet : Sheet
{
    private readonly SKBitmap bitmap;

    public PngSheet(PictureSize size)
    {
        bitmap = new SKBitmap(size.Width, size.Height, SKImageInfo.PlatformColorType, SKAlphaType.Opaque);
        Canvas = new SKCanvas(bitmap);
    }

    public override SKCanvas Canvas { get; }

    public override void Text(string text, SKPoint anchor, TextStyle style, SKTextAlign align, bool upright = false)
    {
        using SKFont font = style.CreateFont();
        using var paint = new SKPaint { Color = style.Color.ToSKColor(), IsAntialias = true };
        Canvas.Save();
        Canvas.Translate(anchor);
        Canvas.RotateDegrees(upright ? -90 : 0);
        Canvas.DrawText(text, 0, 0, align, font, paint);
        Canvas.Restore();
    }

    public override void Mask(byte[] coverage, SKRectI device, Color color)
    {
        using var image = SKImage.FromPixelCopy(new SKImageInfo(device.Width, device.Height, SKColorType.Alpha8), coverage);
        using var paint = new SKPaint { Color = color.ToSKColor() };
        Image(image, device, paint);
    }

    /// <summary>Trying row filters takes most of the default encoder's time, and gains nothing on line drawings.</summary>
    public override void Save(Stream stream)
    {
        using SKPixmap pixels = bitmap.PeekPixels();
        using SKData data = pixels.Encode(new SKPngEncoderOptions(SKPngEncoderFilterFlags.NoFilters, 3))!;
        stream.Write(data.AsSpan());
    }

    public override void Dispose()
    {
        Canvas.Dispose();
        bitmap.Dispose();
    }
}
