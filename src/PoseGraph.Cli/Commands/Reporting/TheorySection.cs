using PoseGraph.Cli.Common.Studies;
using PoseGraph.Workflows.Studies;

namespace PoseGraph.Cli.Commands.Reporting;

/// <summary>Convexity, conditioning, existence and uniqueness: an argument for each, and then its evidence.</summary>
internal sealed class TheorySection(Document page, ReportedGraph[] graphs) : Section(page, graphs)
{
    private const int MostMinima = 6;

    public override string Title => Say(
        "Convexity, conditioning, existence and uniqueness", "Convexité, conditionnement, existence et unicité");

    public override void Write()
    {
        WriteConvexity();
        WriteConditioning();
        WriteExistence();
        WriteUniqueness();
        WriteProof();
    }

    private void WriteConvexity()
    {
        Page.Heading(3, Say("Is the cost convex?", "Le coût est-il convexe ?"));
        Page.Paragraph(Say(
            "With the headings fixed, the residuals are linear in the positions, and f is a convex quadratic. But "
            + "headings enter through sines and cosines. A convex function satisfies, for all a and b,",
            "À caps fixés, les résidus sont affines en les positions, et f est une quadratique convexe. Mais les caps "
            + "interviennent par des sinus et des cosinus. Une fonction convexe vérifie, pour tous a et b,"));
        Page.Equation(Formula.Convexity);
        Page.Paragraph(Say(
            "Take the solution as a, and as b the same with one heading raised by 2π. Both are the same map, so "
            + "f(a) = f(b). Half way, that pose faces backward. If it costs more there, f is not convex.",
            "Prenons pour a la solution, et pour b la même avec un cap augmenté de 2π. C’est la même carte, donc "
            + "f(a) = f(b). À mi-chemin, cette pose regarde en arrière. Si le coût y est plus grand, f n’est pas "
            + "convexe."));
        foreach (ReportedGraph graph in Graphs)
        {
            Answers answers = AnswersOn(graph);
            var turn = FullTurn.Of(graph.Study.Solve.Problem, graph.Study.Solution.Estimate);
            Page.Claim(
                About(graph, turn is null ? answers.ConvexityVerdict : Say("No.", "Non.")),
                turn is null ? [answers.Curvature()] : [Describe(graph, turn), answers.Curvature()]);
            Show(
                About(graph, Say(
                    "the cost along two lines. A convex cost stays under its chords and over its tangents.",
                    "le coût le long de deux droites. Convexe, il resterait entre ses tangentes et ses cordes.")),
                figure => EvidenceOf(graph).AddFullTurn(figure, turn),
                EvidenceOf(graph).AddBend);
        }
    }

    private string Describe(ReportedGraph graph, FullTurn turn)
    {
        (string ends, string middle) = (Number(turn.Costs[0], 4), Number(turn.HalfWayCost, 4));
        ulong pose = graph.Graph.PoseIds[turn.Pose];
        return Say(
            $"When pose {pose} is turned, both ends cost {ends}, and the middle costs {middle}.",
            $"En tournant la pose {pose}, les deux extrémités coûtent {ends}, et le milieu coûte {middle}.");
    }

    private void WriteConditioning()
    {
        Page.Heading(3, Say("How well is it conditioned?", "Le problème est-il bien conditionné ?"));
        Page.Paragraph(Say(
            "Near the solution, f is close to a quadratic with matrix JᵀΩJ, where J is the Jacobian of the residuals. "
            + "Its condition number κ is its largest eigenvalue over its least. Moving one pose against its neighbours "
            + "costs much, while bending a long stretch gently costs almost nothing, so κ grows with the length of the "
            + "path. Gradient descent needs on the order of κ steps, whereas a direct solve only loses up to log₁₀ κ "
            + "of its 16 digits.",
            "Près de la solution, f est proche d’une quadratique de matrice JᵀΩJ, où J est la jacobienne des résidus. "
            + "Son conditionnement κ est le rapport de ses valeurs propres extrêmes. Déplacer une pose par rapport à "
            + "ses voisines coûte cher, tandis que courber doucement un long tronçon ne coûte presque rien : κ croît "
            + "donc avec la longueur du trajet. La descente de gradient demande de l’ordre de κ pas, alors qu’une "
            + "résolution directe perd au plus log₁₀ κ de ses 16 chiffres."));
        foreach (ReportedGraph graph in Graphs)
        {
            Page.Claim(About(graph, AnswersOn(graph).ConditioningVerdict), AnswersOn(graph).Spectrum());
        }

        foreach (ReportedGraph[] pair in Graphs.Chunk(2))
        {
            Show(
                Say(
                    "The eigenvector of the least eigenvalue, magnified: the change that the data resist least.",
                    "Le vecteur propre de la plus petite valeur propre, amplifié : la déformation la plus facile."),
                figure => Array.ForEach(pair, graph => EvidenceOf(graph).AddSoftestMode(figure, graph.Name)));
        }
    }

    private void WriteExistence()
    {
        Page.Heading(3, Say("Does a solution exist?", "Une solution existe-t-elle ?"));
        Page.Paragraph(Say(
            "Hold one pose in each connected part. Every other pose is tied to a held one by a chain of edges. If it "
            + "goes far away, some edge of that chain stretches without limit, and with a positive definite Ω so does "
            + "f. Headings lie on a circle. So the points that cost no more than the odometry form a closed and "
            + "bounded set. On it the continuous function f reaches its minimum, by the theorem of Weierstrass.",
            "Fixons une pose par composante connexe. Toute autre pose est reliée à une pose fixée par une chaîne "
            + "d’arêtes. Si elle s’éloigne à l’infini, une arête de la chaîne s’étire sans limite et, Ω étant définie "
            + "positive, f tend vers l’infini. Les caps vivent sur un cercle. Les points qui ne coûtent pas plus que "
            + "l’odométrie forment donc un fermé borné, où la fonction continue f atteint son minimum (Weierstrass)."));
        Array.ForEach(Graphs, graph => Page.Claim(graph.Name + ".", AnswersOn(graph).Connectivity()));
    }

    private void WriteUniqueness()
    {
        Page.Heading(3, Say("Is it unique?", "Est-elle unique ?"));
        Page.Paragraph(Say(
            "Not as it stands. Edges measure only relative poses, so a whole map can be shifted and turned at no "
            + "cost. This freedom is called the gauge. Once it is fixed, a minimum is isolated if the Hessian there is "
            + "positive definite. As f is not convex, other local minima may still exist.",
            "Pas telle quelle. Les arêtes ne mesurent que des poses relatives : on peut translater et tourner toute la "
            + "carte sans changer le coût. Cette liberté s’appelle la jauge. Une fois la jauge fixée, un minimum est "
            + "isolé si la hessienne y est définie positive. Comme f n’est pas convexe, d’autres minima locaux peuvent "
            + "subsister."));
        foreach (ReportedGraph graph in Graphs)
        {
            Answers answers = AnswersOn(graph);
            Page.Claim(
                About(graph, answers.UniquenessVerdict),
                [answers.Gauge(), Moved(graph.Study), .. answers.Isolation(), .. answers.Starts()]);
            Page.Table(answers.MinimaTable(MostMinima), _ => false);
        }
    }

    private string Moved(Study study)
    {
        string cost = Number(RigidMove.CostAfter(study.Solve.Problem, study.Solution.Estimate), 7);
        string own = Number(study.Solution.Cost, 7);
        return Say(
            $"Shifted by {RigidMove.Shift} m and turned by {RigidMove.Turn} rad, the solution costs {cost}, against "
            + $"{own} in place.",
            $"Translatée de {RigidMove.Shift} m et tournée de {RigidMove.Turn} rad, la solution coûte {cost}, contre "
            + $"{own} auparavant.");
    }

    private void WriteProof()
    {
        Page.Heading(3, Say("Is it the global optimum?", "Est-ce l’optimum global ?"));
        Page.Paragraph(Say(
            "A descent cannot tell, but a lower bound can. Relaxing the rotations gives a convex problem whose minimum "
            + "is nowhere above f. Its Lagrange multipliers certify a bound, which a Cholesky factorization checks. If "
            + "the bound meets the cost, no other poses can do better.",
            "Une descente ne peut pas le dire, mais une borne inférieure le peut. Relâcher les rotations donne un "
            + "problème convexe dont le minimum minore f. Ses multiplicateurs de Lagrange certifient une borne, que "
            + "vérifie une factorisation de Cholesky. Si la borne rejoint le coût, aucun autre trajet ne fait mieux."));
        foreach (ReportedGraph graph in Graphs)
        {
            ProofWords proof = AnswersOn(graph).Proof;
            Page.Claim(About(graph, proof.Verdict), proof.Evidence());
        }
    }
}
