using PoseGraph.Geometry;
using PoseGraph.Plotting.Rendering;
using ScottPlot;
using SkiaSharp;

namespace PoseGraph.Plotting.Layers;

/// <summary>Filled polygons, parted by gaps.</summary>
internal sealed class AreaLayer(Point2[] corners, Color color, string? label) : Layer
{
    public override LegendKey? Key => label is null || corners.Length == 0 ? null : new(label, color);

    public override Box Bounds() => Box.Around(corners);

    public override Action<Sheet> Prepare(Viewport viewport) => sheet =>
    {
        using var path = new SKPath();
        bool joined = false;
        foreach (Point2 corner in corners)
        {
            bool shows = Box.CanShow(corner);
            if (shows)
            {
                (joined ? (Action<SKPoint>)path.LineTo : path.MoveTo)(viewport.ToPixel(corner));
            }

            joined = shows;
        }

        sheet.Fill(path, color);
    };
}
