using PoseGraph.Plotting.Layers;
using ScottPlot;
using SkiaSharp;

namespace PoseGraph.Plotting.Rendering;

/// <summary>Legend entries flowed into centred rows of a given width.</summary>
internal sealed class LegendBlock
{
    private const float RowHeight = 28;
    private const float Spacing = 28;
    private const float SampleWidth = 34;
    private const float BarWidth = 300;
    private const int MostEntries = 40;

    private readonly List<List<Entry>> rows = [];

    public LegendBlock(IEnumerable<Panel> panels, float width)
    {
        LegendKey[] keys = KeysOf(panels);
        if (keys.Length > MostEntries)
        {
            keys = [.. keys[..(MostEntries - 1)], new($"and {keys.Length - MostEntries + 1} more", Colors.Transparent)];
        }

        foreach (LegendKey key in keys)
        {
            float sample = key.Scale is not null ? Math.Min(BarWidth, width / 2) + 24 : key.Pen is null ? 20 : SampleWidth;
            string label = TextStyle.Label.Fit(key.Label, Math.Min(width - sample - 8, 640));
            var entry = new Entry(key, label, sample, sample + 8 + TextStyle.Label.Measure(label));
            if (rows.Count == 0 || WidthOf(rows[^1]) + Spacing + entry.Width > width)
            {
                rows.Add([]);
            }

            rows[^1].Add(entry);
        }
    }

    public float Height => rows.Sum(HeightOf);

    /// <summary>One legend serves several panels unless a sample means one thing here and another there.</summary>
    public static bool CanShare(IReadOnlyList<Panel> panels) => panels.Count == 1
        || KeysOf(panels).GroupBy(key => key with { Label = "", Scale = key.Scale is null ? null : new("", 0, 0) })
            .All(alike => alike.Count() == 1 || panels.Any(panel => !alike.Except(KeysOf([panel])).Any()));

    public void Paint(Sheet sheet, float centre, float top)
    {
        foreach (List<Entry> row in rows)
        {
            float left = centre - WidthOf(row) / 2;
            float middle = top + RowHeight / 2;
            foreach (Entry entry in row)
            {
                float textLeft = left + entry.Sample + 8;
                if (entry.Key.Scale is { } scale)
                {
                    textLeft = left;
                    PaintBar(sheet, scale, SKRect.Create(left + entry.Width - entry.Sample + 8, middle - 7, entry.Sample - 24, 14));
                }
                else
                {
                    PaintSample(sheet, entry.Key, SKRect.Create(left, middle - 7, entry.Sample, 14));
                }

                sheet.Text(entry.Label, new SKPoint(textLeft, middle + 6), TextStyle.Label, SKTextAlign.Left);
                left += entry.Width + Spacing;
            }

            top += HeightOf(row);
        }
    }

    private static LegendKey[] KeysOf(IEnumerable<Panel> panels) =>
        [.. panels.SelectMany(panel => panel.Layers).Select(layer => layer.Key).OfType<LegendKey>().Distinct()];

    private static float WidthOf(List<Entry> row) => row.Sum(entry => entry.Width + Spacing) - Spacing;

    private static float HeightOf(List<Entry> row) => RowHeight + (row.Exists(entry => entry.Key.Scale is not null) ? 18 : 0);

    private static void PaintSample(Sheet sheet, LegendKey key, SKRect area)
    {
        if (key is { IsOval: true, Pen: { } outline })
        {
            using var oval = new SKPath();
            oval.AddOval(SKRect.Inflate(area, -4, 0));
            sheet.Stroke(oval, outline);
        }
        else if (key.Pen is { } pen)
        {
            sheet.Line(new(area.Left, area.MidY), new(area.Right, area.MidY), pen with { Width = Math.Clamp(pen.Width, 2.2f, 8) });
        }
        else if (key.Marker is null)
        {
            sheet.Fill(area, key.Color);
        }

        if (key.Marker is { } marker)
        {
            Symbols.Draw(sheet, [new SKPoint(area.MidX, area.MidY)], marker, key.MarkerSize, key.Color);
        }
    }

    private static void PaintBar(Sheet sheet, ColorScale scale, SKRect area)
    {
        for (int shade = 0; shade < Stroke.Shades; shade++)
        {
            sheet.Fill(area with { Left = area.Left + area.Width * shade / Stroke.Shades }, Stroke.ColorOf(shade));
        }

        foreach (Tick tick in scale.Max > scale.Min ? AxisTicks.Linear(scale.Min, scale.Max, area.Width, horizontal: true) : [])
        {
            float x = area.Left + area.Width * (float)scale.Fraction(tick.Position);
            sheet.Line(new(x, area.Bottom), new(x, area.Bottom + 4), new Pen(Palette.Black, 1));
            sheet.Text(tick.Label, new SKPoint(x, area.Bottom + 20), TextStyle.Tick, SKTextAlign.Center);
        }
    }

    private sealed record Entry(LegendKey Key, string Label, float Sample, float Width);
}
