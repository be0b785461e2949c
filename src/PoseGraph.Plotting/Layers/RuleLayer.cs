using PoseGraph.Geometry;
using PoseGraph.Plotting.Rendering;
using ScottPlot;
using ScottPlot.Plottables;

namespace PoseGraph.Plotting.Layers;

/// <summary>A level line right across a panel, at one value.</summary>
internal sealed class RuleLayer(double position, Pen pen, string? label) : Layer
{
    public override LegendKey? Key => label is null || !Shows ? null : new(label, pen.Color) { Pen = pen };

    private bool Shows => Box.CanShow(new Point2(position, position));

    public override Box Bounds() => Shows ? Box.Empty with { Bottom = position, Top = position } : Box.Empty;

    public override IPlottable[] Plottables(Viewport viewport) =>
        Shows ? [new HorizontalLine { Y = position, LineStyle = Styles.Of(pen) }] : [];
}
