using PoseGraph.Geometry;

namespace PoseGraph.Plotting;

/// <summary>A view of space without perspective, given by the directions that run across and up the page.</summary>
internal sealed record Projection(string Name, Point3 Across, Point3 Up, ChartAxis X, ChartAxis Y)
{
    public static Projection Plan { get; } = new("plan", new(1, 0, 0), new(0, 1, 0), "x (m)", "y (m)");

    public static Projection Front { get; } = new("elevation", new(1, 0, 0), new(0, 0, 1), "x (m)", "z (m)");

    public static Projection Side { get; } = new("elevation", new(0, 1, 0), new(0, 0, 1), "y (m)", "z (m)");

    /// <summary>From 30° above the horizon, with x running to the right and toward the viewer.</summary>
    public static Projection Oblique { get; } = new(
        "oblique view, from 30° above",
        new(Math.Sqrt(0.75), 0.5, 0),
        new(-0.25, Math.Sqrt(0.75) / 2, Math.Sqrt(0.75)),
        "across (m)",
        "up (m)");

    /// <summary>A plan, an elevation of the longer side, and an oblique view.</summary>
    public static Projection[] Of(PoseList poses)
    {
        var box = Box.Around(Plan.Apply(poses));
        return [Plan, box.Height > 1.05 * box.Width ? Side : Front, Oblique];
    }

    /// <summary>The plane of two axes that the paths keep close to, if any. KITTI's camera paths keep to x-z.</summary>
    public static Projection? PlaneOf(params PoseList[] paths)
    {
        if (Array.TrueForAll(paths, path => path.Dimension == 2))
        {
            return Plan;
        }

        (Box plan, double z) = (Extent(Plan), Extent(Front).Height);
        double thin = 0.1 * Math.Max(plan.Span, z);
        return z <= thin ? Plan : plan.Height <= thin ? Front : plan.Width <= thin ? Side : null;

        Box Extent(Projection view) =>
            paths.Aggregate(Box.Empty, (box, path) => box.Union(Box.Around(view.Apply(path))));
    }

    /// <summary>Its name. A plan also says what range of heights it hides.</summary>
    public string Describe(PoseList poses) => this == Plan
        ? $"{Name}; heights span {Numerals.Short(Box.Around(Front.Apply(poses)).Height, 2)} m"
        : Name;

    public Point2 Apply(Point3 point) => new(point.Dot(Across), point.Dot(Up));

    public Point2[] Apply(PoseList poses)
    {
        var points = new Point2[poses.Count];
        for (int index = 0; index < points.Length; index++)
        {
            points[index] = Apply(poses.Position(index));
        }

        return points;
    }
}
