using PoseGraph.Geometry;
using PoseGraph.Plotting.Rendering;
using ScottPlot;
using SkiaSharp;

namespace PoseGraph.Plotting.Layers;

/// <summary>Text above and to the right of a point, or on whichever side keeps it in the panel.</summary>
internal sealed class NoteLayer(Point2 point, string text, Color color) : Layer
{
    public override Box Bounds() => Box.Around([point]);

    public override Action<Sheet> Prepare(Viewport viewport) => sheet =>
    {
        (SKPoint at, SKRect area) = (viewport.ToPixel(point), viewport.Area);
        if (Box.CanShow(point) && SKRect.Inflate(area, 1, 1).Contains(at))
        {
            TextStyle style = TextStyle.Note with { Color = color };
            string shown = style.Fit(text, area.Width / 2);
            bool fitsRight = at.X + 8 + style.Measure(shown) < area.Right;
            var anchor = new SKPoint(at.X + (fitsRight ? 7 : -7), at.Y + (at.Y - 22 > area.Top ? -7 : 18));
            sheet.Text(shown, anchor, style, fitsRight ? SKTextAlign.Left : SKTextAlign.Right);
        }
    };
}
