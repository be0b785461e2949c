using PoseGraph.Geometry;
using PoseGraph.Model;
using ScottPlot;

namespace PoseGraph.Plotting.Pages;

/// <summary>One map of an interactive page. A page with several offers a choice between them.</summary>
internal sealed record Scene(string Name)
{
    /// <summary>How it is seen at first.</summary>
    public Projection View { get; init; } = Projection.Plan;

    /// <summary>Whether it holds only the image of a chart, whose coordinates are not metres.</summary>
    public bool IsChart { get; init; }

    public IReadOnlyList<string> Notes { get; init; } = [];

    public List<Track> Tracks { get; init; } = [];

    public List<Shape> Shapes { get; init; } = [];

    public List<Underlay> Underlays { get; init; } = [];

    /// <summary>A whole figure as an image to pan and zoom.</summary>
    public static Scene OfChart(string name, Figure figure)
    {
        using var svg = new MemoryStream();
        figure.Save(svg, PictureFormat.Svg);
        Underlay image = new("image/svg+xml", svg.ToArray(), default, new Point2(1, 0), new Point2(0, -1));
        return new Scene(name) { IsChart = true, Underlays = [image] };
    }
}

/// <summary>Lines or dots that say nothing when they are pointed at. Shapes of one label share a switch.</summary>
/// <param name="Label">Null for a shape that cannot be switched off.</param>
/// <param name="Pen">For dots, its width is their size.</param>
/// <param name="Points">In the world's frame.</param>
/// <param name="Pairs">The ends of each line, as indices into the points. Null draws dots.</param>
internal sealed record Shape(string? Label, Pen Pen, Point3[] Points, int[]? Pairs = null)
{
    public static Point3[] Lifted(IEnumerable<Point2> points) =>
        [.. points.Select(point => new Point3(point.X, point.Y, 0))];
}

/// <summary>An image that lies on the ground.</summary>
/// <param name="MediaType">Such as <c>image/png</c>.</param>
/// <param name="Bytes">The encoded file.</param>
/// <param name="Corner">Where its top left corner lies.</param>
/// <param name="Right">The step from one pixel to the next in a row.</param>
/// <param name="Down">The step from one row to the next.</param>
internal sealed record Underlay(string MediaType, byte[] Bytes, Point2 Corner, Point2 Right, Point2 Down);

/// <summary>A path or a graph whose poses and edges can be pointed at.</summary>
/// <param name="Label">For its switch.</param>
/// <param name="Color">Of its path.</param>
/// <param name="States">One, or one for each setting of a sweep.</param>
internal sealed record Track(string Label, Color Color, TrackState[] States)
{
    /// <summary>Null numbers the poses from 0.</summary>
    public ulong[]? Ids { get; init; }

    public double[]? Times { get; init; }

    public bool IsReference { get; init; }

    /// <summary>Null joins each pose to the next.</summary>
    public Graph? Graph { get; init; }

    /// <summary>Where the slider begins. Null for no slider.</summary>
    public Estimate? Odometry { get; init; }

    public GraphScans? Scans { get; init; }

    /// <summary>Whether the ellipses are on at first.</summary>
    public bool ShowsEllipses { get; init; }

    /// <summary>Whether the loop closures are on at first.</summary>
    public bool ShowsLoops { get; init; } = true;

    /// <summary>The sets that begin at a pose or a landmark. Other variables, such as planes, have no place.</summary>
    public static EdgeSet[] ShownEdges(Graph graph) => Array.FindAll(
        graph.EdgeSets, edges => edges.Count > 0 && edges.From[0] < graph.PoseCount + graph.LandmarkCount);

    /// <summary>Where these edges come among <see cref="ShownEdges"/>, taken end to end.</summary>
    public static int[] PlacesOf(Graph graph, IEnumerable<EdgeIndex> edges)
    {
        EdgeSet[] sets = graph.EdgeSets, shown = ShownEdges(graph);
        return
        [
            .. edges.Where(index => shown.Contains(sets[index.Set]))
                .Select(index => index.Edge + shown.TakeWhile(set => set != sets[index.Set]).Sum(set => set.Count)),
        ];
    }

    public static Track OfTruth(Trajectory truth, string label = "truth") =>
        new(label, Palette.Black, [new TrackState(new Estimate(truth.Poses, []))])
        {
            Ids = truth.Ids,
            Times = truth.Times,
            IsReference = true,
        };
}
