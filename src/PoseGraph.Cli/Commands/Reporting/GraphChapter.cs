using PoseGraph.Cli.Common;
using PoseGraph.Cli.Common.Studies;
using PoseGraph.Model;
using PoseGraph.Plotting;
using PoseGraph.Plotting.Studies;
using PoseGraph.Solving;
using PoseGraph.Workflows;
using PoseGraph.Workflows.Studies;

namespace PoseGraph.Cli.Commands.Reporting;

/// <summary>The part of a report that is about one graph.</summary>
internal sealed class GraphChapter(HtmlPage page, StudiedGraph studied)
{
    private const int MostRows = 10;

    private readonly Study study = studied.Study;
    private readonly Graph graph = studied.Study.Graph;

    public void Write()
    {
        WriteData();
        WriteAnswers();
        new WeightSections(page, studied).Write();
        WriteWorstEdges();
    }

    private static Figure Pair(params Action<Figure>[] panels)
    {
        var figure = new Figure { Columns = 2, HasPanelLegends = true };
        Array.ForEach(panels, add => add(figure));
        return figure;
    }

    private void WriteData()
    {
        (WeightedSolve solve, Solution solution, SolverOptions options) =
            (study.Solve, study.Solution, studied.Options);
        page.Subsection("Data and solution");
        int priors = graph.OtherEdges.Where(edges => edges.IsPrior).Sum(edges => edges.Count);
        (int Count, string Noun)[] kinds =
        [
            (graph.Relative.Count - graph.LoopCount, "odometry edge"), (graph.LoopCount, "loop closure"),
            (graph.EdgeCount - graph.Relative.Count - priors, "landmark sighting"), (priors, "prior"),
        ];
        IEnumerable<string> counts =
            kinds.Where(kind => kind.Count > 0).Select(kind => Numerals.Count(kind.Count, kind.Noun));
        string start = options.Start is not null ? "the given poses" : options.Init switch
        {
            StartKind.Odometry => "odometry",
            StartKind.File => "the file's vertices",
            _ => solution.Starts > 1 ? $"{solution.Starts} starts" : "the chordal start",
        };
        page.Paragraph(
            $"The graph has {Numerals.Count(graph.PoseCount, "pose")} in {graph.Dimension}D"
                + (graph.LandmarkCount > 0 ? $" and {Numerals.Count(graph.LandmarkCount, "landmark")}" : "")
                + $", with {ModelSection.List(counts)}.",
            $"Under {StudyReport.Weights(solve)}, the chained odometry costs {Numerals.Short(solve.OdometryCost, 7)}.",
            $"From {start}, the method {MethodRun.NameOf(options.Method)} reached {Numerals.Short(solution.Cost, 7)}",
            $"in {Numerals.Count(solution.Iterations, "iteration")} and",
            $"{(solution.Converged ? "converged" : "did not converge")}:",
            $"{OptimizeReport.Explain(solution.StopReason)}.");
        foreach (string line in RobustOptions.Summary(solution.Robust, graph.LoopCount))
        {
            page.Paragraph($"The robust solve {line}. Rejected ones are no part of the cost or of the analysis.");
        }

        Figure paths = new SolutionPicture(
            graph, solve.Odometry, solution.Estimate, solve.Weighting.Gamma, null, solve.OdometryCost, solution.Cost)
        {
            Converged = solution.Converged,
            RejectedLoops = solution.RejectedLoops,
        }.Draw();
        (paths.Title, paths.Subtitle) = ("", "");
        page.Figure(paths, "The path from odometry alone, and after optimization.");
    }

    private void WriteAnswers()
    {
        var answers = new Answers(study, Numerals.Short);
        var panels = new StudyPanels(study);
        Write(answers.Existence);
        page.Table(answers.MinimaTable(MostRows), _ => false);
        page.Figure(Pair(panels.AddMinima), "Where descents from odometry with random turns added come to rest.");
        Write(answers.Convexity);
        page.Figure(
            Pair(panels.AddCurvature, panels.AddBend),
            "The cost along the direction of least curvature. A convex cost never falls below its tangent.");
        Write(answers.Conditioning);
        page.Table(answers.MethodTable(), column => column is 0 or 1 or 4);
        page.Figure(
            Pair(panels.AddSoftestMode, panels.AddConvergence),
            "Left: the deformation that raises the cost least, magnified. Right: how each method descends.");
        page.Figure(
            Pair(panels.AddSparsity),
            "The blocks of JᵀΩJ. Those far from the diagonal fill the factor in, unless the unknowns are reordered.");
        Write(answers.Optimality);
        if (study.Optimality.LowerBound is not null)
        {
            page.Paragraph(
                "The bound comes from a chordal cost that is nowhere above f. Its Lagrange multipliers are checked by",
                "a Cholesky factorization, with an allowance for rounding, and no start or solution enters into it.");
        }
    }

    private void Write(Answer answer)
    {
        page.Subsection(answer.Question);
        page.Claim(answer.Verdict, answer.Evidence);
    }

    private void WriteWorstEdges()
    {
        EdgeCost[] edges = [.. EdgeCost.WorstFirst(graph, study.Solution)];
        EdgeCost[] worst = edges[..Math.Min(MostRows, edges.Length)];
        double total = edges.Sum(edge => edge.Cost);
        page.Subsection("The worst edges");
        if (study.Optimality.Gap == 0 || total == 0)
        {
            page.Paragraph("Every edge is met, but for rounding.");
            return;
        }

        page.Paragraph(
            $"The worst {worst.Length} of {Numerals.Count(edges.Length, "edge")} carry",
            $"{Numerals.Fixed(100 * worst.Sum(edge => edge.Cost) / total, 1)}% of Σ rᵀΩr, with γ counted in.",
            $"The median edge has {Numerals.Short(edges[edges.Length / 2].Cost, 3)}.");
        page.Table(
            [
                ["line", "from", "to", "kind", "rᵀΩr", "share", "weight"],
                .. worst.Select(cost => (string[])
                [
                    $"{cost.Edges.Lines[cost.Edge]}",
                    $"{graph.PoseIds[cost.Edges.From[cost.Edge]]}",
                    cost.Edges.IsPrior
                        ? ""
                        : $"{graph.KeyOf(cost.Edges.To[cost.Edge]).Id}",
                    cost.Edges.RoleOf(cost.Edge),
                    Numerals.Short(cost.Cost, 4),
                    $"{Numerals.Fixed(100 * cost.Cost / total, 1)}%",
                    Numerals.Short(cost.Weight, 3),
                ]),
            ],
            column => column == 3);
    }
}
