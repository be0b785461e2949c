using ScottPlot;
using SkiaSharp;

namespace PoseGraph.Plotting.Layers;

/// <summary>A straight piece of a line, in pixels, and its step on the colour ramp if it has one.</summary>
internal readonly record struct Stroke(SKPoint From, SKPoint To, byte Shade)
{
    public const int Shades = 64;

    public static byte ShadeOf(double fraction) => (byte)Math.Round(fraction * (Shades - 1));

    public static Color ColorOf(int shade) => Palette.Ramp(shade / (Shades - 1.0));
}
