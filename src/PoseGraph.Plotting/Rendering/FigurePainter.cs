using PoseGraph.Plotting.Layers;
using ScottPlot;
using SkiaSharp;

namespace PoseGraph.Plotting.Rendering;

/// <summary>Draws a laid-out figure: its heading, a ScottPlot plot for each panel, and the legends.</summary>
internal static class FigurePainter
{
    private const int PointsWorthThreads = 20_000;

    public static void Paint(FigureLayout layout, SKCanvas canvas)
    {
        using Paint paint = TextStyle.CreatePaint();
        float width = layout.Width - 2 * FigureLayout.Edge;
        Heading(layout.Figure.Title, TextStyle.Title, 45);
        Heading(layout.Figure.Subtitle, TextStyle.Subtitle, layout.Figure.Title.Length > 0 ? 72 : 33);
        foreach ((int line, string note) in layout.Figure.Notes.Index())
        {
            Heading(note, TextStyle.Caveat, layout.NotesTop + FigureLayout.NoteHeight * (line + 1) - 4);
        }

        IPlottable[][] contents = Contents(layout);
        for (int index = 0; index < contents.Length; index++)
        {
            PanelLayout panel = layout.Panels[index];
            PanelPlot.Paint(canvas, panel, contents[index], layout);
            PanelPlot.PaintCategories(canvas, paint, panel);
            float top = panel.Area.Bottom + FigureLayout.BelowAxis - 4;
            layout.PanelLegends[index].Paint(canvas, paint, panel.Cell.MidX, top);
        }

        float legendTop = layout.Height - layout.Legend.Height - FigureLayout.Edge + 2;
        layout.Legend.Paint(canvas, paint, layout.Width / 2, legendTop);
        layout.Lettering.PaintMixed(canvas);

        void Heading(string text, TextStyle style, float bottom) => layout.Lettering
            .Write(new LabelStyle { Alignment = Alignment.LowerCenter }, text, style, width)
            .Render(canvas, new Pixel(layout.Width / 2, bottom), paint);
    }

    /// <summary>The plottables of each panel. Large layers are readied side by side.</summary>
    private static IPlottable[][] Contents(FigureLayout layout)
    {
        (int Panel, Layer Layer)[] work =
            [.. layout.Panels.SelectMany((panel, index) => panel.Panel.Layers.Select(layer => (index, layer)))];
        var made = new IPlottable[work.Length][];
        bool heavy = work.Sum(item => (long)item.Layer.Size) > PointsWorthThreads;
        Parallel.For(0, work.Length, new ParallelOptions { MaxDegreeOfParallelism = heavy ? -1 : 1 }, index =>
        {
            PanelLayout panel = layout.Panels[work[index].Panel];
            var viewport = new Viewport(panel.View, panel.Area, layout.Zoom, layout.Lettering);
            made[index] = work[index].Layer.Plottables(viewport);
        });
        return
        [
            .. layout.Panels.Select((_, panel) =>
                made.Where((_, index) => work[index].Panel == panel).SelectMany(plottables => plottables).ToArray()),
        ];
    }
}
