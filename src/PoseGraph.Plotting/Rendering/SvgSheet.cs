using System.Globalization;
using System.Security;
using System.Text;
using ScottPlot;
using SkiaSharp;

namespace PoseGraph.Plotting.Rendering;

/// <summary>
/// Skia writes the shapes. Titles and labels are added as plain text elements, which keep characters that the
/// embedded font lacks and stay aligned in whatever font the viewer has.
/// </summary>
internal sealed class SvgSheet : Sheet
{
    private const string FontFamily = "font-family=\"Inter, Helvetica, Arial, sans-serif\"";

    private readonly SKDynamicMemoryWStream shapes = new();
    private readonly StringBuilder texts = new();
    private readonly PictureSize size;

    public SvgSheet(PictureSize size)
    {
        this.size = size;
        Canvas = SKSvgCanvas.Create(new SKRect(0, 0, size.Width, size.Height), shapes);
    }

    public override SKCanvas Canvas { get; }

    public override void Text(string text, SKPoint anchor, TextStyle style, SKTextAlign align, bool upright = false)
    {
        SKPoint at = Canvas.TotalMatrix.MapPoint(anchor);
        string side = align switch { SKTextAlign.Left => "start", SKTextAlign.Center => "middle", _ => "end" };
        texts.Append(
            CultureInfo.InvariantCulture,
            $"\t<text transform=\"translate({at.X:0.#} {at.Y:0.#}){(upright ? " rotate(-90)" : "")}\" {FontFamily} "
            + $"font-size=\"{style.Size * Canvas.TotalMatrix.ScaleX:0.#}\" font-weight=\"{(style.IsBold ? 600 : 400)}\" "
            + $"fill=\"{style.Color.ToStringRGB()}\" text-anchor=\"{side}\">{SecurityElement.Escape(text)}</text>\n");
    }

    public override void Mask(byte[] coverage, SKRectI device, Color color)
    {
        (uint rgb, uint alpha) = (color.ARGB & 0xFFFFFF, color.A);
        Pixels(Array.ConvertAll(coverage, cover => cover * alpha / 255 << 24 | rgb), device);
    }

    public override void Save(Stream stream)
    {
        // Skia closes its elements only when the canvas goes.
        Canvas.Dispose();
        using SKData data = shapes.DetachAsData();
        string document = Encoding.UTF8.GetString(data.AsSpan());
        int start = document.IndexOf('>', document.IndexOf("<svg", StringComparison.Ordinal)) + 1;
        string body = document[start..document.LastIndexOf("</svg>", StringComparison.Ordinal)]
            .Replace($"font-family=\"{Graphics.FontName}\"", FontFamily, StringComparison.Ordinal);
        stream.Write(Encoding.UTF8.GetBytes(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" xmlns:xlink=\"http://www.w3.org/1999/xlink\" "
            + $"width=\"{size.Width}\" height=\"{size.Height}\" viewBox=\"0 0 {size.Width} {size.Height}\">"
            + $"{NameByContent(body)}{texts}</svg>\n"));
    }

    public override void Dispose()
    {
        Canvas.Dispose();
        shapes.Dispose();
    }

    /// <summary>
    /// Skia numbers clips through the whole process, and images from 0 in each file. Named after what they hold, they
    /// are the same in every run, and pictures that share an HTML page cannot take each other's.
    /// </summary>
    private static string NameByContent(string body)
    {
        const string Attribute = " id=\"";
        var renamed = new StringBuilder(body);
        for (int at = 0; (at = body.IndexOf(Attribute, at, StringComparison.Ordinal)) >= 0;)
        {
            at += Attribute.Length;
            string id = body[at..body.IndexOf('"', at)];
            ulong hash = 14695981039346656037;
            foreach (char character in body.AsSpan((at + id.Length)..body.IndexOf("/>", at, StringComparison.Ordinal)))
            {
                hash = (hash ^ character) * 1099511628211;
            }

            renamed.Replace($"\"{id}\"", $"\"p{hash:x}\"").Replace($"#{id})", $"#p{hash:x})").Replace($"#{id}\"", $"#p{hash:x}\"");
        }

        return renamed.ToString();
    }
}
