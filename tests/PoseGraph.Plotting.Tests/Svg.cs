using System.Globalization;
using System.Xml.Linq;
using PoseGraph.Geometry;
using ScottPlot;

namespace PoseGraph.Plotting.Tests;

/// <summary>An SVG file as an XML parser reads it.</summary>
internal sealed class Svg(string text)
{
    private readonly XElement root = XElement.Parse(text, LoadOptions.PreserveWhitespace);

    public string[] Texts => [.. All("text").Select(element => element.Value)];

    /// <summary>The data area of each panel, in order. Its Bottom is the top row.</summary>
    public Box[] Areas =>
    [
        .. All("clipPath").Elements().Select(rect => new Box(
                Number(rect, "x"), Number(rect, "x") + Number(rect, "width"),
                Number(rect, "y"), Number(rect, "y") + Number(rect, "height")))
            .Distinct().Where(box => box.Height > 60),
    ];

    public static Svg Of(Figure figure) => new(figure.ToSvg());

    public static Svg Read(string path) => new(File.ReadAllText(path));

    public IEnumerable<XElement> All(string name) =>
        root.Descendants().Where(element => element.Name.LocalName == name);

    /// <summary>The corners of each solid line of a colour within the panels, as the runs between its gaps.</summary>
    public Point2[][] Runs(Color color) =>
    [
        .. Paths("stroke", color).SelectMany(path => path.Split('M', StringSplitOptions.RemoveEmptyEntries))
            .Select(Corners),
    ];

    /// <summary>The box round each filled shape of a colour within the panels.</summary>
    public Box[] Shapes(Color color) => [.. Paths("fill", color).Select(path => Box.Around(Corners(path)))];

    /// <summary>The data at a place in a panel, by its first and last tick labels: as a reader would find it.</summary>
    public Point2 Read(Point2 place)
    {
        Box area = Areas.First(box => !box.Grown(1).Within(Box.Around([place])).IsEmpty);
        (Point2 At, double Value)[] labels =
        [
            .. All("text").Where(label => double.TryParse(Plain(label), CultureInfo.InvariantCulture, out _))
                .Select(label =>
                    (Corners(label.Attribute("transform")!.Value["translate(".Length..^1])[0], Parse(Plain(label)))),
        ];
        return new Point2(
            Along(place.X, labels
                .Where(label => label.At.Y == area.Top + 6 && Between(label.At.X, area.Left, area.Right))
                .Select(label => (label.At.X, label.Value))),
            Along(place.Y, labels
                .Where(label => label.At.X == area.Left - 9 && Between(label.At.Y, area.Bottom, area.Top))
                .Select(label => (label.At.Y, label.Value))));

        static string Plain(XElement label) => label.Value.Replace('−', '-');

        static bool Between(double value, double low, double high) => value >= low - 1 && value <= high + 1;

        static double Along(double pixel, IEnumerable<(double Pixel, double Value)> ticks) => double.Lerp(
            ticks.First().Value, ticks.Last().Value,
            (pixel - ticks.First().Pixel) / (ticks.Last().Pixel - ticks.First().Pixel));
    }

    private static Point2[] Corners(string path) =>
    [
        .. path.Split(['M', 'L', 'Z'], StringSplitOptions.RemoveEmptyEntries).Select(pair => pair.Split(' '))
            .Select(pair => new Point2(Parse(pair[0]), Parse(pair[1]))),
    ];

    private static double Parse(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static double Number(XElement element, string name) => Parse(element.Attribute(name)?.Value ?? "0");

    private IEnumerable<string> Paths(string use, Color color) => All("path")
        .Where(path => path.Attribute(use)?.Value.Replace("gray", "#808080") == $"#{color.ARGB & 0xFFFFFF:X6}")
        .Select(path => path.Attribute("d")!.Value)
        .Where(path => Areas.Any(area => !area.Within(Box.Around(Corners(path))).IsEmpty));
}
