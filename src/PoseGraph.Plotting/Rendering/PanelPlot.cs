using ScottPlot;
using ScottPlot.Panels;
using ScottPlot.Plottables;
using ScottPlot.Rendering.RenderActions;
using ScottPlot.TickGenerators;
using SkiaSharp;

namespace PoseGraph.Plotting.Rendering;

/// <summary>One panel as a ScottPlot plot, with its axes, titles and colour bar.</summary>
internal static class PanelPlot
{
    /// <param name="canvas">Of the whole figure.</param>
    /// <param name="layout">Where the panel goes.</param>
    /// <param name="contents">From the bottom up.</param>
    /// <param name="figure">The layout that the panel is part of.</param>
    public static void Paint(SKCanvas canvas, PanelLayout layout, IPlottable[] contents, FigureLayout figure)
    {
        (SKRect cell, SKRect area, Box view) = (layout.Cell, layout.Area, layout.View);
        using Plot plot = Create();
        plot.Layout.Fixed(new PixelPadding(
            area.Left - cell.Left, cell.Right - area.Right, cell.Bottom - area.Bottom, area.Top - cell.Top));
        plot.Axes.SetLimits(view.Left, view.Right, view.Bottom, view.Top);
        plot.Grid.MajorLineColor = new Color(0xE8, 0xE8, 0xE8);
        plot.Axes.Color(TextStyle.Tick.Color);
        plot.Axes.FrameColor(layout.Panel.IsHighlighted ? Palette.Green : Palette.Grey);
        Label(plot, layout, figure.HasSubtitles);
        IAxis[] axes = layout.Panel.Scale is { } scale
            ? [.. plot.Axes.GetAxes(), AddColorBar(plot, layout, scale).Axis]
            : [.. plot.Axes.GetAxes()];

        // Rules are not smoothed, so any width but a whole number of pixels would make some vanish or double.
        float rule = Math.Max(1, MathF.Floor(figure.Zoom)) / figure.Zoom;
        plot.Grid.MajorLineWidth = rule;
        foreach (IAxis axis in axes)
        {
            axis.FrameLineStyle.Width = layout.Panel.IsHighlighted ? 4 * rule : rule;
            axis.MajorTickStyle.Width = axis.MinorTickStyle.Width = rule;
        }

        foreach (IPlottable plottable in contents)
        {
            plot.Add.Plottable(plottable);
            plot.Add.Plottable(new Styles.Undashed());
        }

        using var saved = new SKAutoCanvasRestore(canvas);
        plot.Render(canvas, new PixelRect(cell.Left, cell.Right, cell.Bottom, cell.Top));
        foreach (ImageRect image in contents.OfType<ImageRect>())
        {
            image.Image?.Dispose();
        }
    }

    /// <summary>The names along the bottom of a chart. They may be a user's, so each is a label of its own.</summary>
    public static void PaintCategories(SKCanvas canvas, Paint paint, PanelLayout layout)
    {
        IReadOnlyList<string> names = layout.Panel.X.Categories ?? [];
        float each = (float)(layout.Area.Width / layout.View.Width);
        int every = (int)Math.Ceiling((names.Any(name => name.Length > 1) ? 48 : 20) / each);
        for (int index = 0; index < names.Count; index += every)
        {
            var place = new Pixel(layout.Area.Left + (index - layout.View.Left) * each, layout.Area.Bottom + 6);
            var label = new LabelStyle { Alignment = Alignment.UpperCenter };
            layout.Lettering.Cut(label, names[index], TextStyle.Tick, each * every - 8).Render(canvas, place, paint);
        }
    }

    /// <summary>A plot that shares its canvas, and draws once: left alone, a new plot draws itself twice.</summary>
    private static Plot Create()
    {
        var plot = new Plot();
        plot.RenderManager.ClearCanvasBeforeEachRender = false;
        plot.RenderManager.Remove<RenderFigureBackground>();
        plot.RenderManager.Remove<RenderDataBackground>();
        plot.RenderManager.RenderStarting += (_, pack) => TextStyle.Unhinted(pack.Paint);
        plot.RenderManager.RenderFinished += (_, _) => plot.RenderManager.EnableRendering = false;
        return plot;
    }

    private static void Label(Plot plot, PanelLayout layout, bool roomForSubtitle)
    {
        (Panel panel, SKRect area, Lettering lettering) = (layout.Panel, layout.Area, layout.Lettering);
        float width = 2 * Math.Min(layout.Cell.Right - area.MidX, area.MidX - layout.Cell.Left);
        SetTicks(plot.Axes.Bottom, layout.XTicks, FigureLayout.BelowAxis - 6);
        SetTicks(plot.Axes.Left, layout.YTicks, Math.Max(layout.YTicksWidth, 16) + 44);
        SetTicks(plot.Axes.Top, [], 5);
        SetTicks(plot.Axes.Right, [], 14);
        lettering.Write(plot.Axes.Bottom.Label, lettering.Language.Term(panel.X.Label), TextStyle.Label, width);
        lettering.Write(
            plot.Axes.Left.Label, lettering.Language.Term(panel.Y.Label), TextStyle.Label, area.Height + 40);

        var subtitle = new TitlePanel();
        lettering.Write(subtitle.Label, panel.Subtitle, TextStyle.PanelSubtitle, width);
        subtitle.MinimumSize = subtitle.MaximumSize = roomForSubtitle ? FigureLayout.SubtitleHeight : 0;
        plot.Axes.AddPanel(subtitle);
        lettering.Write(plot.Axes.Title.Label, panel.Title, TextStyle.PanelTitle, width);
        plot.Axes.Title.MinimumSize = plot.Axes.Title.MaximumSize = 28;
    }

    private static ColorBar AddColorBar(Plot plot, PanelLayout layout, ColorScale scale)
    {
        var source =
            new Ramp(scale.Min, scale.Max > scale.Min ? scale.Max : scale.Min + Math.Max(1, Math.Abs(scale.Min)));
        ColorBar bar = plot.Add.ColorBar(source);
        bar.Width = 16;
        bar.MinimumSize = bar.MaximumSize = FigureLayout.ColorBarWidth;
        Tick[] ticks = new AxisTicks(layout.Area.Height, horizontal: false).Linear(source.Min, source.Max);
        SetTicks(bar.Axis, AxisTicks.In(layout.Lettering.Language, ticks), 0);
        layout.Lettering.Write(bar.LabelStyle, scale.Label, TextStyle.Label, layout.Area.Height + 40);
        return bar;
    }

    private static void SetTicks(IAxis axis, Tick[] ticks, float size)
    {
        axis.TickGenerator = new NumericManual(ticks);
        axis.MinimumSize = axis.MaximumSize = size;
        TextStyle.Tick.Apply(axis.TickLabelStyle);
    }

    private sealed record Ramp(double Min, double Max) : IHasColorAxis, IColormap
    {
        public IColormap Colormap => this;

        public string Name => nameof(Ramp);

        public ScottPlot.Range GetRange() => new(Min, Max);

        public Color GetColor(double position) => Palette.Ramp(position);
    }
}
