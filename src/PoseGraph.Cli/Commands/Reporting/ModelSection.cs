using PoseGraph.Analysis;
using PoseGraph.Model;
using PoseGraph.Workflows.Studies;

namespace PoseGraph.Cli.Commands.Reporting;

/// <summary>The unknowns, the constraints, the cost, and what γ and Ω mean.</summary>
internal sealed class ModelSection(Document page, ReportedGraph[] graphs) : Section(page, graphs)
{
    public override string Title => Say("The model", "Le modèle");

    private bool HasOthers => Graphs.Any(graph => graph.Graph.OtherEdges.Length > 0);

    public override void Write()
    {
        Page.Claim(Say("Unknowns and constraints.", "Inconnues et contraintes."), Say(
            "The unknowns x are the poses of the robot. A constraint, or edge, from pose i to pose j measures j as "
            + "seen from i. Odometry joins consecutive poses, and a loop closure joins two visits to one place. "
            + "Each measured number beyond the number of unknowns is a check on the others.",
            "Les inconnues x sont les poses du robot. Une contrainte, ou arête, de la pose i à la pose j mesure j vue "
            + "depuis i. L’odométrie relie des poses consécutives, et une fermeture de boucle relie deux passages au "
            + "même endroit. Chaque nombre mesuré en plus du nombre d’inconnues sert à contrôler les autres."));
        WriteCounts();
        WriteResiduals();
        WriteCost();
        Page.Claim(Say("What Ω and γ mean.", "Le sens de Ω et de γ."), Say(
            "Ω is the inverse covariance of a measurement: a diagonal Ω holds 1/σ² for each component. It sets the "
            + "rate of exchange between metres and radians. With Ω = I in the plane, an error of one radian costs what "
            + "one metre does. γ multiplies the weight of every loop closure. At 0 the loops are ignored, and as it "
            + "grows the odometry gives way to them. Only ratios matter: doubling every weight gives the same map.",
            "Ω est l’inverse de la covariance d’une mesure : un Ω diagonal contient 1/σ² pour chaque composante. Il "
            + "fixe le taux de change entre mètres et radians. Avec Ω = I dans le plan, une erreur d’un radian coûte "
            + "autant qu’une erreur d’un mètre. γ multiplie le poids de chaque fermeture de boucle. À 0 les boucles "
            + "sont ignorées, et plus il grandit, plus l’odométrie leur cède. Seuls les rapports comptent : doubler "
            + "tous les poids donne la même carte."));
    }

    private void WriteCounts()
    {
        string[][] rows =
        [
            Headings(
                "graph|poses|odometry edges|loop closures|other edges|unknowns|measured numbers",
                "graphe|poses|arêtes d’odométrie|boucles|autres arêtes|inconnues|nombres mesurés"),
            .. Graphs.Select(each => (string[])[each.Name, .. CountsOf(each.Study).Select(Language.Whole)]),
        ];
        Page.Table(HasOthers ? rows : [.. rows.Select(row => (string[])[.. row[..4], .. row[5..]])], at => at == 0);

        static long[] CountsOf(Study study)
        {
            Graph graph = study.Graph;
            return
            [
                graph.PoseCount, graph.Relative.Count - graph.LoopCount, graph.LoopCount,
                graph.EdgeCount - graph.Relative.Count, study.Unknowns,
                graph.EdgeSets.Sum(edges => (long)edges.Count * edges.ResidualSize),
            ];
        }
    }

    private void WriteResiduals()
    {
        string planar = Say(
            "a pose has a position t and a heading θ with rotation matrix R, and an edge measures a shift d and a "
            + "turn α.",
            "une pose a une position t et un cap θ, de matrice de rotation R, et une arête mesure un déplacement d et "
            + "une rotation α.");
        Page.Claim(Say("Residuals.", "Résidus."), Say(
            "The residual r of an edge is what the poses predict, less what was measured.",
            "Le résidu r d’une arête est ce que prédisent les poses, moins ce qui a été mesuré."));
        Explain(
            study => study.Graph is { Dimension: 2, Frame: ResidualFrame.World },
            planar + Say(" The residual is taken along the axes of the map:", " Le résidu suit les axes de la carte :"),
            Formula.WorldResidual);
        Explain(
            study => study.Graph is { Dimension: 2, Frame: ResidualFrame.Local },
            planar + Say(" The residual is in the frame of the measurement:", " Dans le repère de la mesure :"),
            Formula.LocalResidual);
        if (Graphs.Where(graph => graph.Graph.Dimension == 2).ToArray() is [_, ..] flat)
        {
            Page.Paragraph(flat.Select(Unwrap).Prepend(Say(
                "Angles a whole turn apart are the same direction, so wrap brings an angle between −π and π.",
                "Deux angles à un tour d’écart sont la même direction : wrap ramène donc un angle entre −π et π.")));
        }

        Explain(
            study => study.Graph.Dimension == 3,
            Say(
                "a pose X and a measurement Z are rigid motions in space. The residual is the translation of their "
                + "mismatch D, and the vector part of its unit quaternion, which is about half the angle:",
                "une pose X et une mesure Z sont des déplacements de l’espace. Le résidu est la translation de leur "
                + "écart D, et la partie vectorielle de son quaternion unitaire, proche du demi-angle :"),
            Formula.SpatialResidual);
    }

    private string Unwrap(ReportedGraph graph)
    {
        Study study = graph.Study;
        (int edges, double cost) = Unwrapped.Of(study.Solve.Problem, study.Solution);
        (string count, string own) = (Language.Count(edges, "edge", "arête"), Number(study.Solution.Cost, 4));
        return edges == 0
            ? Say(
                $"At the solution of {graph.Name}, no edge happens to need it.",
                $"À la solution de {graph.Name}, aucune arête n’en a besoin.")
            : Say(
                $"Without it, {count} of {graph.Name} would be off by a whole turn, and the solution would cost "
                + $"{Number(cost, 4)} instead of {own}.",
                $"Sans cela, {graph.Name} aurait un tour d’erreur sur {count}, et sa solution coûterait "
                + $"{Number(cost, 4)} au lieu de {own}.");
    }

    private void WriteCost()
    {
        Page.Claim(Say("The cost.", "Le coût."), Say(
            "If the errors are independent and Gaussian, the most likely poses are those that minimize",
            "Si les erreurs sont indépendantes et gaussiennes, les poses les plus vraisemblables minimisent"));
        Page.Equation(Formula.Cost(HasOthers, Language));
        Explain(study => study.Graph.OtherEdges.Length > 0, Say(
            "the last sum holds the other edges, such as sightings of landmarks and GPS fixes. They keep the Ω that "
            + "the file gives them.",
            "la dernière somme contient les autres arêtes, comme les observations d’amers ou les positions GPS. Elles "
            + "gardent le Ω du fichier."));
        Explain(study => study.Graph.Relative.Losses is not null, Say(
            "an edge with a switch of weight w costs wc / (w + c) in place of c = rᵀΩr.",
            "une arête munie d’un interrupteur de poids w coûte wc / (w + c) au lieu de c = rᵀΩr."));
        foreach (ReportedGraph graph in Graphs.Where(graph => graph.Study.Solution.Robust is not null))
        {
            string rejected = Language.Whole(graph.Study.Solution.RejectedLoops.Length);
            string all = Language.Whole(graph.Graph.LoopCount);
            Page.Paragraph(Say(
                $"In {graph.Name}, loop closures that disagree with the rest count for less or not at all. The robust "
                + $"solve rejected {rejected} of {all}, and those are no part of the cost or of what follows.",
                $"Dans {graph.Name}, les boucles qui contredisent les autres comptent moins, ou pas du tout. La "
                + $"résolution robuste en a rejeté {rejected} sur {all}, qui sont exclues du coût et de la suite."));
        }
    }

    /// <summary>Says something of the graphs that qualify, if any does.</summary>
    private void Explain(Func<Study, bool> qualifies, string clause, Formula? formula = null)
    {
        if (Graphs.Where(graph => qualifies(graph.Study)).Select(graph => graph.Name).ToArray() is [_, ..] names)
        {
            Page.Paragraph($"{Say("In", "Dans")} {Language.List(names)}, {clause}");
            if (formula is not null)
            {
                Page.Equation(formula);
            }
        }
    }
}
