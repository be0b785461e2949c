using PoseGraph.Plotting.Layers;
using ScottPlot;
using SkiaSharp;

namespace PoseGraph.Plotting.Rendering;

/// <summary>A ScottPlot legend for one or several panels, in rows of a given width below them.</summary>
internal sealed class LegendBlock
{
    private const int MostEntries = 40;

    private readonly Legend? legend;
    private readonly float width;

    public LegendBlock(IEnumerable<Panel> panels, float width, Lettering lettering)
    {
        LegendKey[] keys = KeysOf(panels);
        if (keys.Length == 0)
        {
            return;
        }

        if (keys.Length > MostEntries)
        {
            keys = [.. keys[..(MostEntries - 1)], new($"and {keys.Length - MostEntries + 1} more", Colors.Transparent)];
        }

        this.width = width;
        legend = new Legend(plot: null!)
        {
            DisplayPlottableLegendItems = false,
            ManualItems = [.. keys.Select(key => ItemOf(key, lettering, Math.Min(width - 60, 640)))],
            Orientation = Orientation.Horizontal,
            TightHorizontalWrapping = true,
            SymbolWidth = 30,
            SymbolPadding = 7,
            InterItemPadding = new PixelPadding(0, 26, 6, 0),
            Padding = new PixelPadding(4, 3),
            OutlineWidth = 0,
            BackgroundFillStyle = { IsVisible = false },
            ShadowFillStyle = { IsVisible = false },
        };
        using Paint paint = TextStyle.CreatePaint();
        Height = MathF.Ceiling(legend.GetLayout(new PixelSize(width, 1e6f), paint).LegendRect.Height);
    }

    public float Height { get; }

    /// <summary>One legend serves several panels unless a sample means one thing here and another there.</summary>
    public static bool CanShare(IReadOnlyList<Panel> panels) => KeysOf(panels)
        .GroupBy(key => key with { Label = "" })
        .All(alike => alike.Count() == 1 || panels.Any(panel => !alike.Except(KeysOf([panel])).Any()));

    public void Paint(SKCanvas canvas, Paint paint, float centre, float top) => legend?.Render(
        canvas, paint, new PixelRect(centre - width / 2, centre + width / 2, top + Height + 1, top),
        Alignment.UpperCenter);

    private static LegendKey[] KeysOf(IEnumerable<Panel> panels) =>
        [.. panels.SelectMany(panel => panel.Layers).Select(layer => layer.Key).OfType<LegendKey>().Distinct()];

    private static LegendItem ItemOf(LegendKey key, Lettering lettering, float width)
    {
        var item = new LegendItem
        {
            FillColor = key is { Pen: null, Marker: null } ? key.Color : Colors.Transparent,
            MarkerStyle = key.Marker is { } marker ? Styles.Of(marker, key.MarkerSize, key.Color) : MarkerStyle.None,
            LineStyle = key.Pen is { } pen
                ? Styles.Of(pen with { Width = Math.Clamp(pen.Width, 2.2f, 8) })
                : LineStyle.None,
        };
        lettering.Cut(item.LabelStyle, lettering.Language.Term(key.Label), TextStyle.Label, width);
        return item;
    }
}
