using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using PoseGraph.Plotting.Rendering;
using ScottPlot;
using SkiaSharp;

namespace PoseGraph.Plotting.Layers;

/// <summary>
/// Turns a great many lines into an image, at a cost in proportion to their length; ScottPlot's exact stroking takes
/// seconds on them. Each pixel keeps its highest coverage, so crossings and joins are no darker than the rest.
/// </summary>
internal sealed class LineRaster
{
    /// <summary>Once lines would cover the panel this many times over, long ones are sampled evenly.</summary>
    private const double MostCoats = 6;

    private const float LongLine = 24;

    /// <summary>2³² over the golden ratio. A sample of every n-th line could fall in step with a path's laps.</summary>
    private const uint GoldenStep = 0x9E3779B9;

    /// <summary>Pixels measured at once.</summary>
    private const int Lanes = 4;

    private readonly Viewport viewport;
    private readonly Color color;
    private readonly SKRectI device;
    private readonly float reach;
    private readonly byte[] coverage;
    private readonly byte[]? shades;

    public LineRaster(Viewport viewport, Pen pen, bool shaded)
    {
        (this.viewport, color, device) = (viewport, pen.Color, viewport.DeviceArea);
        reach = pen.Width * viewport.Zoom / 2 + 0.5f;
        coverage = new byte[device.Width * device.Height];
        shades = shaded ? new byte[coverage.Length] : null;
    }

    public IPlottable Draw(List<Stroke> strokes)
    {
        double ink = 0;
        foreach (ref readonly Stroke stroke in CollectionsMarshal.AsSpan(strokes))
        {
            float length = (stroke.To - stroke.From).Length;
            ink += length > LongLine ? Math.Min(length, viewport.Area.Width) : 0;
        }

        double share = Math.Min(1, MostCoats * viewport.Area.Width * viewport.Area.Height / (ink * 2 * reach + 1));
        uint phase = 0;
        foreach (ref readonly Stroke stroke in CollectionsMarshal.AsSpan(strokes))
        {
            bool isShort = (stroke.To - stroke.From).LengthSquared <= LongLine * LongLine;
            if (isShort || (phase += GoldenStep) <= share * uint.MaxValue)
            {
                Draw(ToDevice(stroke.From), ToDevice(stroke.To), stroke.Shade);
            }
        }

        return viewport.Cover(Pixels());
    }

    private uint[] Pixels()
    {
        uint[] colors = shades is null
            ? [color.ARGB & 0xFFFFFF]
            : [.. Enumerable.Range(0, Stroke.Shades).Select(shade => Stroke.ColorOf(shade).ARGB & 0xFFFFFF)];
        var pixels = new uint[coverage.Length];
        uint opacity = color.A;
        for (int index = 0; index < pixels.Length; index++)
        {
            if (coverage[index] > 0)
            {
                pixels[index] = coverage[index] * opacity / 255 << 24 | colors[shades?[index] ?? 0];
            }
        }

        return pixels;
    }

    /// <summary>Pixel centres fall on whole numbers.</summary>
    private SKPoint ToDevice(SKPoint point) =>
        new(point.X * viewport.Zoom - device.Left - 0.5f, point.Y * viewport.Zoom - device.Top - 0.5f);

    private void Draw(SKPoint from, SKPoint to, byte shade)
    {
        if (Math.Abs(to.X - from.X) >= Math.Abs(to.Y - from.Y))
        {
            Sweep(from, to, (device.Width, 1), (device.Height, device.Width), shade);
        }
        else
        {
            Sweep(new(from.Y, from.X), new(to.Y, to.X), (device.Height, device.Width), (device.Width, 1), shade);
        }
    }

    /// <summary>Steps along X, the longer direction, and covers pixels by their distance from the line.</summary>
    private void Sweep(SKPoint from, SKPoint to, (int Count, int Step) along, (int Count, int Step) across, byte shade)
    {
        Span<int> covers = stackalloc int[Lanes];
        (float dx, float dy) = (to.X - from.X, to.Y - from.Y);
        float slope = dx == 0 ? 0 : dy / dx;
        float inverseSquare = 1 / Math.Max(dx * dx + dy * dy, 1e-12f);
        float half = reach * MathF.Sqrt(1 + slope * slope);
        int first = Math.Max(0, (int)MathF.Ceiling(float.MinNative(from.X, to.X) - reach));
        int last = Math.Min(along.Count - 1, (int)MathF.Floor(float.MaxNative(from.X, to.X) + reach));
        for (int column = first; column <= last; column++)
        {
            float x = column - from.X;
            float centre = from.Y + slope * x;
            int top = Math.Min(across.Count - 1, (int)MathF.Floor(centre + half));
            for (int row = Math.Max(0, (int)MathF.Ceiling(centre - half)); row <= top; row += Lanes)
            {
                Vector128<float> y = Vector128.Create(row - from.Y) + Vector128<float>.Indices;
                Vector128<float> part = Vector128.ClampNative(
                    (Vector128.Create(x * dx) + y * dy) * inverseSquare, Vector128<float>.Zero, Vector128<float>.One);
                Vector128<float> offX = Vector128.Create(x) - part * dx, offY = y - part * dy;
                Vector128<float> inside = Vector128.Create(reach) - Vector128.Sqrt(offX * offX + offY * offY);
                Vector128.ConvertToInt32Native(Vector128.MinNative(inside, Vector128<float>.One) * 255).CopyTo(covers);
                int index = column * along.Step + row * across.Step;
                foreach (int cover in covers[..Math.Min(Lanes, top - row + 1)])
                {
                    if (shades is not null && cover >= coverage[index])
                    {
                        shades[index] = shade;
                    }

                    // The larger of the two, without a branch that no processor could predict.
                    int gain = cover - coverage[index];
                    coverage[index] += (byte)(gain & ~(gain >> 31));
                    index += across.Step;
                }
            }
        }
    }
}
