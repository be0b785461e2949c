using System.Globalization;
using System.Security;
using System.Text;
using ScottPlot;
using SkiaSharp;

namespace PoseGraph.Plotting.Rendering;

/// <summary>
/// Skia writes the axes; the rest is written here, into the same stream. Skia would turn each dash and dot into a
/// polygon, drop characters that the font lacks, and number its clips differently each time. With no ids at all,
/// several pictures can share an HTML page.
/// </summary>
internal sealed class SvgSheet : Sheet
{
    private const string FontFamily = "font-family=\"Inter, Helvetica, Arial, sans-serif\"";

    private readonly SKDynamicMemoryWStream elements = new();
    private readonly PictureSize size;
    private readonly float zoom;

    public SvgSheet(PictureSize size, float zoom)
    {
        (this.size, this.zoom) = (size, zoom);
        var page = SKRect.Create(size.Width / zoom, size.Height / zoom);
        Canvas = SKSvgCanvas.Create(page, elements);

        // Drawing through Skia first makes it finish its opening tag.
        using var white = new SKPaint { Color = SKColors.White };
        Canvas.DrawRect(page, white);
    }

    public override SKCanvas Canvas { get; }

    public override void Text(string text, SKPoint anchor, TextStyle style, SKTextAlign align, bool upright = false)
    {
        string side = align switch { SKTextAlign.Left => "start", SKTextAlign.Center => "middle", _ => "end" };
        Write(
            $"<text transform=\"translate({Pair(anchor)}){(upright ? " rotate(-90)" : "")}\" {FontFamily} "
            + $"font-size=\"{Number(style.Size)}\" font-weight=\"{(style.IsBold ? 600 : 400)}\" "
            + $"{Paint("fill", style.Color)} text-anchor=\"{side}\">{SecurityElement.Escape(text)}</text>");
    }

    public override void Stroke(SKPath path, Pen pen)
    {
        string dashes = pen.Dash == Dash.Solid ? "" : $" stroke-dasharray=\"{string.Join(' ', DashesOf(pen).Select(Number))}\"";
        Write(
            path,
            $"fill=\"none\" {Paint("stroke", pen.Color)} stroke-width=\"{Number(pen.Width)}\"{dashes} "
            + "stroke-linecap=\"round\" stroke-linejoin=\"round\"");
    }

    public override void Fill(SKPath path, Color color) => Write(path, Paint("fill", color));

    public override void Mask(byte[] coverage, SKRectI device, Color color)
    {
        (uint rgb, uint alpha) = (color.ARGB & 0xFFFFFF, color.A);
        Pixels(Array.ConvertAll(coverage, cover => cover * alpha / 255 << 24 | rgb), device);
    }

    public override void Image(SKImage image, SKRectI device)
    {
        using SKData png = image.Encode();
        var area = new SKRect(device.Left / zoom, device.Top / zoom, device.Right / zoom, device.Bottom / zoom);
        Write($"<image {Place(area)} xlink:href=\"data:image/png;base64,{Convert.ToBase64String(png.AsSpan())}\"/>");
    }

    public override void Clipped(SKRect area, Action<Sheet> draw)
    {
        Write($"<svg {Place(area)} viewBox=\"{Pair(area.Location)} {Pair(area.Size.ToPoint())}\" overflow=\"hidden\">");
        draw(this);
        Write("</svg>");
    }

    public override void Save(Stream stream)
    {
        // Skia closes the document only when the canvas goes.
        Canvas.Dispose();
        using SKData data = elements.DetachAsData();
        string document = Encoding.UTF8.GetString(data.AsSpan());
        string body = document[document.IndexOf('>', document.IndexOf("<svg", StringComparison.Ordinal))..]
            .Replace($"font-family=\"{Graphics.FontName}\"", FontFamily, StringComparison.Ordinal);
        stream.Write(Encoding.UTF8.GetBytes(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" xmlns:xlink=\"http://www.w3.org/1999/xlink\" "
            + $"width=\"{size.Width}\" height=\"{size.Height}\" "
            + $"viewBox=\"0 0 {Pair(new(size.Width / zoom, size.Height / zoom))}\"{body}"));
    }

    public override void Dispose()
    {
        Canvas.Dispose();
        elements.Dispose();
    }

    private static string Number(float value) => MathF.Round(value, 2).ToString(CultureInfo.InvariantCulture);

    private static string Pair(SKPoint point) => $"{Number(point.X)} {Number(point.Y)}";

    private static string Place(SKRect area) =>
        $"x=\"{Number(area.Left)}\" y=\"{Number(area.Top)}\" width=\"{Number(area.Width)}\" height=\"{Number(area.Height)}\"";

    private static string Paint(string use, Color color) => $"{use}=\"#{color.ARGB & 0xFFFFFF:X6}\""
        + (color.A == byte.MaxValue ? "" : $" {use}-opacity=\"{Number(color.A / 255f)}\"");

    private void Write(SKPath path, string attributes)
    {
        var steps = new StringBuilder();
        using SKPath.RawIterator iterator = path.CreateRawIterator();
        var points = new SKPoint[4];
        for (SKPathVerb verb; (verb = iterator.Next(points)) != SKPathVerb.Done;)
        {
            SKPoint quarter = points[2] - points[0];
            steps.Append(verb switch
            {
                SKPathVerb.Move => $"M{Pair(points[0])}",
                SKPathVerb.Line => $"L{Pair(points[1])}",
                SKPathVerb.Conic => $"A{Pair(new(Math.Abs(quarter.X), Math.Abs(quarter.Y)))} 0 0 1 {Pair(points[2])}",
                _ => "Z",
            });
        }

        if (steps.Length > 0)
        {
            Write($"<path {attributes} d=\"{steps}\"/>");
        }
    }

    private void Write(string element)
    {
        byte[] bytes = Encoding.UTF8.GetBytes($"\t{element}\n");
        elements.Write(bytes, bytes.Length);
    }
}
