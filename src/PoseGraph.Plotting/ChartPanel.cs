using PoseGraph.Geometry;
using PoseGraph.Plotting.Layers;

namespace PoseGraph.Plotting;

/// <summary>A panel of one quantity against another, each on a linear or logarithmic axis of its own.</summary>
internal sealed class ChartPanel(string title, ChartAxis x, ChartAxis y) : Panel(title, x, y)
{
    /// <summary>A curve, with a marker at each point if a marker is given. NaN leaves a gap.</summary>
    public void Line(
        IEnumerable<double> xs, IEnumerable<double> ys, Pen pen, string? label = null, Marker? marker = null)
    {
        Point2[] points = Place(xs.Zip(ys, (across, up) => new Point2(across, up)));
        Add(new LineLayer(points, pen, label) { Marker = marker });
        if (marker is { } shape)
        {
            Add(new MarkerLayer(points, pen.Color, shape, 9, null));
        }
    }

    /// <summary>An angle in ]-π, π], left unjoined where it wraps round.</summary>
    public void AngleLine(IEnumerable<double> xs, IEnumerable<double> angles, Pen pen, string? label = null)
    {
        var points = new List<Point2>();
        foreach ((double across, double angle) in xs.Zip(angles))
        {
            if (points.Count > 0 && Math.Abs(angle - points[^1].Y) > Math.PI)
            {
                points.Add(Gap);
            }

            points.Add(new Point2(across, angle));
        }

        Path(points, pen, label);
    }

    public void HorizontalLine(double value, Pen pen, string? label = null) =>
        Add(new RuleLayer(Y.Place(value), pen, label));
}
