using System.Text;
using PoseGraph.Plotting.Pages;
using PoseGraph.Plotting.Rendering;

namespace PoseGraph.Plotting;

internal enum PictureFormat
{
    Png,
    Svg,

    /// <summary>An interactive page.</summary>
    Html,
}

/// <summary>What the maps of a figure have in common.</summary>
internal enum MapSharing
{
    /// <summary>Each fills its panel.</summary>
    None,

    /// <summary>The metres to a pixel; each is centred on its own content.</summary>
    Scale,

    /// <summary>The whole region shown.</summary>
    View,
}

/// <summary>In pixels.</summary>
internal readonly record struct PictureSize(int Width, int Height);

/// <summary>
/// A picture: a title over a grid of panels, with the legend outside them. It only describes; nothing is drawn, and
/// no native code is loaded, until it is saved. The same figure always gives the same bytes.
/// </summary>
internal sealed class Figure(string title = "")
{
    private readonly List<Panel> panels = [];

    public string Title { get; set; } = title;

    public string Subtitle { get; set; } = "";

    /// <summary>Caveats, a line each under the subtitle, in a colour that draws the eye.</summary>
    public IReadOnlyList<string> Notes { get; set; } = [];

    /// <summary>Panels fill the grid row by row. Null chooses a nearly square grid.</summary>
    public int? Columns { get; set; }

    /// <summary>Null suits the size to the panels. Text and lines grow with a larger size.</summary>
    public PictureSize? Size { get; set; }

    /// <summary>In pixels, with the labels, when the size is left to suit the panels.</summary>
    public int LeastPanelWidth { get; set; } = 400;

    /// <summary>In place of the usual width, when there is no <see cref="Size"/>. Text keeps its size.</summary>
    public int? Width { get; set; }

    /// <summary>The most height that a map gets for its width, when the size is left to suit the panels.</summary>
    public double MostMapShape { get; set; } = 1.15;

    /// <summary>Asks for half as many pixels again, as for print.</summary>
    public bool IsFine { get; set; }

    /// <summary>Gives each panel its own legend, for panels that have little in common.</summary>
    public bool HasPanelLegends { get; set; }

    /// <summary>Of its ticks, and of the legend entries that all pictures share.</summary>
    public Language Language { get; set; } = Language.English;

    public MapSharing Sharing { get; set; }

    /// <summary>What an interactive page shows. Null shows the lines and markers of the maps.</summary>
    public Func<Scene[]>? Scenes { get; set; }

    public IReadOnlyList<Panel> Panels => panels;

    /// <summary>Loads the drawing library and the font on another thread, for a figure that is to come.</summary>
    public static void WarmUp() => Graphics.WarmUp();

    public MapPanel AddMap(string title = "", ChartAxis? x = null, ChartAxis? y = null) =>
        Add(new MapPanel(title, x ?? "x (m)", y ?? "y (m)"));

    public ChartPanel AddChart(string title, ChartAxis x, ChartAxis y) => Add(new ChartPanel(title, x, y));

    /// <summary>Writes the picture and leaves the stream open.</summary>
    public void Save(Stream stream, PictureFormat format)
    {
        if (format == PictureFormat.Html)
        {
            ExplorerPage.Write(stream, this);
            return;
        }

        Graphics.Load();
        var layout = new FigureLayout(this, new Lettering(format == PictureFormat.Svg) { Language = Language });
        Graphics.RequireMemory(format == PictureFormat.Png ? 4L * layout.Size.Width * layout.Size.Height : 0);
        if (format == PictureFormat.Png)
        {
            PngFile.Write(stream, layout);
        }
        else
        {
            SvgFile.Write(stream, layout);
        }
    }

    /// <summary>One <c>svg</c> element that can stand in an HTML page beside others.</summary>
    public string ToSvg()
    {
        using var bytes = new MemoryStream();
        Save(bytes, PictureFormat.Svg);
        return Encoding.UTF8.GetString(bytes.GetBuffer(), 0, (int)bytes.Length);
    }

    private TPanel Add<TPanel>(TPanel panel)
        where TPanel : Panel
    {
        panels.Add(panel);
        return panel;
    }
}
