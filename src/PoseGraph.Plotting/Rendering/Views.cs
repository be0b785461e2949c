using SkiaSharp;

namespace PoseGraph.Plotting.Rendering;

/// <summary>Decides what region each panel shows.</summary>
internal static class Views
{
    private const double Margin = 0.04;

    /// <summary>For panels whose data areas all have the given size.</summary>
    public static Box[] Of(Figure figure, SKSize area)
    {
        double shared = figure.Panels.OfType<MapPanel>().Select(Scale).DefaultIfEmpty().Max();
        return [.. figure.Panels.Select(panel => panel is MapPanel map ? OfMap(map) : OfChart(panel))];

        double Scale(MapPanel map)
        {
            Box box = Content(figure, map);
            return Math.Max(box.Width / area.Width, box.Height / area.Height);
        }

        Box OfMap(MapPanel map)
        {
            double scale = figure.Sharing == MapSharing.None ? Scale(map) : shared;
            return Box.Around(Content(figure, map).Centre, scale * area.Width, scale * area.Height);
        }
    }

    /// <summary>What a map must show, with its margin; never a mere point.</summary>
    public static Box Content(Figure figure, MapPanel map)
    {
        Box box = figure.Sharing == MapSharing.View
            ? figure.Panels.OfType<MapPanel>().Aggregate(Box.Empty, (all, other) => all.Union(other.Bounds))
            : map.Bounds;
        box = box.IsEmpty ? default : box;
        double span = box.Span;
        double distance = Math.Max(Math.Abs(box.Centre.X), Math.Abs(box.Centre.Y));
        double padding = span <= 1e-9 + 1e-11 * distance ? Math.Max(2, 1e-9 * distance) : 2 * Margin * span;
        return Box.Around(box.Centre, box.Width + padding, box.Height + padding);
    }

    private static Box OfChart(Panel chart)
    {
        (double left, double right) = Range(chart.X, chart.Bounds.Left, chart.Bounds.Right, Margin / 2);
        (double bottom, double top) = Range(chart.Y, chart.Bounds.Bottom, chart.Bounds.Top, Margin * 1.5);
        return new Box(left, right, bottom, top);
    }

    private static (double Min, double Max) Range(ChartAxis axis, double min, double max, double margin)
    {
        if (axis.Categories is { Count: > 0 } names)
        {
            return (-0.6, names.Count - 0.4);
        }

        double? fixedMin = Finite(axis.Place(axis.Min ?? double.NaN));
        double? fixedMax = Finite(axis.Place(axis.Max ?? double.NaN));
        (min, max) = min <= max ? (fixedMin ?? min, fixedMax ?? max) : (fixedMin ?? 0, fixedMax ?? 1);
        if (max - min <= 1e-300 + 1e-11 * Math.Max(Math.Abs(min), axis.IsLog ? 1 : 0))
        {
            double half = axis.IsLog ? 0.5
                : min == 0 || axis.IsWhole ? Math.Max(1, Math.Abs(min) / 10)
                : Math.Abs(min) / 10;
            return (fixedMin ?? min - half, min + half);
        }

        return (fixedMin ?? min - margin * (max - min), fixedMax ?? max + margin * (max - min));
    }

    private static double? Finite(double value) => double.IsFinite(value) ? value : null;
}
