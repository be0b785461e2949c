using PoseGraph.Cli.Common.Studies;
using PoseGraph.Solving;
using PoseGraph.Workflows.Studies;

namespace PoseGraph.Cli.Commands.Reporting;

/// <summary>Why this algorithm, and how the alternatives fare on each graph.</summary>
internal sealed class MethodSection(Document page, ReportedGraph[] graphs) : Section(page, graphs)
{
    public override string Title => Say("The algorithm", "L’algorithme");

    public override void Write()
    {
        Page.Paragraph(Say(
            "The cost is a sum of squares, badly conditioned and sparse. That calls for Gauss-Newton, which "
            + "linearizes the residuals and takes the step δ that solves",
            "Le coût est une somme de carrés, mal conditionnée et creuse. Cela conduit à Gauss-Newton, qui "
            + "linéarise les résidus et fait le pas δ solution de"));
        Page.Equation(Formula.NormalEquations);
        Page.Paragraph(Say(
            "Each edge touches few unknowns, so a sparse Cholesky factorization solves this quickly, whatever κ is. "
            + "Levenberg-Marquardt damps the step until the cost falls. Gradient descent needs no factorization, but "
            + "crawls. All three stop in a local minimum, so the start matters most. The method called auto below "
            + "starts from the chordal estimate, which finds all rotations by one linear solve. It adds second "
            + "derivatives where they help, and tries more starts when the first descent is slow.",
            "Chaque arête touche peu d’inconnues : une factorisation de Cholesky creuse résout vite ce système, quel "
            + "que soit κ. Levenberg-Marquardt amortit le pas jusqu’à ce que le coût baisse. La descente de gradient "
            + "se passe de factorisation, mais avance très lentement. Les trois s’arrêtent dans un minimum local : le "
            + "point de départ est donc décisif. La méthode appelée auto ci-dessous part de l’estimation cordale, qui "
            + "trouve toutes les rotations par un seul système linéaire. Elle ajoute les dérivées secondes quand elles "
            + "aident, et essaie d’autres départs si la première descente est lente."));
        foreach (ReportedGraph graph in Graphs)
        {
            Answers answers = AnswersOn(graph);
            Page.Claim(graph.Name + ".", [Outcome(graph), .. Alternatives(graph.Study), .. answers.Fill()]);
            Page.Table(answers.MethodTable(), column => column is 0 or 1 or 4);
            Show(
                About(graph, Say(
                    "how each method descends, and the blocks of the matrix that a step factorizes.",
                    "la descente de chaque méthode, et les blocs de la matrice que factorise chaque pas.")),
                EvidenceOf(graph).AddConvergence,
                EvidenceOf(graph).AddOrderedSparsity);
        }
    }

    private string Outcome(ReportedGraph graph)
    {
        Solution solution = graph.Study.Solution;
        string method = MethodRun.NameOf(graph.Studied.Options.Method), cost = Number(solution.Cost, 7);
        string steps = Language.Count(solution.Iterations, "iteration", "itération");
        return Say($"The method {method} reached {cost} in {steps}", $"La méthode {method} a atteint {cost} en {steps}")
            + (solution.Converged ? "." : Say(", and did not converge.", ", sans converger."));
    }

    private IEnumerable<string> Alternatives(Study study)
    {
        if (Array.Find(study.Methods, run => run.Method == Method.Auto) is { Solution.Starts: > 1 } auto
            && !Minima.AreEqual(auto.Costs[^1], auto.Solution.Cost))
        {
            yield return Say(
                $"The first of its {auto.Solution.Starts} starts, which the figure shows, ended at "
                + $"{Number(auto.Costs[^1], 4)}.",
                $"Le premier de ses {auto.Solution.Starts} départs, celui de la figure, s’est arrêté à "
                + $"{Number(auto.Costs[^1], 4)}.");
        }

        MethodRun[] behind = Array.FindAll(
            study.Methods, run => run.Method != Method.Auto && !Minima.AreEqual(run.Solution.Cost, study.LeastCost));
        if (Array.Find(behind, run => run.Method is null)?.Solution is { } gradient)
        {
            string steps = Language.Count(gradient.Iterations, "step", "pas", "pas");
            yield return Say(
                $"After {steps}, gradient descent is still at {Number(gradient.Cost, 4)}.",
                $"Après {steps}, la descente de gradient en est encore à {Number(gradient.Cost, 4)}.");
        }

        if (behind.Where(run => run.Method is not null).Select(run => run.Name).ToArray() is [_, ..] names)
        {
            yield return Say(
                $"From the odometry, {Language.List(names)} did not reach the lowest cost found.",
                $"Depuis l’odométrie, le plus bas coût trouvé échappe à {Language.List(names)}.");
        }
    }
}
