using PoseGraph.Geometry;
using PoseGraph.Model;
using PoseGraph.Plotting.Layers;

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

    /// <summary>Indices into <see cref="Graph.Relative"/>.</summary>
    public IReadOnlyCollection<int> RejectedLoops { get; init; } = [];

    /// <summary>The 95% contours of the optimized positions seen from above.</summary>
    public IReadOnlyList<Ellipse> PoseEllipses { get; init; } = [];

    public IReadOnlyList<Ellipse> LandmarkEllipses { get; init; } = [];

    /// <summary>A floor plan, in the frame of the poses.</summary>
    public Layer? Background { get; init; }

    /// <summary>What goes under each estimate's own plan, such as the occupancy grid that it gives.</summary>
    public Func<Estimate, Layer>? Underlay { get; init; }

    private IEnumerable<EdgeSet> Priors => Graph.OtherEdges.Where(edges => edges.IsPrior);

    public Figure Draw()
    {
        var sketch = new GraphSketch(Graph, RejectedLoops);
        var figure = new Figure(Path.GetFileName(Graph.Name)) { Subtitle = Describe() };
        Projection[] views = Graph.Dimension == 2 ? [Projection.Plan] : Projection.Of(Optimized.Poses);
        figure.Columns = Math.Max(2, views.Length);
        foreach (bool solved in (ReadOnlySpan<bool>)[false, true])
        {
            foreach (Projection view in views)
            {
                DrawPanel(figure, sketch, view, solved);
            }
        }

        if (Graph.Dimension == 3)
        {
            Heighten((MapPanel)figure.Panels[1], (MapPanel)figure.Panels[4]);
        }

        // Ellipses and drift can make one map many times the other, which a common scale would shrink to a speck.
        double[] spans = [.. figure.Panels.Select(panel => panel.Bounds.Span)];
        figure.Sharing = spans.Max() <= 1.35 * spans.Min() ? MapSharing.Scale : MapSharing.None;
        return figure;
    }

    /// <summary>Such as <c>Ω = I, for loops diag(1, 1, 100)</c>. Null is the file's Ω, or for loops no other.</summary>
    public static string DescribeOmegas(double[]? omega, double[]? loopOmega) =>
        (omega is null ? "Ω from the file" : $"Ω = {DescribeOmega(omega)}")
        + (loopOmega is null ? "" : $", for loops {DescribeOmega(loopOmega)}");

    /// <summary>Such as <c>I</c> or <c>diag(1, 1, 100)</c>; any other matrix is written by rows.</summary>
    public static string DescribeOmega(double[] triangle)
    {
        int order = UpperTriangle.OrderOf(triangle);
        double[][] rows =
        [
            .. Enumerable.Range(0, order).Select(row => Enumerable.Range(0, order)
                .Select(column => triangle[UpperTriangle.Index(order, row, column)]).ToArray()),
        ];
        return UpperTriangle.AsDiagonal(triangle) is not { } diagonal
            ? $"[{string.Join("; ", rows.Select(row => Join(" ", row)))}]"
            : diagonal.All(value => value == 1) ? "I" : $"diag({Join(", ", diagonal)})";

        static string Join(string separator, double[] values) =>
            string.Join(separator, values.Select(value => Numerals.Short(value, 4)));
    }

    /// <summary>Exaggerates the heights of low elevations, whose storeys would otherwise merge into one line.</summary>
    private static void Heighten(params MapPanel[] elevations)
    {
        double slope = elevations.Max(map => map.Bounds.Height / map.Bounds.Width);
        int stretch = slope switch { < 0.001 => 1, < 0.025 => 20, < 0.06 => 10, < 0.12 => 5, _ => 1 };
        foreach (MapPanel map in stretch > 1 ? elevations : [])
        {
            (map.Stretch, map.Subtitle) = (stretch, $"{map.Subtitle}, heights ×{stretch}");
        }
    }

    private string Describe()
    {
        List<string> counts =
            [Numerals.Count(Graph.PoseCount, "pose"), Numerals.Count(Graph.LoopCount, "loop closure")];
        if (RejectedLoops.Count > 0)
        {
            counts[^1] += $" ({RejectedLoops.Count:N0} rejected)";
        }

        if (Graph.LandmarkCount > 0)
        {
            counts.Add(Numerals.Count(Graph.LandmarkCount, "landmark"));
        }

        if (Priors.Sum(priors => priors.Count) is > 0 and int priorCount)
        {
            counts.Add(Numerals.Count(priorCount, "prior"));
        }

        string omega = DescribeOmegas(Omega, LoopOmega);
        return $"γ = {Numerals.Short(Gamma)}  ·  {omega}  ·  {string.Join(", ", counts)}";
    }

    private void DrawPanel(Figure figure, GraphSketch sketch, Projection view, bool solved)
    {
        Estimate estimate = solved ? Optimized : Odometry;
        string cost = Numerals.Short(solved ? Cost : OdometryCost, 7);
        string title = $"{(!solved ? "Odometry only" : Converged ? "Optimized" : "Not converged")}: cost {cost}";
        MapPanel map = figure.AddMap(view == Projection.Plan ? title : "", view.X, view.Y);
        map.Subtitle = Graph.Dimension == 2 ? "" : view.Name;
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
            (Marker marker, float size) = places.Length <= 100 ? (Marker.Plus, 9) : (Marker.Dot, 3);
            map.Markers(places, Palette.Vermilion, "prior", marker, size);
        }

        sketch.Draw(map, estimate, view, overMap: Underlay is not null);
    }

    /// <summary>Where the priors put their poses. One that is far off would shrink the map to a speck.</summary>
    private IEnumerable<Point3> NearPriors()
    {
        double reach = 0.25 * Box.Around(Projection.Plan.Apply(Optimized.Poses)).Span;
        foreach (EdgeSet priors in Priors)
        {
            for (int edge = 0; edge < priors.Count; edge++)
            {
                if (priors.Kind.AnchorOf(priors, edge, Optimized) is { PositionWeight: > 0, Target.Position: var place }
                    && (place - Optimized.Poses.Position(priors.From[edge])).Length <= reach)
                {
                    yield return place;
                }
            }
        }
    }
}
