using System.Collections.Concurrent;
using System.Text;
using ScottPlot;

namespace PoseGraph.Plotting.Rendering;

/// <summary>
/// Readies the texts of one picture. Skia leaves out of an SVG file the characters that our font lacks, though the
/// viewer may have them. So such a text is drawn as a stand-in of its width, which <see cref="SvgFile"/> replaces.
/// </summary>
internal sealed class Lettering(bool isVector)
{
    private const int MostCharacters = 400;
    private const char Block = '□';

    private readonly ConcurrentDictionary<string, string> originals = new();

    public bool IsVector => isVector;

    /// <summary>Gives a label its text, up to a quarter smaller than its style if it then fits.</summary>
    public LabelStyle Write(LabelStyle label, string text, TextStyle style, float width)
    {
        float share = Math.Clamp(width / (Measure(Runes(text), style) + 1), 0.75f, 1);
        style = style with { Size = MathF.Floor(style.Size * share) };
        return style.Apply(label, Fit(text, style, width));
    }

    /// <summary>What to draw: one line without control characters, cut in the middle if it is too wide.</summary>
    public string Fit(string text, TextStyle style, float width)
    {
        Rune[] whole = Runes(text);
        for (int kept = Math.Min(whole.Length, MostCharacters); ; kept -= 1 + kept / 50)
        {
            Rune[] shown =
                kept == whole.Length ? whole : [.. whole[..(kept / 2)], new('…'), .. whole[^(kept - kept / 2)..]];
            if (kept == 0 || Measure(shown, style) <= width)
            {
                return isVector && Array.Exists(shown, IsLacking) ? StandIn(shown, style) : Drawable(shown);
            }
        }
    }

    /// <summary>The text that <paramref name="drawn"/> stands for, which is usually itself.</summary>
    public string Original(string drawn) => originals.GetValueOrDefault(drawn, drawn);

    private static Rune[] Runes(string text) =>
        [.. text.EnumerateRunes().Select(rune =>
            Rune.IsControl(rune) || rune.Value is 0xFFFE or 0xFFFF ? new(' ') : rune)];

    private static bool IsLacking(Rune rune) =>
        !rune.IsAscii && (rune.Value == Block || !Graphics.Typeface(bold: false).ContainsGlyph(rune.Value));

    private static string Drawable(Rune[] runes) =>
        string.Concat(runes.Select(rune => IsLacking(rune) ? new Rune(Block) : rune));

    private static float Measure(Rune[] runes, TextStyle style) => style.Measure(Drawable(runes));

    /// <summary>Blocks, and then as many hair spaces as tell it from other stand-ins.</summary>
    private string StandIn(Rune[] runes, TextStyle style)
    {
        string text = string.Concat(runes);
        var standIn = new string(Block, (int)MathF.Ceiling(Measure(runes, style) / style.Measure($"{Block}")));
        while (originals.GetOrAdd(standIn, text) != text)
        {
            standIn += '\u200A';
        }

        return standIn;
    }
}
