using PoseGraph.Geometry;
using PoseGraph.Model;
using PoseGraph.Workflows.Studies;

namespace PoseGraph.Plotting.Studies;

/// <summary>The panels that show a study's evidence. Each adds nothing where the study has nothing to show.</summary>
internal sealed class StudyPanels(Study study, Language language)
{
    /// <summary>Convergence is drawn down to this share of the least cost.</summary>
    private const double Floor = 1e-9;

    public static string NameOf(MethodRun run, Language language) =>
        run.Method is null ? language.Say(run.Name, "descente de gradient") : run.Name;

    /// <summary>The picture of <c>analyze</c>.</summary>
    public Figure DrawAll(string subtitle)
    {
        var figure = new Figure(Path.GetFileName(study.Graph.Name)) { Subtitle = subtitle, Columns = 3 };
        (figure.Width, figure.HasPanelLegends) = (1800, true);
        AddCurvature(figure);
        (study.Minima.Found.Length > 0 ? (Action<Figure>)AddMinima : AddBend)(figure);
        AddConvergence(figure);
        AddSoftestMode(figure, "Softest mode");
        AddSparsityById(figure);
        AddOrderedSparsity(figure);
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
    private void AddCurvature(Figure figure)
    {
        if (study.Convexity is not { } convexity)
        {
            return;
        }

        ChartPanel chart = figure.AddChart(
            "Least curvature at odometry", "step along the eigenvector", "change of the cost");
        chart.Subtitle = $"eigenvalue {Numerals.Short(convexity.LeastCurvature, 4)}, "
            + $"mostly at pose {study.Graph.PoseIds[convexity.Pose]}";
        chart.Line(convexity.Steps, convexity.Costs.Select(cost => cost - convexity.Cost), Palette.Black, "cost");
        chart.Line(
            convexity.Steps,
            convexity.Steps.Select(step => step * convexity.Slope),
            new Pen(Palette.Grey, Dash: Dash.Dashed),
            "tangent");
    }

    /// <summary>The cost while one pose makes a full turn, over the chord that a convex cost stays under.</summary>
    public void AddFullTurn(Figure figure, FullTurn? turn)
    {
        if (turn is null)
        {
            return;
        }

        ulong pose = study.Graph.PoseIds[turn.Pose];
        ChartPanel chart = figure.AddChart(
            language.Say($"Turning pose {pose}", $"Rotation de la pose {pose}"),
            language.Say("added heading (rad)", "cap ajouté (rad)"),
            language.Say("cost", "coût"));
        chart.Subtitle = language.Say("from the solution, a, to b", "de la solution, a, jusqu’à b");
        chart.Line(FullTurn.Angles, turn.Costs, Palette.Black, language.Say("cost", "coût"));
        var dashed = new Pen(Palette.Vermilion, Dash: Dash.Dashed);
        chart.Line([0, Math.Tau], [turn.Costs[0], turn.Costs[^1]], dashed, language.Say("chord", "corde"), Marker.Dot);
    }

    /// <summary>The cost along the direction of least curvature, less its tangent, as a slope hides the bend.</summary>
    public void AddBend(Figure figure)
    {
        if (study.Convexity is not { } convexity)
        {
            return;
        }

        ChartPanel chart = figure.AddChart(
            language.Say("The bend at odometry", "Courbure à l’odométrie"),
            language.Say("step along the eigenvector", "pas le long du vecteur propre"),
            language.Say("cost − tangent", "coût − tangente"));
        chart.Subtitle = language.Say("a convex cost never goes below 0", "un coût convexe ne passe jamais sous 0");
        chart.HorizontalLine(0, new Pen(Palette.Vermilion, Dash: Dash.Dashed));
        chart.Line(
            convexity.Steps,
            convexity.Steps.Zip(convexity.Costs, (step, cost) => cost - convexity.Cost - step * convexity.Slope),
            Palette.Black);
    }

    public void AddSoftestMode(Figure figure, string title)
    {
        if (study.Conditioning is not { } conditioning)
        {
            return;
        }

        (Estimate solved, Estimate moved) = (study.Solution.Estimate, conditioning.Softened);
        Projection view = Projection.PlaneOf(solved.Poses, moved.Poses) ?? Projection.Oblique;
        MapPanel map = figure.AddMap(title, view.X, view.Y);
        map.Subtitle = language.Say("eigenvalue ", "valeur propre ") + language.Number(conditioning.Least, 4);
        var sketch = new GraphSketch(study.Graph);
        float width = 0.8f * GraphSketch.WidthFor(study.Graph.PoseCount);
        Point2[] before = view.Apply(solved.Poses), after = view.Apply(moved.Poses);
        map.Path(sketch.PathOf(after), new Pen(Palette.Orange, width), language.Say("moved", "déformée"));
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
            "Convergence",
            new ChartAxis(language.Say("step", "pas")) { IsWhole = true },
            ChartAxis.Log(language.Say("cost above the lowest found", "coût − plus bas trouvé")));
        chart.Subtitle = language.Say(
            "from odometry; auto from its first start", "depuis l’odométrie ; auto depuis son premier départ");
        Pen[] pens =
        [
            new(Palette.Purple, Dash: Dash.Dotted), new(Palette.Vermilion, Dash: Dash.Dashed), Palette.Green,
            new(Palette.Sky, 3),
        ];

        // The legend follows the ends of the curves: the highest first, and of equal ones the latest.
        foreach ((MethodRun run, Pen pen) in study.Methods.Zip(pens)
            .OrderByDescending(curve => Math.Round(Math.Log10(Excess(curve.First.Costs[^1])), 1))
            .ThenByDescending(curve => curve.First.Costs.Length))
        {
            double[] excess = Array.ConvertAll(run.Costs, Excess);
            chart.Line(excess.Select((_, step) => (double)step), excess, pen, NameOf(run, language));
            chart.Markers([new Point2(excess.Length - 1, excess[^1])], pen.Color);
        }

        double Excess(double cost) => Math.Max(cost - least, floor);
    }

    public void AddOrderedSparsity(Figure figure)
    {
        if (study.Sparsity is { } sparsity)
        {
            MapPanel map = AddPattern(figure, language.Say("Sparsity after ordering", "Matrice renumérotée"));
            map.Subtitle = language.Say("the factor has ", "le facteur compte ")
                + language.Count(sparsity.FactorBlocks, "block", "bloc");
            map.Area(Cells(sparsity.Factor, sparsity.Cells), Palette.Sky, language.Say("fill", "remplissage"));
            map.Area(Cells(sparsity.Ordered, sparsity.Cells), Palette.Black, language.Say("matrix", "matrice"));
        }
    }

    private void AddSparsityById(Figure figure)
    {
        if (study.Sparsity is { } sparsity)
        {
            MapPanel map = AddPattern(figure, "Sparsity by pose id");
            map.Subtitle = $"the factor would have {Numerals.Count(sparsity.FactorBlocksById, "block")}";
            map.Area(Cells(sparsity.ById, sparsity.Cells), Palette.Black, "matrix");
        }
    }

    /// <summary>Each minimum by its cost and its distance from the solution, over the lower bound.</summary>
    private void AddMinima(Figure figure)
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

    private MapPanel AddPattern(Figure figure, string title) => figure.AddMap(
        title,
        new ChartAxis(language.Say("block column", "colonne de blocs")) { IsBare = true },
        new ChartAxis(language.Say("block row", "ligne de blocs")) { IsBare = true });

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
