using PoseGraph.Geometry;
using PoseGraph.Plotting.Rendering;
using SkiaSharp;

namespace PoseGraph.Plotting.Layers;

/// <summary>A line right across a panel, at one value.</summary>
internal sealed class RuleLayer(double position, bool isVertical, Pen pen, string? label) : Layer
{
    public override LegendKey? Key => label is null || !Shows ? null : new(label, pen.Color) { Pen = pen };

    private bool Shows => Box.CanShow(new Point2(position, position));

    public override Box Bounds() => !Shows ? Box.Empty
        : isVertical ? Box.Empty with { Left = position, Right = position }
        : Box.Empty with { Bottom = position, Top = position };

    public override Action<Sheet> Prepare(Viewport viewport) => sheet =>
    {
        (SKPoint at, SKRect area) = (viewport.ToPixel(new Point2(position, position)), viewport.Area);
        if (Shows)
        {
            sheet.Line(
                isVertical ? new(at.X, area.Top) : new(area.Left, at.Y),
                isVertical ? new(at.X, area.Bottom) : new(area.Right, at.Y),
                pen);
        }
    };
}
