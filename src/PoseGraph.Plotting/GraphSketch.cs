using PoseGraph.Geometry;
using PoseGraph.Model;
using PoseGraph.Plotting.Layers;

namespace PoseGraph.Plotting;

/// <summary>Draws any estimate of one graph: its path, loop closures, landmarks and start.</summary>
internal sealed class GraphSketch
{
    /// <summary>Up to this many poses are each marked with a dot.</summary>
    public const int FewPoses = 60;

    private readonly Graph graph;
    private readonly List<int> loops = [];
    private readonly List<int> rejectedLoops = [];
    private readonly List<int> rejectedOdometry = [];

    /// <summary>Odometry edges between poses that are not neighbours by id.</summary>
    private readonly List<int> detours = [];

    /// <summary>The poses that no odometry joins to the one before.</summary>
    private readonly List<int> breaks = [];

    /// <param name="graph">The edges to draw.</param>
    /// <param name="rejected">Indices into <see cref="Graph.Relative"/>.</param>
    public GraphSketch(Graph graph, IEnumerable<int>? rejected = null)
    {
        this.graph = graph;
        EdgeSet edges = graph.Relative;
        HashSet<int> dropped = [.. rejected ?? []];
        var joined = new bool[graph.PoseCount];
        for (int edge = 0; edge < edges.Count; edge++)
        {
            if (dropped.Contains(edge))
            {
                (edges.IsLoop[edge] ? rejectedLoops : rejectedOdometry).Add(edge);
            }
            else if (!edges.IsLoop[edge] && Math.Abs(edges.From[edge] - edges.To[edge]) == 1)
            {
                joined[Math.Max(edges.From[edge], edges.To[edge])] = true;
            }
            else
            {
                (edges.IsLoop[edge] ? loops : detours).Add(edge);
            }
        }

        breaks.AddRange(Enumerable.Range(1, Math.Max(0, joined.Length - 1)).Where(pose => !joined[pose]));
    }

    public Graph Graph => graph;

    /// <summary>Thinner as lines get more, so that a dense map keeps its gaps.</summary>
    public static float WidthFor(int lines) =>
        lines switch { <= 2000 => 1.8f, <= 6000 => 1.4f, <= 50_000 => 1.1f, _ => 0.7f };

    /// <summary>One point a pose, with a gap at each break in the odometry: ready for <c>Path</c>.</summary>
    public Point2[] PathOf(Point2[] positions) => WithGaps(positions, Panel.Gap);

    /// <summary>One item a pose, with <paramref name="gap"/> at each break in the odometry.</summary>
    public TItem[] WithGaps<TItem>(TItem[] items, TItem gap)
    {
        if (breaks.Count == 0)
        {
            return items;
        }

        var spaced = new List<TItem>(items.Length + breaks.Count);
        int start = 0;
        foreach (int next in breaks)
        {
            spaced.AddRange(items.AsSpan(start..next));
            spaced.Add(gap);
            start = next;
        }

        spaced.AddRange(items.AsSpan(start));
        return [.. spaced];
    }

    /// <summary>The positions to mark: all of a few, or else those with a break on both sides.</summary>
    public IEnumerable<Point2> Dots(Point2[] positions)
    {
        int[] starts = [0, .. breaks, graph.PoseCount];
        return graph.PoseCount <= FewPoses
            ? positions
            : starts.SkipLast(1).Where((pose, index) => starts[index + 1] == pose + 1).Select(pose => positions[pose]);
    }

    /// <summary>Draws everything, and marks the start.</summary>
    /// <param name="map">Where to draw.</param>
    /// <param name="estimate">Of this graph.</param>
    /// <param name="view">The plan, unless given.</param>
    /// <param name="overMap">Keeps to a thin path, so that an occupancy grid shows through.</param>
    public void Draw(MapPanel map, Estimate estimate, Projection? view = null, bool overMap = false)
    {
        view ??= Projection.Plan;
        Point2[] positions = view.Apply(estimate.Poses);
        if (!overMap)
        {
            DrawLoops(map, positions);
        }

        var path = new Pen(Palette.Blue, overMap ? 1 : WidthFor(graph.PoseCount) * (graph.Dimension == 2 ? 1 : 0.8f));
        Point2[] line = PathOf(positions);
        if (!overMap && graph.PoseCount > FewPoses && map.Layers.Any(layer => layer.Size > 0))
        {
            map.Casing(line, path);
        }

        map.Path(line, path, "path");
        DrawDetours(map, positions, path);

        // One step is too short to show as a line.
        map.Markers(
            rejectedOdometry.Select(edge => MiddleOf(edge, positions)),
            Palette.Purple,
            "rejected odometry",
            Marker.Diamond,
            13);
        map.Markers(Dots(positions), Palette.Blue, size: 6);
        Point2[] landmarks = Array.ConvertAll(estimate.LandmarkPositions(), view.Apply);
        map.Markers(landmarks, Palette.Green, "landmark", Marker.Triangle, graph.LandmarkCount > 500 ? 4 : 7);
        map.Start(positions.Take(1));
    }

    /// <summary>Marks the end, rings some edges, and writes the ids of both ends and of those edges.</summary>
    /// <param name="map">Where the estimate has been drawn.</param>
    /// <param name="positions">Of the poses in that map.</param>
    /// <param name="worst">Indices into <see cref="Graph.Relative"/>.</param>
    public void Tag(MapPanel map, Point2[] positions, params int[] worst)
    {
        (int[] from, int[] to, ulong[] ids) = (graph.Relative.From, graph.Relative.To, graph.PoseIds);
        (Point2 Middle, string Ends)[] edges = Array.ConvertAll(
            worst, edge => (MiddleOf(edge, positions), $"{ids[from[edge]]}–{ids[to[edge]]}"));
        map.TagEnds(positions, ids, edges);
        map.Markers(edges.Select(edge => edge.Middle), Palette.Vermilion, "worst edges", Marker.Ring, 15);
    }

    public void DrawLoops(MapPanel map, Point2[] positions)
    {
        var kept = new Pen(loops.Count <= 2000 ? Palette.Orange : Palette.PaleOrange, loops.Count <= 100 ? 1.6f : 1);
        Pen dropped = new Pen(Palette.Purple, rejectedLoops.Count <= 100 ? 1.3f : 0.8f)
            .Faded(rejectedLoops.Count <= 500 ? 0.9 : 0.5);
        Edges(map, positions, rejectedLoops, dropped, "rejected loop closure");
        Edges(map, positions, loops, kept, "loop closure");
    }

    /// <summary>The odometry that <see cref="PathOf"/> leaves out.</summary>
    public void DrawDetours(MapPanel map, Point2[] positions, Pen pen) => Edges(map, positions, detours, pen, null);

    private Point2 MiddleOf(int edge, Point2[] positions) =>
        0.5 * (positions[graph.Relative.From[edge]] + positions[graph.Relative.To[edge]]);

    private void Edges(MapPanel map, Point2[] positions, List<int> edges, Pen pen, string? label)
    {
        var ends = new Point2[2 * edges.Count];
        for (int index = 0; index < edges.Count; index++)
        {
            ends[2 * index] = positions[graph.Relative.From[edges[index]]];
            ends[2 * index + 1] = positions[graph.Relative.To[edges[index]]];
        }

        map.Add(new LineLayer(ends, pen, label) { InPairs = true });
    }
}
