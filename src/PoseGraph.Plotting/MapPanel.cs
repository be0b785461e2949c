using PoseGraph.Geometry;
using PoseGraph.Plotting.Layers;

namespace PoseGraph.Plotting;

/// <summary>A panel in which a metre is as long across as it is upward.</summary>
internal sealed class MapPanel(string title, ChartAxis x, ChartAxis y) : Panel(title, x, y)
{
    /// <summary>The poses seen from above.</summary>
    public static Point2[] Positions(PoseList poses) => Projection.Plan.Apply(poses);

    public void Path(PoseList poses, Pen pen, string? label = null) => Path(Positions(poses), pen, label);

    public void Path(IEnumerable<Pose2> poses, Pen pen, string? label = null) =>
        Path(poses.Select(pose => pose.Position), pen, label);

    /// <summary>
    /// A white rim for a path that is drawn next. Without it, the soft edge of a thin line mixes with what lies under
    /// it, and blue over orange turns a muddy green.
    /// </summary>
    public void Casing(Point2[] path, Pen pen) =>
        Path(path, new Pen(ScottPlot.Colors.White, pen.Width + 1.4f) { IsRough = true });

    /// <summary>Marks where a path ends, unless that is its start, and writes both ids and any other tags.</summary>
    public void TagEnds(Point2[] positions, ulong[] ids, params (Point2 Point, string Text)[] others)
    {
        int[] ends = [.. new[] { 0, positions.Length - 1 }.Distinct()];
        if ((positions[^1] - positions[0]).Length > 0.02 * Bounds.Span)
        {
            Markers([positions[^1]], Palette.Black, "end", Marker.Square, 10);
        }

        Add(new TagLayer([.. ends.Select(pose => (positions[pose], $"{ids[pose]}")), .. others], positions));
    }

    /// <summary>Marks where a path begins, alike in every picture. Call it last, so that nothing covers it.</summary>
    public void Start(params IEnumerable<Point2> points) => Markers(points, Palette.Black, "start", Marker.Star, 20);
}
