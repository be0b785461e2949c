using System.Runtime.InteropServices;
using ScottPlot;
using SkiaSharp;

namespace PoseGraph.Plotting.Rendering;

/// <summary>The surface of one picture file.</summary>
internal abstract class Sheet : IDisposable
{
    public abstract SKCanvas Canvas { get; }

    public abstract void Save(Stream stream);

    public abstract void Dispose();

    /// <summary>Draws one line of text, which <see cref="TextStyle.Fit"/> has cleaned, on a baseline.</summary>
    public abstract void Text(string text, SKPoint anchor, TextStyle style, SKTextAlign align, bool upright = false);

    /// <summary>Paints one colour through a byte of coverage a pixel, onto an area in the pixels of the file.</summary>
    public abstract void Mask(byte[] coverage, SKRectI device, Color color);

    /// <summary>Paints ARGB pixels, not premultiplied, onto an area in the pixels of the file.</summary>
    public void Pixels(uint[] pixels, SKRectI device)
    {
        var info = new SKImageInfo(device.Width, device.Height, SKColorType.Bgra8888, SKAlphaType.Unpremul);
        using var image = SKImage.FromPixelCopy(info, MemoryMarshal.AsBytes(pixels.AsSpan()));
        Image(image, device, null);
    }

    public void Stroke(SKPath path, Pen pen)
    {
        float unit = Math.Max(pen.Width, 1.5f);
        using SKPathEffect? dashes = pen.Dash switch
        {
            Dash.Dashed => SKPathEffect.CreateDash([4 * unit, 3.5f * unit], 0),
            Dash.Dotted => SKPathEffect.CreateDash([0.2f * unit, 2.2f * unit], 0),
            Dash.DashDot => SKPathEffect.CreateDash([5 * unit, 2.5f * unit, 0.2f * unit, 2.5f * unit], 0),
            _ => null,
        };
        using var paint = new SKPaint
        {
            Color = pen.Color.ToSKColor(),
            IsAntialias = true,
            IsStroke = true,
            StrokeWidth = pen.Width,
            StrokeCap = SKStrokeCap.Round,
            StrokeJoin = SKStrokeJoin.Round,
            PathEffect = dashes,
        };
        Canvas.DrawPath(path, paint);
    }

    public void Line(SKPoint from, SKPoint to, Pen pen)
    {
        using var path = new SKPath();
        path.AddPoly([from, to], close: false);
        Stroke(path, pen);
    }

    public void Fill(SKPath path, Color color)
    {
        using var paint = new SKPaint { Color = color.ToSKColor(), IsAntialias = true };
        Canvas.DrawPath(path, paint);
    }

    public void Fill(SKRect area, Color color)
    {
        using var paint = new SKPaint { Color = color.ToSKColor() };
        Canvas.DrawRect(area, paint);
    }

    protected void Image(SKImage image, SKRectI device, SKPaint? paint)
    {
        Canvas.Save();
        Canvas.ResetMatrix();
        Canvas.DrawImage(image, device.Left, device.Top, paint);
        Canvas.Restore();
    }
}
