using ScottPlot;
using SkiaSharp;

namespace PoseGraph.Plotting.Rendering;

/// <summary>The size, weight and colour of one line of text.</summary>
internal readonly record struct TextStyle(float Size, bool IsBold, Color Color)
{
    public static TextStyle Title => new(25, true, Palette.Black);

    public static TextStyle Subtitle => new(18, false, Muted);

    public static TextStyle Caveat => new(18, false, new Color(0xA8, 0x44, 0x00));

    public static TextStyle PanelTitle => new(19, true, Palette.Black);

    public static TextStyle PanelSubtitle => new(16, false, Muted);

    public static TextStyle Label => new(17, false, Palette.Black);

    public static TextStyle Tick => new(15, false, Muted);

    public static TextStyle Note => new(14, false, Palette.Black);

    private static Color Muted => new(0x48, 0x48, 0x48);

    /// <summary>Hinting is slow, and would make widths depend on the size of the picture.</summary>
    public static Paint Unhinted(Paint paint)
    {
        (paint.SKFont.Hinting, paint.SKFont.LinearMetrics) = (SKFontHinting.None, true);
        return paint;
    }

    public static Paint CreatePaint() => Unhinted(Paint.NewDisposablePaint());

    /// <summary>Gives one of ScottPlot's labels this style and a text.</summary>
    public LabelStyle Apply(LabelStyle label, string text = "")
    {
        (label.Text, label.Font, label.FontSize) = (text, Graphics.Typeface(IsBold), Size);
        (label.ForeColor, label.BorderWidth) = (Color, 0);
        return label;
    }

    public float Measure(string text)
    {
        using Paint paint = CreatePaint();
        return Apply(new LabelStyle(), text).Measure(paint).Width;
    }
}
