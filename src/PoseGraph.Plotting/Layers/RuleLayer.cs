using PoseGraph.Geometry;
using PoseGraph.Plotting.Rendering;
using ScottPlot;
using ScottPlot.Plottables;

namespace PoseGraph.Plotting.Layers;

/// <summary>A line right across a panel, at one value.</summary>
internal sealed class RuleLayer(double position, bool isVertical, Pen pen, string? label) : Layer
{
    public override LegendKey? Key => label is null || !Shows ? null : new(label, pen.Color) { Pen = pen };

    private bool Shows => Box.CanShow(new Point2(position, position));

    public override Box Bounds() => !Shows ? Box.Empty
        : isVertical ? Box.Empty with { Left = position, Right = position }
        : Box.Empty with { Bottom = position, Top = position };

    public override IPlottable[] Plottables(Viewport viewport) => !Shows ? []
        : isVertical ? [new VerticalLine { X = position, LineStyle = Styles.Of(pen) }]
        : [new HorizontalLine { Y = position, LineStyle = Styles.Of(pen) }];
}
