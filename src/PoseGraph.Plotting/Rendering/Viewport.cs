using System.Runtime.InteropServices;
using PoseGraph.Geometry;
using PoseGraph.Plotting.Layers;
using ScottPlot;
using ScottPlot.Plottables;
using SkiaSharp;

namespace PoseGraph.Plotting.Rendering;

/// <summary>Maps the data of a panel to the picture.</summary>
/// <param name="view">What is shown.</param>
/// <param name="area">Where, in the pixels of the layout.</param>
/// <param name="zoom">Pixels of the file to one of the layout.</param>
/// <param name="lettering">Of the picture.</param>
internal sealed class Viewport(Box view, SKRect area, float zoom, Lettering lettering)
{
    /// <summary>More lines than this in a layer make an SVG file too slow to open.</summary>
    private const int MostVectorLines = 40_000;

    /// <summary>Stroking more lines than this, or a greater length in pixels, takes over some 10 ms.</summary>
    private const int MostLines = 6000, MostLength = 60_000;

    /// <summary>Lines up to a pixel wide are drawn this many times as fast.</summary>
    private const int HairlineEase = 10;

    private const double FarOff = 1e6;

    private readonly double scaleX = area.Width / view.Width;
    private readonly double scaleY = area.Height / view.Height;

    public SKRect Area => area;

    public float Zoom => zoom;

    /// <summary>The area in the pixels of the file.</summary>
    public SKRectI DeviceArea { get; } = SKRectI.Ceiling(
        new SKRect(area.Left * zoom, area.Top * zoom, area.Right * zoom, area.Bottom * zoom), outwards: true);

    public Lettering Lettering => lettering;

    /// <summary>Whether the lines had better become an image. An image has no dashes.</summary>
    public bool IsTooDense(List<Stroke> strokes, Pen pen)
    {
        if (lettering.IsVector || pen.Dash != Dash.Solid)
        {
            return strokes.Count > MostVectorLines;
        }

        int ease = pen.Width * zoom <= 1 ? HairlineEase : 1;
        return strokes.Count > ease * MostLines
            || strokes.Sum(stroke => (stroke.To - stroke.From).Length) > ease * MostLength;
    }

    /// <summary>An image with a pixel for each of <see cref="DeviceArea"/>, laid over it.</summary>
    public ImageRect Cover(Image image) => new()
    {
        Image = image,
        AntiAlias = false,
        Rect = new CoordinateRect(
            ToData(new(DeviceArea.Left / zoom, DeviceArea.Bottom / zoom)),
            ToData(new(DeviceArea.Right / zoom, DeviceArea.Top / zoom))),
    };

    /// <summary>The same from ARGB values that are not premultiplied.</summary>
    public ImageRect Cover(uint[] pixels)
    {
        using var bitmap =
            new SKBitmap(DeviceArea.Width, DeviceArea.Height, SKColorType.Bgra8888, SKAlphaType.Unpremul);
        MemoryMarshal.AsBytes(pixels.AsSpan()).CopyTo(bitmap.GetPixelSpan());
        bitmap.SetImmutable();
        return Cover(new Image(bitmap));
    }

    public Coordinates ToData(SKPoint pixel) =>
        new(view.Left + (pixel.X - area.Left) / scaleX, view.Bottom + (area.Bottom - pixel.Y) / scaleY);

    /// <summary>Subtracts in double precision first, so that UTM coordinates lose nothing.</summary>
    public SKPoint ToPixel(Point2 point) => new(
        (float)double.ClampNative(area.Left + (point.X - view.Left) * scaleX, -FarOff, FarOff),
        (float)double.ClampNative(area.Bottom - (point.Y - view.Bottom) * scaleY, -FarOff, FarOff));

    /// <summary>In device pixels from the top left corner of <see cref="DeviceArea"/>.</summary>
    public Point2 ToDevice(Point2 point) => new(
        (area.Left + (point.X - view.Left) * scaleX) * zoom - DeviceArea.Left,
        (area.Bottom - (point.Y - view.Bottom) * scaleY) * zoom - DeviceArea.Top);
}
