using ScottPlot;

namespace PoseGraph.Plotting;

/// <summary>Okabe and Ito's colours, which stay apart under colour blindness, and the roles that they play.</summary>
internal static class Palette
{
    public static Color Blue => new(0x00, 0x72, 0xB2);

    public static Color Vermilion => new(0xD5, 0x5E, 0x00);

    public static Color Green => new(0x00, 0x9E, 0x73);

    public static Color Orange => new(0xE6, 0x9F, 0x00);

    /// <summary>For thousands of lines, which in full orange would outweigh the path.</summary>
    public static Color PaleOrange => new(0xF2, 0xC4, 0x62);

    public static Color PaleVermilion => new(0xF0, 0xB0, 0x98);

    public static Color Purple => new(0xCC, 0x79, 0xA7);

    public static Color Sky => new(0x56, 0xB4, 0xE9);

    public static Color Black => new(0x1A, 0x1A, 0x1A);

    public static Color Grey => new(0x80, 0x80, 0x80);

    public static Color LightGrey => new(0xC8, 0xC8, 0xC8);

    /// <summary>The result of a command.</summary>
    public static Pen Estimate => new(Blue);

    public static Pen Odometry => new(Vermilion, 1.5f);

    public static Pen Truth => new(Black, 1.5f, Dash.Dashed);

    public static Pen Wall => new(Black, 3);

    /// <summary>The pen of the n-th of several lines, from 0. Dashes take over when the colours run out.</summary>
    public static Pen Series(int index)
    {
        ReadOnlySpan<Color> colors = [Blue, Vermilion, Green, Orange, Purple, Sky, Black];
        return new Pen(colors[index % colors.Length], Dash: (Dash)(index / colors.Length % 4));
    }

    /// <summary>The marker that goes with <see cref="Series"/>.</summary>
    public static Marker SeriesMarker(int index) => (Marker)(index % 8);

    /// <summary>For ordered values from 0 to 1: viridis, short of the yellow that vanishes on white.</summary>
    public static Color Ramp(double fraction) => Viridis.Map.GetColor(0.92 * Math.Clamp(fraction, 0, 1));

    private static class Viridis
    {
        public static readonly ScottPlot.Colormaps.Viridis Map = new();
    }
}
