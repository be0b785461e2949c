using PoseGraph.Geometry;
using ScottPlot;
using SkiaSharp;

namespace PoseGraph.Plotting.Tests;

/// <summary>A PNG file as Skia reads it. Places are columns and rows, so a box's Bottom is its top row.</summary>
internal sealed class Pixels
{
    private readonly SKColor[] colors;

    public Pixels(byte[] png)
    {
        using SKBitmap bitmap = SKBitmap.Decode(png);
        (Width, Height, colors) = (bitmap.Width, bitmap.Height, bitmap.Pixels);
    }

    public int Width { get; }

    public int Height { get; }

    public static byte[] BytesOf(Figure figure, PictureFormat format = PictureFormat.Png)
    {
        using var bytes = new MemoryStream();
        figure.Save(bytes, format);
        return bytes.ToArray();
    }

    public static Pixels Of(Figure figure) => new(BytesOf(figure));

    public static Pixels Read(string path) => new(File.ReadAllBytes(path));

    /// <summary>The centres of the pixels that pass a test.</summary>
    public Point2[] Where(Func<SKColor, bool> test) =>
    [
        .. Enumerable.Range(0, colors.Length).Where(index => test(colors[index]))
            .Select(index => new Point2(index % Width + 0.5, index / Width + 0.5)),
    ];

    /// <summary>The pixels of about this colour, but for the legend in the last rows.</summary>
    public Point2[] Ink(Color color, int tolerance = 40) => Array.FindAll(
        Where(pixel =>
            Math.Abs(pixel.Red - color.R) + Math.Abs(pixel.Green - color.G)
            + Math.Abs(pixel.Blue - color.B) <= tolerance),
        place => place.Y < Height - 50);
}
