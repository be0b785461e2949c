using PoseGraph.Plotting.Layers;
using ScottPlot;
using ScottPlot.TickGenerators;
using SkiaSharp;

namespace PoseGraph.Plotting.Rendering;

/// <summary>Draws a laid-out figure. Each panel is a ScottPlot plot, whose plottables are the panel's layers.</summary>
internal static class FigurePainter
{
    private const int PointsWorthThreads = 20_000;

    public static void Paint(Figure figure, FigureLayout layout, Sheet sheet)
    {
        float width = layout.Width - 2 * FigureLayout.Edge;
        Centred(sheet, figure.Title, TextStyle.Title, new(layout.Width / 2, 38), width);
        Centred(sheet, figure.Subtitle, TextStyle.Subtitle, new(layout.Width / 2, figure.Title.Length > 0 ? 67 : 28), width);

        Action<Sheet>[][] drawings = Prepare(layout, sheet is SvgSheet);
        for (int index = 0; index < drawings.Length; index++)
        {
            PanelLayout panel = layout.Panels[index];
            PaintPlot(sheet, panel, drawings[index]);
            PaintLabels(sheet, panel);
            layout.PanelLegends[index].Paint(sheet, panel.Cell.MidX, panel.Area.Bottom + FigureLayout.BelowAxis - 4);
        }

        layout.Legend.Paint(sheet, layout.Width / 2, layout.Height - layout.Legend.Height - FigureLayout.Edge + 2);
    }

    private static Action<Sheet>[][] Prepare(FigureLayout layout, bool isVector)
    {
        Action<Sheet>[][] drawings = [.. layout.Panels.Select(panel => new Action<Sheet>[panel.Panel.Layers.Count])];
        (int Panel, int Place, Layer Layer)[] work =
        [
            .. layout.Panels.SelectMany((panel, index) => panel.Panel.Layers.Select((layer, place) => (index, place, layer))),
        ];
        bool heavy = work.Sum(item => (long)item.Layer.Size) > PointsWorthThreads;
        Parallel.ForEach(work, new ParallelOptions { MaxDegreeOfParallelism = heavy ? -1 : 1 }, item =>
        {
            PanelLayout panel = layout.Panels[item.Panel];
            drawings[item.Panel][item.Place] = item.Layer.Prepare(new Viewport(panel.View, panel.Area, layout.Zoom, isVector));
        });
        return drawings;
    }

    private static void PaintPlot(Sheet sheet, PanelLayout panel, Action<Sheet>[] drawings)
    {
        (SKRect cell, SKRect area, Box view) = (panel.Cell, panel.Area, panel.View);
        using var plot = new Plot();
        plot.RenderManager.ClearCanvasBeforeEachRender = false;
        plot.RenderManager.Remove<ScottPlot.Rendering.RenderActions.RenderFigureBackground>();
        plot.RenderManager.Remove<ScottPlot.Rendering.RenderActions.RenderDataBackground>();
        plot.Layout.Fixed(
            new PixelPadding(area.Left - cell.Left, cell.Right - area.Right, cell.Bottom - area.Bottom, area.Top - cell.Top));
        plot.Axes.SetLimits(view.Left, view.Right, view.Bottom, view.Top);
        plot.Grid.MajorLineColor = new Color(0xE8, 0xE8, 0xE8);
        plot.Axes.Color(TextStyle.Tick.Color);
        plot.Axes.FrameColor(panel.Panel.IsHighlighted ? Palette.Green : Palette.Grey);
        plot.Axes.FrameWidth(panel.Panel.IsHighlighted ? 4 : 1);
        SetTicks(plot.Axes.Bottom, panel.XTicks);
        SetTicks(plot.Axes.Left, panel.YTicks);
        SetTicks(plot.Axes.Top, []);
        SetTicks(plot.Axes.Right, []);
        foreach (Action<Sheet> drawing in drawings)
        {
            plot.Add.Plottable(new Plottable(() => sheet.Clipped(area, drawing)));
        }

        sheet.Canvas.Save();
        plot.Render(sheet.Canvas, new PixelRect(cell.Left, cell.Right, cell.Bottom, cell.Top));
        sheet.Canvas.Restore();
    }

    private static void SetTicks(IAxis axis, Tick[] ticks)
    {
        axis.TickGenerator = new NumericManual(ticks);
        axis.TickLabelStyle.FontName = Graphics.FontName;
        axis.TickLabelStyle.FontSize = TextStyle.Tick.Size;
    }

    private static void PaintLabels(Sheet sheet, PanelLayout layout)
    {
        (Panel panel, SKRect area) = (layout.Panel, layout.Area);
        float width = 2 * (layout.Cell.Right - area.MidX);
        Centred(sheet, panel.Title, TextStyle.PanelTitle, new(area.MidX, layout.Cell.Top + 29), width);
        Centred(sheet, panel.Subtitle, TextStyle.PanelSubtitle, new(area.MidX, area.Top - 10), width);
        Centred(sheet, panel.X.Label, TextStyle.Label, new(area.MidX, area.Bottom + 47), width);
        var left = new SKPoint(Math.Min(layout.Cell.Left + 26, area.Left - layout.YTicksWidth - 16), area.MidY);
        Centred(sheet, panel.Y.Label, TextStyle.Label, left, area.Height + 40, upright: true);
    }

    private static void Centred(Sheet sheet, string text, TextStyle style, SKPoint anchor, float width, bool upright = false)
    {
        if (text.Length > 0)
        {
            style = style.ShrunkFor(text, width);
            sheet.Text(style.Fit(text, width), anchor, style, SKTextAlign.Center, upright);
        }
    }

    /// <summary>ScottPlot calls it between the grid and the frame.</summary>
    private sealed class Plottable(Action draw) : IPlottable
    {
        public bool IsVisible { get; set; } = true;

        public IAxes Axes { get; set; } = new Axes();

        public IEnumerable<LegendItem> LegendItems => [];

        public AxisLimits GetAxisLimits() => AxisLimits.NoLimits;

        public void Render(RenderPack rp) => draw();
    }
}
