using ScottPlot;
using SkiaSharp;

namespace PoseGraph.Plotting.Rendering;

/// <summary>Where one panel goes and what it shows.</summary>
/// <param name="Panel">Its content.</param>
/// <param name="Cell">Its share of the grid, with its titles and labels.</param>
/// <param name="Area">The part inside the axes.</param>
/// <param name="View">The region of the data that fills that part.</param>
/// <param name="Lettering">Of the picture.</param>
internal sealed record PanelLayout(Panel Panel, SKRect Cell, SKRect Area, Box View, Lettering Lettering)
{
    public Tick[] XTicks { get; } =
        new AxisTicks(Area.Width, horizontal: true).Choose(Panel.X, View.Left, View.Right, Lettering);

    public Tick[] YTicks { get; } =
        new AxisTicks(Area.Height, horizontal: false).Choose(Panel.Y, View.Bottom, View.Top, Lettering);

    public float YTicksWidth => YTicks.Select(tick => TextStyle.Tick.Measure(tick.Label)).DefaultIfEmpty().Max();
}

/// <summary>
/// Places the parts of a figure. Every data area has the same size, so that maps can share a scale and stacked charts
/// line up. Lengths are in layout pixels, each <see cref="Zoom"/> pixels of the file.
/// </summary>
internal sealed class FigureLayout
{
    public const float Edge = 16;
    public const float BelowAxis = 62;
    public const float SubtitleHeight = 22;
    public const float NoteHeight = 26;
    public const float ColorBarWidth = 100;
    private const float UsualLeftOfAxis = 76;

    private readonly Figure figure;
    private readonly int columns;
    private readonly int rows;

    public FigureLayout(Figure figure, Lettering lettering)
    {
        (this.figure, Lettering) = (figure, lettering);
        int count = Math.Max(1, figure.Panels.Count);
        columns = Math.Clamp(figure.Columns ?? (count <= 3 ? count : (int)Math.Ceiling(Math.Sqrt(count))), 1, count);
        rows = (count + columns - 1) / columns;
        bool fine = figure.IsFine || figure.Panels.Any(panel => panel.Layers.Any(layer => layer.IsFine));
        Zoom = figure.Size is { } asked ? ZoomFor(asked) : fine ? 1.5f : 1;
        Width = figure.Size?.Width / Zoom ?? NaturalWidth;

        bool shared = !figure.HasPanelLegends && LegendBlock.CanShare(figure.Panels);
        Legend = new LegendBlock(shared ? figure.Panels : [], Width - 2 * Edge, lettering);
        PanelLegends =
            [.. figure.Panels.Select(panel => new LegendBlock(shared ? [] : [panel], CellWidth - 2 * Edge, lettering))];

        float frame = Header + Legend.Height + Edge;
        Height = figure.Size?.Height / Zoom
            ?? MathF.Ceiling(frame + rows * (AboveAxis + NaturalAreaHeight() + UnderAxis));
        Size = figure.Size ?? new PictureSize((int)(Width * Zoom), (int)(Height * Zoom));

        // Tick labels decide the margin, and the margin the ticks; a second pass settles it.
        float cellHeight = (Height - frame) / rows;
        float ticksWidth = Place(UsualLeftOfAxis, cellHeight).Select(panel => panel.YTicksWidth).DefaultIfEmpty().Max();
        Panels = Place(MathF.Ceiling(ticksWidth) + 50, cellHeight);
    }

    public Figure Figure => figure;

    public Lettering Lettering { get; }

    public bool HasSubtitles => figure.Panels.Any(panel => panel.Subtitle.Length > 0);

    public PictureSize Size { get; }

    public float Zoom { get; }

    public float Width { get; }

    public float Height { get; }

    public PanelLayout[] Panels { get; }

    public LegendBlock Legend { get; }

    public LegendBlock[] PanelLegends { get; }

    public float NotesTop => Edge / 2 + (figure.Title.Length > 0 ? 40 : 0) + (figure.Subtitle.Length > 0 ? 28 : 0);

    private float Header => NotesTop + NoteHeight * figure.Notes.Count;

    private float AboveAxis => 12
        + (figure.Panels.Any(panel => panel.Title.Length > 0) ? 28 : 0)
        + (HasSubtitles ? SubtitleHeight : 0);

    private float RightOfAxis => figure.Panels.Any(panel => panel.Scale is not null) ? ColorBarWidth + 16 : 22;

    private float UnderAxis => BelowAxis + PanelLegends.Select(legend => legend.Height).DefaultIfEmpty().Max();

    private float CellWidth => (Width - Edge) / columns;

    private int NaturalWidth =>
        figure.Width ?? (columns == 1 ? 1200 : Math.Max(1600, figure.LeastPanelWidth * columns));

    private float ZoomFor(PictureSize size)
    {
        float byArea = MathF.Sqrt(size.Width / 1600f * size.Height / 1000f);
        float wanted =
            byArea > 1 ? Math.Max(1, Math.Min(byArea, size.Width / (float)NaturalWidth)) : MathF.Sqrt(byArea);
        return Math.Min(wanted, Math.Min(size.Width / (300f * columns), size.Height / (220f * rows + 140)));
    }

    /// <summary>Follows the shape of the maps, within what looks well on a page.</summary>
    private float NaturalAreaHeight()
    {
        float width = CellWidth - UsualLeftOfAxis - RightOfAxis;
        Box[] maps = [.. figure.Panels.OfType<MapPanel>().Select(map => Views.Content(figure, map))];
        if (maps.Length == 0)
        {
            return width * (columns > 1 ? 0.68f : rows > 1 ? 0.24f : 0.56f);
        }

        double shape = figure.Sharing == MapSharing.None
            ? maps.Max(box => box.Height / box.Width)
            : maps.Max(box => box.Height) / maps.Max(box => box.Width);
        double tallest = Math.Min(figure.MostMapShape, columns == 1 ? 0.9 : rows > 1 ? 1 : figure.MostMapShape);
        return width * (float)Math.Clamp(shape, columns == 1 ? 0.3 : 0.5, tallest);
    }

    private PanelLayout[] Place(float leftOfAxis, float cellHeight)
    {
        var area = new SKSize(
            Math.Max(20, MathF.Floor(CellWidth - leftOfAxis - RightOfAxis)),
            Math.Max(20, MathF.Floor(cellHeight - AboveAxis - UnderAxis)));
        Box[] views = Views.Of(figure, area);
        return
        [
            .. figure.Panels.Select((panel, index) =>
            {
                var cell = SKRect.Create(
                    Edge / 2 + index % columns * CellWidth, Header + index / columns * cellHeight,
                    CellWidth, cellHeight);
                var corner = new SKPoint(MathF.Round(cell.Left + leftOfAxis), MathF.Round(cell.Top + AboveAxis));
                return new PanelLayout(panel, cell, SKRect.Create(corner, area), views[index], Lettering);
            }),
        ];
    }
}
