using PoseGraph.Geometry;
using PoseGraph.Plotting.Pages;
using PoseGraph.Plotting.Rendering;
using ScottPlot;
using ScottPlot.Plottables;

namespace PoseGraph.Plotting.Layers;

/// <summary>Filled polygons, parted by gaps.</summary>
internal sealed class AreaLayer(Point2[] corners, Color color, string? label) : Layer
{
    public override LegendKey? Key => label is null || corners.Length == 0 ? null : new(label, color);

    public override Box Bounds() => Box.Around(corners);

    /// <summary>A page shows the outlines.</summary>
    public override void AddTo(Scene scene)
    {
        List<Point2> outlines = [];
        foreach (System.Range polygon in corners.AsSpan().Split(Panel.Gap))
        {
            outlines.AddRange([.. corners[polygon], .. corners[polygon].Take(1), Panel.Gap]);
        }

        new LineLayer([.. outlines], color, label).AddTo(scene);
    }

    public override IPlottable[] Plottables(Viewport viewport)
    {
        List<IPlottable> polygons = [];
        List<Coordinates> outline = [];
        foreach (Point2 corner in corners.Append(Panel.Gap))
        {
            if (Box.CanShow(corner))
            {
                outline.Add(viewport.ToData(viewport.ToPixel(corner)));
            }
            else if (outline.Count > 0)
            {
                polygons.Add(new Polygon([.. outline]) { FillColor = color, LineWidth = 0 });
                outline.Clear();
            }
        }

        return [.. polygons];
    }
}
