using ScottPlot;
using SkiaSharp;

namespace PoseGraph.Plotting.Rendering;

internal sealed class PngSheet : Sheet
{
    private readonly SKBitmap bitmap;

    public PngSheet(PictureSize size, float zoom)
    {
        bitmap = new SKBitmap(size.Width, size.Height, SKImageInfo.PlatformColorType, SKAlphaType.Opaque);
        Canvas = new SKCanvas(bitmap);
        Canvas.Clear(SKColors.White);
        Canvas.Scale(zoom);
    }

    public override SKCanvas Canvas { get; }

    public override void Text(string text, SKPoint anchor, TextStyle style, SKTextAlign align, bool upright = false)
    {
        using SKFont font = style.CreateFont();
        using SKPaint paint = PaintOf(style.Color);
        using var saved = new SKAutoCanvasRestore(Canvas);
        Canvas.Translate(anchor);
        Canvas.RotateDegrees(upright ? -90 : 0);
        Canvas.DrawText(text, 0, 0, align, font, paint);
    }

    public override void Stroke(SKPath path, Pen pen)
    {
        using SKPathEffect? dashes = pen.Dash == Dash.Solid ? null : SKPathEffect.CreateDash(DashesOf(pen), 0);
        using SKPaint paint = PaintOf(pen.Color);
        (paint.IsStroke, paint.StrokeWidth, paint.PathEffect) = (true, pen.Width, dashes);
        (paint.StrokeCap, paint.StrokeJoin) = (SKStrokeCap.Round, SKStrokeJoin.Round);
        Canvas.DrawPath(path, paint);
    }

    public override void Fill(SKPath path, Color color)
    {
        using SKPaint paint = PaintOf(color);
        Canvas.DrawPath(path, paint);
    }

    public override void Mask(byte[] coverage, SKRectI device, Color color)
    {
        using var image = SKImage.FromPixelCopy(new(device.Width, device.Height, SKColorType.Alpha8), coverage);
        using SKPaint paint = PaintOf(color);
        Image(image, device, paint);
    }

    public override void Image(SKImage image, SKRectI device) => Image(image, device, null);

    public override void Clipped(SKRect area, Action<Sheet> draw)
    {
        using var saved = new SKAutoCanvasRestore(Canvas);
        Canvas.ClipRect(area);
        draw(this);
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

    private static SKPaint PaintOf(Color color) => new() { Color = color.ToSKColor(), IsAntialias = true };

    private void Image(SKImage image, SKRectI device, SKPaint? paint)
    {
        using var saved = new SKAutoCanvasRestore(Canvas);
        Canvas.ResetMatrix();
        Canvas.DrawImage(image, device.Left, device.Top, paint);
    }
}
