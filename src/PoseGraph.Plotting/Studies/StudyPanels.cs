using PoseGraph.Geometry;
using PoseGraph.Model;
using PoseGraph.Workflows.Studies;

namespace PoseGraph.Plotting.Studies;

/// <summary>The panels that show a study's evidence. Each adds nothing where the study has nothing to show.</summary>
internal sealed class StudyPanels(Study study)
{
    /// <summary>Convergence is drawn down to this share of the least cost.</summary>
    private const double Floor = 1e-9;

    /// <summary>The picture of <c>analyze</c>.</summary>
    public Figure DrawAll(string subtitle)
    {
        var figure = new Figure(Path.GetFileName(study.Graph.Name)) { Subtitle = subtitle, Columns = 3 };
        (figure.Width, figure.HasPanelLegends) = (1800, true);
        AddCurvature(figure);
        (study.Minima.Found.Length > 0 ? (Action<Figure>)AddMinima : AddBend)(figure);
        AddConvergence(figure);
        AddSoftestMode(figure);
        AddSparsity(figure);
        if (figure.Panels.Count == 0)
        {
            new GraphSketch(study.Graph).Draw(figure.AddMap("Every pose is held"), study.Solution.Estimate);
            figure.Width = null;
        }

        return figure;
    }

    /// <summary>
    /// The cost along the direction of least curvature, and the tangent that a convex cost stays above.
    /// </summary>
    public void AddCurvature(Figure figure)
    {
        if (study.Convexity is not { } convexity)
        {
            return;
        }

        ChartPanel chart = figure.AddChart(
            "Least curvature at odometry", "step along the eigenvector", "change of the cost");
        chart.Subtitle = $"eigenvalue {Numerals.Short(convexity.LeastCurvature, 5)}, "
            + $"mostly at pose {study.Graph.PoseIds[convexity.Pose]}";
        chart.Line(convexity.Steps, convexity.Costs.Select(cost => cost - convexity.Cost), Palette.Black, "cost");
        chart.Line(
            convexity.Steps,
            convexity.Steps.Select(step => step * convexity.Slope),
            new Pen(Palette.Grey, Dash: Dash.Dashed),
            "tangent");
    }

    /// <summary>The same less the tangent, as a steep slope hides the bend.</summary>
    public void AddBend(Figure figure)
    {
        if (study.Convexity is not { } convexity)
        {
            return;
        }

        ChartPanel chart =
            figure.AddChart("The same, less its tangent", "step along the eigenvector", "cost − tangent");
        chart.Subtitle = "a convex cost never goes below 0";
        chart.HorizontalLine(0, new Pen(Palette.Grey, Dash: Dash.Dashed));
        chart.Line(
            convexity.Steps,
            convexity.Steps.Zip(convexity.Costs, (step, cost) => cost - convexity.Cost - step * convexity.Slope),
            Palette.Black);
    }

    public void AddSoftestMode(Figure figure)
    {
        if (study.Conditioning is not { } conditioning)
        {
            return;
        }

        (Estimate solved, Estimate moved) = (study.Solution.Estimate, conditioning.Softened);
        Projection view = Projection.PlaneOf(solved.Poses, moved.Poses) ?? Projection.Oblique;
        MapPanel map = figure.AddMap("Softest mode", view.X, view.Y);
        map.Subtitle = $"eigenvalue {Numerals.Short(conditioning.Least, 4)}";
        var sketch = new GraphSketch(study.Graph);
        float width = 0.8f * GraphSketch.WidthFor(study.Graph.PoseCount);
        Point2[] before = view.Apply(solved.Poses), after = view.Apply(moved.Poses);
        map.Path(sketch.PathOf(after), new Pen(Palette.Orange, width), "moved along the mode");
        map.Markers([.. sketch.Dots(after), .. moved.LandmarksFromAbove()], Palette.Orange, size: 5);
        map.Path(sketch.PathOf(before), new Pen(Palette.Blue, width), "solution");
        map.Markers([.. sketch.Dots(before), .. solved.LandmarksFromAbove()], Palette.Blue, size: 5);
        map.Start(before.Take(1));
    }

    public void AddConvergence(Figure figure)
    {
        if (study.Methods.Length == 0)
        {
            return;
        }

        double least = study.LeastCost, floor = Math.Max(Floor * least, 1e-20);
        ChartPanel chart = figure.AddChart(
            "Convergence", new ChartAxis("step") { IsWhole = true }, ChartAxis.Log("cost above the lowest found"));
        chart.Subtitle = "from odometry; auto from its first start";
        Pen[] pens =
        [
            new(Palette.Purple, Dash: Dash.Dotted), new(Palette.Vermilion, Dash: Dash.Dashed), Palette.Green,
            new(Palette.Sky, 3),
        ];
        foreach ((MethodRun run, Pen pen) in study.Methods.Zip(pens))
        {
            double[] excess = Array.ConvertAll(run.Costs, cost => Math.Max(cost - least, floor));
            chart.Line(excess.Select((_, step) => (double)step), excess, pen, run.Name);
            chart.Markers([new Point2(excess.Length - 1, excess[^1])], pen.Color);
        }
    }

    public void AddSparsity(Figure figure)
    {
        if (study.Sparsity is not { } sparsity)
        {
            return;
        }

        MapPanel byId = AddPattern(figure, "Sparsity by pose id", sparsity.FactorBlocksById, "would have");
        byId.Area(Cells(sparsity.ById, sparsity.Cells), Palette.Black, "matrix");
        MapPanel ordered = AddPattern(figure, "Sparsity after ordering", sparsity.FactorBlocks, "has");
        ordered.Area(Cells(sparsity.Factor, sparsity.Cells), Palette.Sky, "fill in the factor");
        ordered.Area(Cells(sparsity.Ordered, sparsity.Cells), Palette.Black, "matrix");
    }

    /// <summary>Each minimum by its cost and its distance from the solution, over the lower bound.</summary>
    public void AddMinima(Figure figure)
    {
        if (study.Minima.Found.Length == 0)
        {
            return;
        }

        ChartPanel chart = figure.AddChart(
            $"Minima from {Numerals.Count(study.Minima.Starts, "start")}", "RMS distance from the solution (m)",
            "cost");
        if (study.Optimality.LowerBound is { } bound)
        {
            chart.HorizontalLine(bound, new Pen(Palette.Green, Dash: Dash.DashDot), "lower bound");
        }

        // Keeps a single minimum from being magnified until its rounding shows.
        chart.HorizontalLine(0, new Pen(Palette.Grey, 1));
        chart.Path([default, new(0.01 * study.Solution.Estimate.Poses.Extent(), 0)], new Pen(Palette.Grey, 1));
        IEnumerable<Point2> found = study.Minima.Found.Select(minimum => new Point2(minimum.Distance, minimum.Cost));
        chart.Markers(found, Palette.Vermilion, "minimum");
        chart.Markers([new Point2(0, study.Solution.Cost)], Palette.Blue, "this solution", Marker.Ring, 16);
    }

    private static MapPanel AddPattern(Figure figure, string title, long blocks, string verb)
    {
        MapPanel map = figure.AddMap(
            title, new ChartAxis("block column") { IsBare = true }, new ChartAxis("block row") { IsBare = true });
        map.Subtitle = $"the factor {verb} {Numerals.Count(blocks, "block")}";
        return map;
    }

    /// <summary>
    /// A square for each marked cell of a small grid, with the first row at the top. In a large one a row's neighbours
    /// are merged, and rows overlap a little, or smoothing would leave pale seams between them.
    /// </summary>
    private static List<Point2> Cells(bool[] grid, int side)
    {
        bool isSmall = side <= 30;
        (double across, double down) = isSmall ? (0.9, 0.9) : (1, 1 + side / 1500.0);
        List<Point2> corners = [];
        for (int cell = 0; cell < grid.Length; cell++)
        {
            if (grid[cell])
            {
                (int row, int left) = Math.DivRem(cell, side);
                while (!isSmall && (cell + 1) % side != 0 && grid[cell + 1])
                {
                    cell++;
                }

                (double right, double bottom) = (cell % side + across, -row - down);
                corners.AddRange(new(left, -row), new(right, -row), new(right, bottom), new(left, bottom), Panel.Gap);
            }
        }

        return corners;
    }
}
