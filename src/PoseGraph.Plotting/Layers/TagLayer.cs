using PoseGraph.Geometry;
using PoseGraph.Plotting.Rendering;
using ScottPlot;
using ScottPlot.Plottables;
using SkiaSharp;

namespace PoseGraph.Plotting.Layers;

/// <summary>A few short texts, such as ids, each led to its point by a line and clear of the others.</summary>
/// <param name="tags">The most important first, as a tag that finds no room is left out.</param>
/// <param name="path">Points that the tags should cover as few of as they can.</param>
internal sealed class TagLayer(IReadOnlyList<(Point2 Point, string Text)> tags, Point2[] path) : Layer
{
    private const float Height = 19, Padding = 3;
    private const int MostAvoided = 2000;

    /// <summary>The radius round a point that is left to its marker.</summary>
    private const float Clearance = 8;

    public override Box Bounds() => Box.Empty;

    public override IPlottable[] Plottables(Viewport viewport)
    {
        (SKPoint At, string Text)[] shown =
        [
            .. tags.Where(tag => Box.CanShow(tag.Point)).Select(tag => (viewport.ToPixel(tag.Point), tag.Text)),
        ];
        List<SKRect> taken = [.. shown.Select(tag => Around(tag.At, 2 * Clearance, 2 * Clearance))];
        int every = 1 + path.Length / MostAvoided;
        SKPoint[] avoided = [.. path.Where((_, index) => index % every == 0).Select(viewport.ToPixel)];
        List<IPlottable> leaders = [], labels = [];
        foreach ((SKPoint at, string text) in shown)
        {
            SKRect place = Places(at, TextStyle.Note.Measure(text) + 2 * Padding, viewport.Area)
                .Where(free => viewport.Area.Contains(free) && !taken.Exists(free.IntersectsWith))
                .DefaultIfEmpty().MinBy(free => CountIn(SKRect.Inflate(free, 4, 4), avoided));
            if (!place.IsEmpty)
            {
                taken.Add(SKRect.Inflate(place, 2, 2));
                var centre = new SKPoint(place.MidX, place.MidY);
                leaders.Add(Leader(at, centre, viewport));
                labels.Add(Label(text, viewport.ToData(centre)));
            }
        }

        return [.. leaders, .. labels];
    }

    /// <summary>In rings of growing radius, beginning away from the middle, where a map is emptiest.</summary>
    /// <remarks>None is level with its point, where the leading line would read as a minus sign.</remarks>
    private static IEnumerable<SKRect> Places(SKPoint at, float width, SKRect area)
    {
        const float Eighth = MathF.Tau / 8;
        float outward = Eighth * (MathF.Floor(MathF.Atan2(at.Y - area.MidY, at.X - area.MidX) / Eighth) + 0.5f);
        return
            from radius in (float[])[16, 34, 56]
            from eighths in (int[])[0, 1, -1, 2, -2, 3, -3, 4]
            let turn = MathF.SinCos(outward + eighths * Eighth)
            let offset = new SKPoint(turn.Cos * (radius + width / 2), turn.Sin * (radius + Height))
            select Around(at + offset, width, Height);
    }

    private static int CountIn(SKRect place, SKPoint[] points)
    {
        int count = 0;
        foreach (SKPoint point in points)
        {
            count += place.Contains(point) ? 1 : 0;
        }

        return count;
    }

    private static SKRect Around(SKPoint centre, float width, float height) =>
        SKRect.Create(centre.X - width / 2, centre.Y - height / 2, width, height);

    private static LinePlot Leader(SKPoint from, SKPoint to, Viewport viewport)
    {
        SKPoint along = SKPoint.Normalize(to - from);
        return new LinePlot
        {
            Start = viewport.ToData(from + new SKPoint(Clearance * along.X, Clearance * along.Y)),
            End = viewport.ToData(to),
            LineStyle = Styles.Of(new Pen(TextStyle.Tick.Color, 1)),
        };
    }

    private static Text Label(string text, Coordinates centre)
    {
        var style = new LabelStyle
        {
            Alignment = Alignment.MiddleCenter,
            BackgroundColor = Colors.White,
            PixelPadding = new PixelPadding(Padding, 0),
        };
        return new Text { Location = centre, LabelStyle = TextStyle.Note.Apply(style, text) };
    }
}
