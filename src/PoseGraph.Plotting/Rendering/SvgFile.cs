using System.Globalization;
using System.Net;
using System.Numerics;
using System.Security;
using System.Text;
using System.Text.RegularExpressions;
using SkiaSharp;

namespace PoseGraph.Plotting.Rendering;

/// <summary>Draws on Skia's SVG canvas, as ScottPlot does, and makes the result repeatable and embeddable.</summary>
internal static partial class SvgFile
{
    public static void Write(Stream stream, FigureLayout layout)
    {
        using var drawn = new SKDynamicMemoryWStream();
        var page = SKRect.Create(layout.Width, layout.Height);
        using (SKCanvas canvas = SKSvgCanvas.Create(page, drawn))
        {
            using var white = new SKPaint { Color = SKColors.White };
            canvas.DrawRect(page, white);
            FigurePainter.Paint(layout, canvas);
        }

        using SKData data = drawn.DetachAsData();
        string body = Encoding.UTF8.GetString(data.AsSpan());
        body = body[body.IndexOf('>', body.IndexOf("<svg", StringComparison.Ordinal))..];
        body = Geometry().Replace(body, path => LongFraction().Replace(path.Value, ""));
        body = WithOwnIds(Texts().Replace(body, text => Rewritten(text, layout.Lettering)));
        stream.Write(Encoding.UTF8.GetBytes(string.Create(
            CultureInfo.InvariantCulture,
            $"<svg xmlns=\"http://www.w3.org/2000/svg\" xmlns:xlink=\"http://www.w3.org/1999/xlink\" "
            + $"width=\"{layout.Size.Width}\" height=\"{layout.Size.Height}\" "
            + $"viewBox=\"0 0 {layout.Width:0.##} {layout.Height:0.##}\"{body}")));
    }

    /// <summary>Skia places each letter for our font. A viewer may have another, and gets only the width.</summary>
    private static string Rewritten(Match text, Lettering lettering)
    {
        string drawn = WebUtility.HtmlDecode(text.Groups["words"].Value.Trim('\n', '\t'));
        string style = text.Groups["style"].Value.Replace("font-weight=\"500\"", "font-weight=\"600\"");
        float size = float.Parse(text.Groups["size"].Value, CultureInfo.InvariantCulture);
        float width = new TextStyle(size, style.Contains("font-weight"), default).Measure(drawn);
        return string.Create(
            CultureInfo.InvariantCulture,
            $"<text{style} font-family=\"Inter, Helvetica, Arial, sans-serif\" "
            + $"x=\"{text.Groups["x"].Value}\" y=\"{text.Groups["y"].Value}\" textLength=\"{width:0.#}\" "
            + $"lengthAdjust=\"spacingAndGlyphs\">"
            + $"{SecurityElement.Escape(lettering.Original(drawn))}</text>");
    }

    /// <summary>
    /// Skia numbers clips through the life of the process. They are counted afresh, behind a digest of the picture so
    /// that several pictures can share an HTML page.
    /// </summary>
    private static string WithOwnIds(string body)
    {
        uint digest = 0;
        foreach (char letter in Ids().Replace(body, ""))
        {
            digest = BitOperations.Crc32C(digest, letter);
        }

        Dictionary<string, int> numbers = [];
        return Ids().Replace(body, id =>
        {
            numbers.TryAdd(id.Groups[2].Value, numbers.Count);
            return $"{id.Groups[1].Value}p{digest:x8}-{numbers[id.Groups[2].Value]}";
        });
    }

    /// <summary>Quotes in a text are escaped, so these patterns match only within tags.</summary>
    [GeneratedRegex("""( id="|="url\(#|href="#)(\w+)""")]
    private static partial Regex Ids();

    [GeneratedRegex("""
        <text(?<style>[^>]*?font-size="(?<size>[^"]*)"[^>]*?)\ font-family="[^"]*"
        \ x="(?<x>[^,"]*)[^"]*"\ y="(?<y>[^,"]*)[^"]*"\s*>(?<words>[^<]*)</text>
        """, RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Texts();

    [GeneratedRegex(" d=\"[^\"]*\"")]
    private static partial Regex Geometry();

    /// <summary>The digits beyond a hundredth of a pixel.</summary>
    [GeneratedRegex(@"(?<=\.\d\d)\d+")]
    private static partial Regex LongFraction();
}
