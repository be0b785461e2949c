using PoseGraph.Geometry;
using PoseGraph.Plotting.Rendering;
using ScottPlot;
using ScottPlot.Plottables;
using SkiaSharp;

namespace PoseGraph.Plotting.Layers;

/// <summary>Text above and to the right of a point, or on whichever side keeps it in the panel.</summary>
internal sealed class NoteLayer(Point2 point, string text, Color color) : Layer
{
    public override Box Bounds() => Box.Around([point]);

    public override IPlottable[] Plottables(Viewport viewport)
    {
        (SKPoint at, SKRect area) = (viewport.ToPixel(point), viewport.Area);
        if (!Box.CanShow(point) || !SKRect.Inflate(area, 1, 1).Contains(at))
        {
            return [];
        }

        TextStyle style = TextStyle.Note with { Color = color };
        LabelStyle label = viewport.Lettering.Cut(new LabelStyle(), text, style, area.Width / 2);
        (bool right, bool above) = (at.X + 8 + style.Measure(label.Text) < area.Right, at.Y - 22 > area.Top);
        (label.OffsetX, label.OffsetY) = (right ? 7 : -7, above ? -3 : 3);
        label.Alignment = above
            ? right ? Alignment.LowerLeft : Alignment.LowerRight
            : right ? Alignment.UpperLeft : Alignment.UpperRight;
        return [new Text { Location = new Coordinates(point.X, point.Y), LabelStyle = label }];
    }
}
