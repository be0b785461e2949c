using PoseGraph.Geometry;
using PoseGraph.Plotting.Pages;
using PoseGraph.Plotting.Rendering;
using ScottPlot;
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

    /// <summary>In pixels. A phone's browser may refuse a larger image.</summary>
    private const double MostPageSide = 4096;

    public override double? MostMargin => 0.25;

    public override Box Bounds() =>
        Box.Around([corner, At(image.Width, 0), At(0, image.Height), At(image.Width, image.Height)]);

    /// <summary>Where a pixel lies.</summary>
    public Point2 At(double column, double row) => corner + column * right + row * down;

    public override void AddTo(Scene scene)
    {
        double shrink = Math.Max(1, Math.Max(image.Width, image.Height) / MostPageSide);
        var size = new SKImageInfo((int)Math.Ceiling(image.Width / shrink), (int)Math.Ceiling(image.Height / shrink));
        using var surface = SKSurface.Create(size);
        surface.Canvas.DrawImage(image, size.Rect, new SKSamplingOptions(SKFilterMode.Linear, SKMipmapMode.Linear));
        using SKImage shrunk = surface.Snapshot();
        using SKData png = shrunk.Encode(SKEncodedImageFormat.Png, 100);
        (double across, double below) = ((double)image.Width / size.Width, (double)image.Height / size.Height);
        scene.Underlays.Add(new Underlay("image/png", png.ToArray(), corner, across * right, below * down));
    }

    /// <summary>ScottPlot's images are upright, so this one is turned and cut to the view first.</summary>
    public override IPlottable[] Plottables(Viewport viewport)
    {
        SKRectI device = viewport.DeviceArea;
        Point2 origin = viewport.ToDevice(corner);
        Point2 across = 1.0 / image.Width * (viewport.ToDevice(At(image.Width, 0)) - origin);
        Point2 below = 1.0 / image.Height * (viewport.ToDevice(At(0, image.Height)) - origin);
        using var surface = SKSurface.Create(new SKImageInfo(device.Width, device.Height));
        surface.Canvas.SetMatrix(SKMatrix.Identity with
        {
            ScaleX = (float)across.X,
            SkewY = (float)across.Y,
            SkewX = (float)below.X,
            ScaleY = (float)below.Y,
            TransX = (float)origin.X,
            TransY = (float)origin.Y,
        });
        using var paint = new SKPaint { Color = SKColors.Black.WithAlpha(Opacity), IsAntialias = true };
        surface.Canvas.DrawImage(image, 0, 0, new SKSamplingOptions(SKFilterMode.Linear, SKMipmapMode.Linear), paint);
        return [viewport.Cover(new Image(surface))];
    }
}
