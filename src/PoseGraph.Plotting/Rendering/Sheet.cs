using System.Runtime.InteropServices;
using ScottPlot;
using SkiaSharp;

namespace PoseGraph.Plotting.Rendering;

/// <summary>The surface of one picture file. Places are in layout pixels, except for those called device ones.</summary>
internal abstract class Sheet : IDisposable
{
    /// <summary>For ScottPlot to draw axes on.</summary>
    public abstract SKCanvas Canvas { get; }

    /// <summary>Draws one line of text, which <see cref="TextStyle.Fit"/> has cleaned, on a baseline.</summary>
    public abstract void Text(string text, SKPoint anchor, TextStyle style, SKTextAlign align, bool upright = false);

    /// <summary>With round ends and joins. The path holds straight lines and upright ovals only.</summary>
    public abstract void Stroke(SKPath path, Pen pen);

    public abstract void Fill(SKPath path, Color color);

    /// <summary>Paints one colour through a byte of coverage for each device pixel.</summary>
    public abstract void Mask(byte[] coverage, SKRectI device, Color color);

    public abstract void Image(SKImage image, SKRectI device);

    /// <summary>Lets <paramref name="draw"/> mark only the given area.</summary>
    public abstract void Clipped(SKRect area, Action<Sheet> draw);

    public abstract void Save(Stream stream);

    public abstract void Dispose();

    /// <summary>Paints an ARGB value, not premultiplied, on each device pixel.</summary>
    public void Pixels(uint[] pixels, SKRectI device)
    {
        var info = new SKImageInfo(device.Width, device.Height, SKColorType.Bgra8888, SKAlphaType.Unpremul);
        using var image = SKImage.FromPixelCopy(info, MemoryMarshal.AsBytes(pixels.AsSpan()));
        Image(image, device);
    }

    public void Line(SKPoint from, SKPoint to, Pen pen)
    {
        using var path = new SKPath();
        path.AddPoly([from, to], close: false);
        Stroke(path, pen);
    }

    public void Fill(SKRect area, Color color)
    {
        using var path = new SKPath();
        path.AddRect(area);
        Fill(path, color);
    }

    /// <summary>Lengths of ink and space in turn; none for a solid line.</summary>
    protected static float[] DashesOf(Pen pen)
    {
        float[] pattern = pen.Dash switch
        {
            Dash.Dashed => [4, 3.5f],
            Dash.Dotted => [0.2f, 2.2f],
            Dash.DashDot => [5, 2.5f, 0.2f, 2.5f],
            _ => [],
        };
        return Array.ConvertAll(pattern, length => length * Math.Max(pen.Width, 1.5f));
    }
}
