using System.Text;
using ScottPlot;
using SkiaSharp;

namespace PoseGraph.Plotting.Rendering;

/// <summary>The size, weight and colour of one line of text.</summary>
internal readonly record struct TextStyle(float Size, bool IsBold, Color Color)
{
    private const int MostCharacters = 400;

    public static TextStyle Title => new(25, true, Palette.Black);

    public static TextStyle Subtitle => new(18, false, Muted);

    public static TextStyle PanelTitle => new(19, true, Palette.Black);

    public static TextStyle PanelSubtitle => new(16, false, Muted);

    public static TextStyle Label => new(17, false, Palette.Black);

    public static TextStyle Tick => new(15, false, Muted);

    public static TextStyle Note => new(14, false, Palette.Black);

    private static Color Muted => new(0x48, 0x48, 0x48);

    public SKFont CreateFont() =>
        new(Graphics.Typeface(IsBold), Size) { Subpixel = true, Hinting = SKFontHinting.None, LinearMetrics = true };

    public float Measure(string text)
    {
        using SKFont font = CreateFont();
        return font.MeasureText(text);
    }

    /// <summary>This style, made up to a quarter smaller if the text then fits.</summary>
    public TextStyle ShrunkFor(string text, float width) =>
        this with { Size = MathF.Floor(Size * Math.Clamp(width / (Measure(Fit(text, 1e6f)) + 1), 0.75f, 1)) };

    /// <summary>The text on one line, without control characters, and cut in the middle if it is too wide.</summary>
    public string Fit(string text, float width)
    {
        Rune[] runes =
        [
            .. text.EnumerateRunes()
                .Select(rune => Rune.IsControl(rune) || rune.Value is 0xFFFE or 0xFFFF ? new Rune(' ') : rune),
        ];
        for (int kept = Math.Min(runes.Length, MostCharacters); ; kept -= 1 + kept / 50)
        {
            string shown = kept == runes.Length
                ? string.Concat(runes)
                : $"{string.Concat(runes[..(kept / 2)])}…{string.Concat(runes[^(kept - kept / 2)..])}";
            if (kept == 0 || Measure(shown) <= width)
            {
                return shown;
            }
        }
    }
}
