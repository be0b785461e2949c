using PoseGraph.Geometry;
using SkiaSharp;

namespace PoseGraph.Plotting.Rendering;

/// <summary>Maps the data of a panel to the sheet.</summary>
/// <param name="view">What is shown.</param>
/// <param name="area">Where, in the pixels of the layout.</param>
/// <param name="zoom">Pixels of the file to one of the layout.</param>
/// <param name="isVector">Whether the sheet keeps shapes as shapes.</param>
internal sealed class Viewport(Box view, SKRect area, float zoom, bool isVector)
{
    /// <summary>More shapes than this in a layer make an SVG file too slow to open, so they become an image.</summary>
    public const int MostVectorShapes = 40_000;

    private const double FarOff = 1e6;

    private readonly double scaleX = area.Width / view.Width;
    private readonly double scaleY = area.Height / view.Height;

    public SKRect Area => area;

    public float Zoom => zoom;

    /// <summary>The area in the pixels of the file.</summary>
    public SKRectI DeviceArea { get; } = SKRectI.Ceiling(
        new SKRect(area.Left * zoom, area.Top * zoom, area.Right * zoom, area.Bottom * zoom), outwards: true);

    /// <summary>Above this many lines a layer is drawn straight into pixels.</summary>
    public int MostShapes => isVector ? MostVectorShapes : 200;

    /// <summary>Subtracts in double precision first, so that UTM coordinates lose nothing.</summary>
    public SKPoint ToPixel(Point2 point) => new(
        (float)double.ClampNative(area.Left + (point.X - view.Left) * scaleX, -FarOff, FarOff),
        (float)double.ClampNative(area.Bottom - (point.Y - view.Bottom) * scaleY, -FarOff, FarOff));

    /// <summary>In device pixels from the top left corner of <see cref="DeviceArea"/>.</summary>
    public Point2 ToDevice(Point2 point) => new(
        (area.Left + (point.X - view.Left) * scaleX) * zoom - DeviceArea.Left,
        (area.Bottom - (point.Y - view.Bottom) * scaleY) * zoom - DeviceArea.Top);
}
