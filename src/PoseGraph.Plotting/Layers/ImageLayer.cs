using PoseGraph.Geometry;
using PoseGraph.Plotting.Rendering;
using SkiaSharp;

namespace PoseGraph.Plotting.Layers;

/// <summary>An image, made paler so that paths stand out from it.</summary>
/// <param name="image">Decoded.</param>
/// <param name="corner">Where its top left corner lies.</param>
/// <param name="right">The step from one pixel to the next in a row.</param>
/// <param name="down">The step from one row to the next.</param>
internal sealed class ImageLayer(SKImage image, Point2 corner, Point2 right, Point2 down) : Layer
{
    private const byte Opacity = 160;

    public override double? MostMargin => 0.25;

    public override Box Bounds() =>
        Box.Around([corner, At(image.Width, 0), At(0, image.Height), At(image.Width, image.Height)]);

    /// <summary>Where a pixel lies.</summary>
    public Point2 At(double column, double row) => corner + column * right + row * down;

    public override Action<Sheet> Prepare(Viewport viewport) => sheet =>
    {
        SKRectI device = viewport.DeviceArea;
        Point2 origin = viewport.ToDevice(corner);
        (Point2 across, Point2 below) = (viewport.ToDevice(At(1, 0)) - origin, viewport.ToDevice(At(0, 1)) - origin);
        using var surface = SKSurface.Create(new SKImageInfo(device.Width, device.Height));
        surface.Canvas.SetMatrix(new SKMatrix(
            (float)across.X, (float)below.X, (float)origin.X, (float)across.Y, (float)below.Y, (float)origin.Y, 0, 0, 1));
        using var paint = new SKPaint { Color = SKColors.Black.WithAlpha(Opacity), IsAntialias = true };
        surface.Canvas.DrawImage(image, 0, 0, new SKSamplingOptions(SKFilterMode.Linear, SKMipmapMode.Linear), paint);
        using SKImage placed = surface.Snapshot();
        sheet.Image(placed, device);
    };
}
