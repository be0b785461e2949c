using PoseGraph.Model;
using PoseGraph.Plotting;
using PoseGraph.Workflows.Checking;

namespace PoseGraph.Cli.Commands.Reporting;

/// <summary>The findings of <c>check</c> as a report words them.</summary>
internal static class FindingWords
{
    /// <summary>English keeps the check's own sentence and figures, unless that is written for a terminal.</summary>
    public static string Of(Finding finding, Graph graph, Language language)
    {
        string own = $"{char.ToUpperInvariant(finding.Problem[0])}{finding.Problem[1..]}.";
        (int count, int loops) = (finding.Lines.Length, graph.LoopCount);
        string which = count == loops
            ? language.Say($"All {loops} loop closures", $"Les {loops} fermetures de boucle")
            : language.Say($"Of the {loops} loop closures, {count}", $"Sur {loops} fermetures de boucle, {count}");
        return finding.Kind switch
        {
            FindingKind.NegatedLoops => which + language.Say(
                " were turned round by swapping their ids and negating their numbers. That does not invert a pose: "
                + "the shift must be rotated too.",
                " ont été retournées en échangeant leurs numéros et en prenant l’opposé de leurs valeurs. Cela "
                + "n’inverse pas une pose : il faut aussi tourner le déplacement."),
            FindingKind.ReversedLoops => which + language.Say(
                " are written backward: they give pose i as seen from pose j.",
                " sont écrites à l’envers : elles donnent la pose i vue depuis la pose j."),
            _ => language.Say(own, French(finding, loops) ?? own),
        };
    }

    private static string? French(Finding finding, int loops) => finding.Kind switch
    {
        FindingKind.UnconnectedParts => "Le graphe se divise en plusieurs parties qu’aucune arête ne relie.",
        FindingKind.OdometryGap => "L’odométrie s’interrompt : seules d’autres arêtes placent la suite du trajet.",
        FindingKind.OdometryJump => "L’odométrie fait un saut bien plus long que ses pas habituels.",
        FindingKind.Undetermined => "Les arêtes laissent une pose libre de bouger.",
        FindingKind.DegreesForRadians => "Des angles semblent écrits en degrés, et non en radians.",
        FindingKind.CovarianceForInformation => "Les matrices semblent être des covariances, et non leurs inverses.",
        FindingKind.FalseOdometry => "Les autres arêtes contredisent une arête d’odométrie.",
        FindingKind.FalsePriors => $"Mesures absolues inconciliables avec les autres arêtes : {finding.Lines.Length}.",
        FindingKind.FoldedMap => "Chaque arête respecte ses poids, mais des fermetures de boucle replient la carte.",
        FindingKind.Unproved => "L’optimum n’est pas prouvé : la recherche peut être en cause, et non les arêtes.",
        FindingKind.FalseLoops =>
            $"Fermetures de boucle inconciliables avec les autres arêtes : {finding.Lines.Length} sur {loops}.",
        FindingKind.TightWeights =>
            "Les erreurs sont bien plus grandes que ne l’annoncent les poids : les covariances sont trop optimistes.",
        FindingKind.LooseWeights =>
            "Les erreurs sont bien plus petites que ne l’annoncent les poids. La carte n’en souffre pas, mais les "
            + "covariances sont trop grandes.",
        FindingKind.UnbalancedWeights =>
            "Les boucles se ferment bien mieux avec un autre poids des rotations face aux translations.",
        _ => null,
    };
}
