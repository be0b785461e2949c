using PoseGraph.Geometry;

namespace PoseGraph.Plotting;

/// <summary>A panel in which a metre is as long across as it is upward.</summary>
internal sealed class MapPanel(string title, ChartAxis x, ChartAxis y) : Panel(title, x, y)
{
    /// <summary>How many times as long a metre is upward. Say so in the subtitle when it is not 1.</summary>
    public double Stretch { get; set; } = 1;

    /// <summary>The poses seen from above.</summary>
    public static Point2[] Positions(PoseList poses) => Projection.Plan.Apply(poses);

    public void Path(PoseList poses, Pen pen, string? label = null) => Path(Positions(poses), pen, label);

    public void Path(IEnumerable<Pose2> poses, Pen pen, string? label = null) =>
        Path(poses.Select(pose => pose.Position), pen, label);

    /// <summary>Marks where a path begins, alike in every picture. Call it last, so that nothing covers it.</summary>
    public void Start(params IEnumerable<Point2> points) => Markers(points, Palette.Black, "start", Marker.Star, 20);
}
