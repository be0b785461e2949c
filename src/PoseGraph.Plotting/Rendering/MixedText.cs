using System.Text;
using ScottPlot;
using SkiaSharp;

namespace PoseGraph.Plotting.Rendering;

/// <summary>A line of text in several fonts, which a ScottPlot label cannot draw. Letters are not shaped.</summary>
internal sealed class MixedText
{
    private readonly List<(SKTypeface Font, string Text)> runs = [];
    private readonly TextStyle style;

    /// <summary>A character that no font has becomes <paramref name="missing"/>.</summary>
    public MixedText(Rune[] runes, TextStyle style, Rune missing)
    {
        this.style = style;
        SKTypeface own = Graphics.Typeface(style.IsBold);
        foreach (Rune rune in InVisualOrder(runes))
        {
            SKTypeface? found = own.ContainsGlyph(rune.Value) ? own : SystemFonts.For(rune);
            SKTypeface font = found ?? own;
            Rune shown = found is null ? missing : rune;
            if (runs is [.., var last] && last.Font == font)
            {
                runs[^1] = (font, last.Text + shown);
            }
            else
            {
                runs.Add((font, shown.ToString()));
            }
        }
    }

    public float Width => runs.Sum(run =>
    {
        using SKFont font = FontOf(run.Font);
        return font.MeasureText(run.Text);
    });

    /// <summary>Centres the text in a label's box, on the baseline that ScottPlot would use.</summary>
    public void Paint(SKCanvas canvas, PixelRect box)
    {
        using var paint = new SKPaint { Color = style.Color.ToSKColor(), IsAntialias = true };
        float left = box.HorizontalCenter - Width / 2;
        float baseline = box.VerticalCenter + style.Size / 4;
        foreach ((SKTypeface typeface, string text) in runs)
        {
            using SKFont font = FontOf(typeface);
            canvas.DrawText(text, left, baseline, font, paint);
            left += font.MeasureText(text);
        }
    }

    /// <summary>Turns round each stretch of Hebrew or Arabic, with the spaces inside it.</summary>
    private static Rune[] InVisualOrder(Rune[] runes)
    {
        Rune[] ordered = [.. runes];
        for (int first = 0; first < runes.Length; first++)
        {
            if (RunsLeftward(runes[first]))
            {
                Rune[] stretch = [.. runes.Skip(first).TakeWhile(rune => RunsLeftward(rune) || rune.Value == ' ')];
                int length = Array.FindLastIndex(stretch, RunsLeftward) + 1;
                Array.Reverse(ordered, first, length);
                first += length;
            }
        }

        return ordered;

        static bool RunsLeftward(Rune rune) => rune.Value is >= 0x590 and <= 0x8FF && !Rune.IsDigit(rune);
    }

    private SKFont FontOf(SKTypeface typeface) =>
        new(typeface, style.Size) { Hinting = SKFontHinting.None, LinearMetrics = true, Subpixel = true };
}
