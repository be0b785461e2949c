using PoseGraph.Analysis;
using PoseGraph.Geometry;
using PoseGraph.Model;
using PoseGraph.Plotting.Layers;
using PoseGraph.Plotting.Pages;

namespace PoseGraph.Plotting;

/// <summary>The picture of <c>optimize</c>: the odometry-only map beside the optimized one.</summary>
/// <param name="Graph">Its name is the title.</param>
/// <param name="Odometry">The chained odometry.</param>
/// <param name="Optimized">The solution.</param>
/// <param name="Gamma">The weight of loop closures.</param>
/// <param name="Omega">The upper triangle of Ω, or null when each edge has its own.</param>
/// <param name="OdometryCost">Of <paramref name="Odometry"/>.</param>
/// <param name="Cost">Of <paramref name="Optimized"/>.</param>
internal sealed record SolutionPicture(
    Graph Graph, Estimate Odometry, Estimate Optimized, double Gamma, double[]? Omega, double OdometryCost, double Cost)
{
    /// <summary>The upper triangle of Ω for loop closures, if they have their own.</summary>
    public double[]? LoopOmega { get; init; }

    public bool Converged { get; init; } = true;

    /// <summary>The loop closures, odometry and priors that were left out.</summary>
    public IReadOnlyCollection<EdgeIndex> Rejected { get; init; } = [];

    /// <summary>The 95% contours of the optimized positions seen from above.</summary>
    public IReadOnlyList<Ellipse> PoseEllipses { get; init; } = [];

    public IReadOnlyList<Ellipse> LandmarkEllipses { get; init; } = [];

    /// <summary>A floor plan, in the frame of the poses.</summary>
    public Layer? Background { get; init; }

    /// <summary>What goes under each estimate's own plan, such as the occupancy grid that it gives.</summary>
    public Func<Estimate, Layer>? Underlay { get; init; }

    /// <summary>One a pose, for an interactive page.</summary>
    public double[]? Times { get; init; }

    /// <summary>
    /// Finds the covariances and any caveat on them, if the picture becomes a page. Null takes those of the kept edges.
    /// </summary>
    public Func<(Marginals? Marginals, string? Caveat)>? Uncertainty { get; init; }

    private IEnumerable<EdgeSet> Priors => Graph.OtherEdges.Where(edges => edges.IsPrior);

    /// <summary>Indices into <see cref="Graph.Relative"/>.</summary>
    private int[] RejectedRelative => [.. Rejected.Where(index => index.Set == 0).Select(index => index.Edge)];

    public Figure Draw()
    {
        var sketch = new GraphSketch(Graph, RejectedRelative);
        var figure = new Figure(Path.GetFileName(Graph.Name)) { Subtitle = Describe(), Scenes = () => [ToScene()] };
        Projection[] views = Views();
        figure.Columns = Math.Max(2, views.Length);
        foreach (bool solved in (ReadOnlySpan<bool>)[false, true])
        {
            foreach (Projection view in views)
            {
                DrawPanel(figure, sketch, view, solved, isFirst: view == views[0]);
            }
        }

        // Ellipses and drift can make one map many times the other, which a common scale would shrink to a speck.
        double[] spans = [.. figure.Panels.Select(panel => panel.Bounds.Span)];
        figure.Sharing = spans.Max() <= 1.35 * spans.Min() ? MapSharing.Scale : MapSharing.None;
        return figure;
    }

    /// <summary>One view of a graph that is flat or nearly so, and else three.</summary>
    private Projection[] Views()
    {
        // Backdrops and ellipses are drawn from above only.
        bool needsPlan = Background is not null || Underlay is not null || PoseEllipses.Count > 0;
        return Projection.PlaneOf(Optimized.Poses) is { } plane && (plane == Projection.Plan || !needsPlan)
            ? [plane]
            : Projection.Of(Optimized.Poses);
    }

    private Scene ToScene()
    {
        (Marginals? marginals, string? caveat) = Uncertainty?.Invoke() ?? (OfKeptEdges(), null);
        TrackState solved = TrackState.Of(Graph, Optimized) with
        {
            Verdict = TitleOf(solved: true),
            Rejected = Track.PlacesOf(Graph, Rejected),
            Marginals = marginals,
        };
        var track = new Track("path", Palette.Blue, [solved])
        {
            Ids = Graph.PoseIds,
            Times = Times,
            Graph = Graph,
            Odometry = Odometry,
            Scans = GraphScans.Of(Graph),
            ShowsEllipses = PoseEllipses.Count > 0,
        };
        var scene = new Scene("Solution")
        {
            View = Projection.PlaneOf(Optimized.Poses) ?? Projection.Oblique,
            Notes = caveat is null ? [] : [caveat],
            Tracks = [track],
        };
        Background?.AddTo(scene);
        if (track.Scans is null)
        {
            Underlay?.Invoke(Optimized).AddTo(scene);
        }

        if (NearPriors().ToArray() is [_, ..] priors)
        {
            scene.Shapes.Add(new Shape("priors", new Pen(Palette.Vermilion, 4), priors));
        }

        if (RejectedPriors().ToArray() is [_, ..] rejected)
        {
            scene.Shapes.Add(new Shape("rejected priors", new Pen(Palette.Purple, 8), rejected));
        }

        return scene;
    }

    private Marginals? OfKeptEdges() =>
        Marginals.Of(EdgeMask.All(Graph).With(Rejected, kept: false).ApplyTo(Graph), Optimized);

    private string TitleOf(bool solved) => solved
        ? $"{(Converged ? "Optimized" : "Not converged")}: cost {Numerals.Short(Cost, 4)}"
        : $"Odometry only: cost {Numerals.Short(OdometryCost, 4)}";

    private string Describe()
    {
        int[] relative = RejectedRelative;
        int loops = relative.Count(edge => Graph.Relative.IsLoop[edge]);
        List<string> counts =
            [Numerals.Count(Graph.PoseCount, "pose"), Numerals.Count(Graph.LoopCount, "loop closure") + Less(loops)];
        if (relative.Length > loops)
        {
            counts.Add(Numerals.Count(relative.Length - loops, "rejected step"));
        }

        if (Graph.LandmarkCount > 0)
        {
            counts.Add(Numerals.Count(Graph.LandmarkCount, "landmark"));
        }

        if (Priors.Sum(priors => priors.Count) is > 0 and int priorCount)
        {
            counts.Add(Numerals.Count(priorCount, "prior") + Less(Rejected.Count - relative.Length));
        }

        string omega = WeightLabels.Omegas(Omega, LoopOmega, Language.English);
        return $"γ = {Numerals.Short(Gamma, 4)}  ·  {omega}  ·  {string.Join(", ", counts)}";

        static string Less(int rejected) => rejected > 0 ? $" ({rejected:N0} rejected)" : "";
    }

    private void DrawPanel(Figure figure, GraphSketch sketch, Projection view, bool solved, bool isFirst)
    {
        Estimate estimate = solved ? Optimized : Odometry;
        MapPanel map = figure.AddMap(isFirst ? TitleOf(solved) : "", view.X, view.Y);
        map.Subtitle = Graph.Dimension == 2 ? "" : view.Describe(estimate.Poses);
        if (view == Projection.Plan)
        {
            foreach (Layer layer in new[] { Background, Underlay?.Invoke(estimate) }.OfType<Layer>())
            {
                map.Add(layer);
            }

            if (solved)
            {
                map.Ellipses(PoseEllipses, new Pen(Palette.Grey, 1), "pose, 95%");
                map.Ellipses(LandmarkEllipses, new Pen(Palette.Green, 1), "landmark, 95%");
            }
        }

        if (solved && Priors.Any())
        {
            Point2[] places = [.. NearPriors().Select(view.Apply)];
            if (places.Length <= 100)
            {
                map.Markers(places, Palette.Vermilion, "prior", Marker.Plus, 9);
            }
            else
            {
                // Many priors run together into a band, which must show on both sides of the path.
                map.Markers(places, Palette.PaleVermilion, "prior", Marker.Dot, 7);
            }
        }

        sketch.Draw(map, estimate, view, overMap: Underlay is not null);
        if (solved)
        {
            map.Markers(RejectedPriors().Select(view.Apply), Palette.Purple, "rejected prior", Marker.Cross, 11);
        }

        if (isFirst)
        {
            int[] worst = solved ? WorstEdges.Of(Graph, Optimized, RejectedRelative) : [];
            sketch.Tag(map, view.Apply(estimate.Poses), worst);
        }
    }

    /// <summary>The poses whose priors were rejected. Such a prior may itself lie anywhere, or name no place.</summary>
    private IEnumerable<Point3> RejectedPriors() => Rejected.Where(index => index.Set > 0)
        .Select(index => Graph.OtherEdges[index.Set - 1].From[index.Edge])
        .Where(vertex => vertex < Graph.PoseCount)
        .Select(Optimized.Poses.Position);

    /// <summary>Where the kept priors put their poses. One that is far off would shrink the map to a speck.</summary>
    private IEnumerable<Point3> NearPriors()
    {
        double reach = 0.25 * Box.Around(Projection.Plan.Apply(Optimized.Poses)).Span;
        HashSet<EdgeIndex> rejected = [.. Rejected];
        foreach ((int set, EdgeSet priors) in Graph.EdgeSets.Index().Where(edges => edges.Item.IsPrior))
        {
            for (int edge = 0; edge < priors.Count; edge++)
            {
                if (priors.Kind.AnchorOf(priors, edge, Optimized) is { PositionWeight: > 0, Target.Position: var place }
                    && !rejected.Contains(new EdgeIndex(set, edge))
                    && (place - Optimized.Poses.Position(priors.From[edge])).Length <= reach)
                {
                    yield return place;
                }
            }
        }
    }
}
