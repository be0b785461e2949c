using System.Runtime.InteropServices;
using PoseGraph.IO;
using ScottPlot;
using SkiaSharp;

namespace PoseGraph.Plotting.Rendering;

/// <summary>Readies Skia and ScottPlot, once, with the embedded font as the only one.</summary>
internal static class Graphics
{
    public const string FontName = "Inter";

    private static readonly Lazy<EmbeddedFont> Font = new(Start);

    public static void Load() => _ = Font.Value;

    public static SKTypeface Typeface(bool bold) => Font.Value.CreateTypeface(FontName, bold, italic: false);

    /// <summary>A failure here is kept, and thrown again when a figure is saved.</summary>
    public static void WarmUp() => _ = Task.Run(Load);

    /// <summary>Skia aborts when its memory runs out, so the room for a picture is asked for first.</summary>
    /// <exception cref="OutOfMemoryException">There is no room for the pixels and for Skia's own work.</exception>
    public static void RequireMemory(long pixelBytes)
    {
        const long WorkingBytes = 16 << 20;
        Marshal.FreeHGlobal(Marshal.AllocHGlobal((nint)(pixelBytes + WorkingBytes)));
    }

    private static EmbeddedFont Start()
    {
        EmbeddedLibrary.Serve(typeof(SKCanvas).Assembly, "libSkiaSharp");
        var font = new EmbeddedFont();
        Fonts.FontResolvers.Insert(0, font);
        Fonts.Default = FontName;
        return font;
    }

    private sealed class EmbeddedFont : IFontResolver
    {
        private readonly SKTypeface regular = Read("Inter-Regular.ttf");
        private readonly SKTypeface heavy = Read("Inter-SemiBold.ttf");

        public SKTypeface CreateTypeface(string fontName, bool bold, bool italic) => bold ? heavy : regular;

        public SKTypeface CreateTypeface(string fontName, FontWeight weight, FontSlant slant, FontSpacing spacing) =>
            weight >= FontWeight.SemiBold ? heavy : regular;

        private static SKTypeface Read(string resource)
        {
            using Stream stream = typeof(Graphics).Assembly.GetManifestResourceStream(resource)!;
            using var data = SKData.Create(stream);
            return SKTypeface.FromData(data);
        }
    }
}
