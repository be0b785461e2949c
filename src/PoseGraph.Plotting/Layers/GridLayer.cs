using PoseGraph.Geometry;
using PoseGraph.Plotting.Pages;
using PoseGraph.Plotting.Rendering;
using ScottPlot;
using SkiaSharp;

namespace PoseGraph.Plotting.Layers;

/// <summary>
/// A finished occupancy grid: black where it is occupied, white where it is free, and grey elsewhere.
/// </summary>
/// <param name="scans">The scans that made it, which give its bounds and stand in for it on a page.</param>
/// <param name="isOccupied">Tells of any point, and gives null where nothing is known.</param>
internal sealed class GridLayer(OccupancyLayer scans, Func<Point2, bool?> isOccupied) : Layer
{
    private const uint Occupied = 0xFF000000, Free = 0xFFFFFFFF, Unknown = 0xFFD9DCE0;

    public override LegendKey? Key => scans.Key;

    public override bool IsFine => true;

    public override Box Bounds() => scans.Bounds();

    public override void AddTo(Scene scene) => scans.AddTo(scene);

    public override IPlottable[] Plottables(Viewport viewport)
    {
        SKRectI device = viewport.DeviceArea;
        var pixels = new uint[device.Width * device.Height];
        for (int pixel = 0; pixel < pixels.Length; pixel++)
        {
            (int row, int column) = Math.DivRem(pixel, device.Width);
            Coordinates at = viewport.ToData(
                new SKPoint((device.Left + column + 0.5f) / viewport.Zoom, (device.Top + row + 0.5f) / viewport.Zoom));
            pixels[pixel] = isOccupied(new Point2(at.X, at.Y)) switch { true => Occupied, false => Free, _ => Unknown };
        }

        return [viewport.Cover(pixels)];
    }
}
