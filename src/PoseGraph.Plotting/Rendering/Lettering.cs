using System.Collections.Concurrent;
using System.Text;
using ScottPlot;
using SkiaSharp;

namespace PoseGraph.Plotting.Rendering;

/// <summary>
/// Readies the texts of one picture. A text with characters that our font lacks is laid out as a stand-in of its
/// width. <see cref="SvgFile"/> puts the text back for the viewer's fonts; in pixels, the system's fonts draw it.
/// </summary>
internal sealed class Lettering(bool isVector)
{
    private const int MostCharacters = 400;
    private const char Block = '□', HairSpace = '\u200A';

    private readonly ConcurrentDictionary<string, string> originals = new();
    private readonly ConcurrentQueue<(LabelStyle Label, MixedText Text)> mixed = new();

    public bool IsVector => isVector;

    public Language Language { get; init; } = Language.English;

    /// <summary>Gives a label its text, up to a quarter smaller than its style if it then fits.</summary>
    public LabelStyle Write(LabelStyle label, string text, TextStyle style, float width)
    {
        float share = Math.Clamp(width / (Measure(Runes(text), style) + 1), 0.75f, 1);
        return Cut(label, text, style with { Size = MathF.Floor(style.Size * share) }, width);
    }

    /// <summary>Gives a label one line without control characters, cut in the middle if it is too wide.</summary>
    public LabelStyle Cut(LabelStyle label, string text, TextStyle style, float width)
    {
        Rune[] shown = Fit(Runes(text), style, width);
        if (!Array.Exists(shown, IsLacking))
        {
            return style.Apply(label, string.Concat(shown));
        }

        if (isVector)
        {
            return style.Apply(label, StandIn(shown, style));
        }

        var drawn = new MixedText(shown, style, new Rune(Block));
        mixed.Enqueue((label, drawn));
        int spaces = (int)MathF.Ceiling(drawn.Width / style.Measure($"{HairSpace}"));
        return style.Apply(label, new string(HairSpace, spaces));
    }

    /// <summary>Draws each text that needs the system's fonts where its blank stand-in went. Call it last.</summary>
    public void PaintMixed(SKCanvas canvas)
    {
        foreach ((LabelStyle label, MixedText text) in mixed.Where(each => each.Label.LastRenderPixelRect.HasArea))
        {
            text.Paint(canvas, label.LastRenderPixelRect);
        }
    }

    /// <summary>The text that <paramref name="drawn"/> stands for, which is usually itself.</summary>
    public string Original(string drawn) => originals.GetValueOrDefault(drawn, drawn);

    private static Rune[] Runes(string text) =>
        [.. text.EnumerateRunes().Select(rune =>
            Rune.IsControl(rune) || rune.Value is 0xFFFE or 0xFFFF ? new(' ') : rune)];

    private static bool IsLacking(Rune rune) =>
        !rune.IsAscii && (rune.Value == Block || !Graphics.Typeface(bold: false).ContainsGlyph(rune.Value));

    private Rune[] Fit(Rune[] whole, TextStyle style, float width)
    {
        for (int kept = Math.Min(whole.Length, MostCharacters); ; kept -= 1 + kept / 50)
        {
            Rune[] shown =
                kept == whole.Length ? whole : [.. whole[..(kept / 2)], new('…'), .. whole[^(kept - kept / 2)..]];
            if (kept == 0 || Measure(shown, style) <= width)
            {
                return shown;
            }
        }
    }

    private float Measure(Rune[] runes, TextStyle style) => !isVector && Array.Exists(runes, IsLacking)
        ? new MixedText(runes, style, new Rune(Block)).Width
        : style.Measure(string.Concat(runes.Select(rune => IsLacking(rune) ? new Rune(Block) : rune)));

    /// <summary>Blocks, and then as many hair spaces as tell it from other stand-ins.</summary>
    private string StandIn(Rune[] runes, TextStyle style)
    {
        string text = string.Concat(runes);
        var standIn = new string(Block, (int)MathF.Ceiling(Measure(runes, style) / style.Measure($"{Block}")));
        while (originals.GetOrAdd(standIn, text) != text)
        {
            standIn += HairSpace;
        }

        return standIn;
    }
}
