using PoseGraph.Plotting;
using PoseGraph.Search;
using PoseGraph.Solving;
using PoseGraph.Workflows;
using PoseGraph.Workflows.Studies;

namespace PoseGraph.Cli.Common.Studies;

/// <summary>All that <c>analyze</c> and <c>report</c> say of a study's proof.</summary>
/// <param name="study">The evidence.</param>
/// <param name="language">Of the sentences.</param>
/// <param name="spell">Writes a number to so many digits.</param>
internal sealed class ProofWords(Study study, Language language, Func<double, int, string> spell)
{
    private readonly Optimality proof = study.Optimality;

    public string Verdict => study.IsBeaten
        ? language.Say("No: it is not proved, and a lower cost exists.", "Non : un coût plus bas existe.")
        : VerdictOn(proof);

    /// <summary>Rounded down, so that what is shown is a bound too.</summary>
    public string Bound => proof.LowerBound switch
    {
        null => language.Say("none", "aucune"),
        > 1e-200 and var bound when Math.Pow(10, Math.Floor(Math.Log10(bound)) - 6) is var unit =>
            spell(Math.Floor(bound / unit) * unit, 7),
        _ => "0",
    };

    /// <summary>Whether a solution under other weights is the global optimum of its own cost.</summary>
    public string VerdictOn(WeightedSolve other, SolverOptions options) =>
        VerdictOn(other.Solution.Proof ?? Optimizer.ProveByRival(other.Problem, other.Solution, options));

    private string VerdictOn(Optimality other) => other is { IsProved: true, Gap: { } gap }
        ? gap == 0
            ? language.Say("Yes, proved.", "Oui, prouvé.")
            : language.Say(
                $"Yes, proved to within {Percent(Math.Max(gap, 1e-6))}.",
                $"Oui, prouvé à {Percent(Math.Max(gap, 1e-6))} près.")
        : language.Say("Not proved.", "Non prouvé.");

    public IEnumerable<string> Evidence()
    {
        string cost = spell(study.Solution.Cost, 7);
        yield return proof.Gap switch
        {
            null => language.Say(
                $"There is no lower bound, as the proof does not cover {proof.Obstacle}. This solution costs {cost}.",
                $"Il n’y a pas de borne inférieure : la preuve ne couvre pas ce problème. La solution coûte {cost}."),
            0 => language.Say(
                $"No cost is below 0, and this one, {cost}, is 0 but for rounding.",
                $"Aucun coût n’est négatif, et celui-ci, {cost}, est nul aux arrondis près."),
            { } gap => language.Say(
                $"No estimate can cost less than {Bound}, and this one costs {cost}: a gap of {Percent(gap)}.",
                $"Aucune estimation ne coûte moins de {Bound}, et celle-ci coûte {cost} : un écart de {Percent(gap)}."),
        };
        if (study.IsBeaten)
        {
            yield return language.Say("Another descent reached the lower cost ", "Une autre descente a atteint ")
                + spell(study.LeastCost, 7)
                + (study.IsLeastCostProved
                    ? language.Say(", which the bound proves to be the optimum.", ", que la borne prouve optimal.")
                    : ".");
        }

        Slack[] causes = [.. proof.Causes.Except([Slack.LowerCostFound, Slack.NotCovered])];
        if (causes.Length > 0 && !study.IsLeastCostProved)
        {
            yield return language.Say("The bound is loose because ", "La borne est lâche car ")
                + string.Join(language.Say("; and because ", " ; de plus, "), causes.Select(Explain)) + ".";
        }
    }

    /// <summary>For readers who know SE-Sync, so only in English.</summary>
    public IEnumerable<string> Chordal()
    {
        if (study.Chordal is { } chordal)
        {
            yield return $"SE-Sync's chordal objective reaches {spell(chordal.Cost, 7)}, " + (chordal.IsCertified
                ? "which is certified as its global minimum."
                : $"which is not certified (a gap of {Percent(chordal.Gap)}).");
        }
    }

    private string Percent(double share) => spell(100 * share, share < 0.1 ? 2 : 3) + language.Say("%", " %");

    private string Explain(Slack cause) => cause switch
    {
        Slack.UnevenWeights => language.Say(
            "Ω weighs some directions more than others, and the bound can count only the least weight of each edge's "
            + "translation and rotation",
            "Ω pèse plus dans certaines directions, et la borne ne compte que le plus petit poids de la translation et "
            + "de la rotation de chaque arête"),
        Slack.LargeAngles => language.Say(
            "some heading residuals are large, and the bound counts their chords instead of their arcs",
            "certains résidus de cap sont grands, et la borne compte leur corde au lieu de leur arc"),
        Slack.NotConverged => language.Say(
            "the descent stopped short of a minimum", "la descente s’est arrêtée avant un minimum"),
        Slack.Relaxation => language.Say(
            "the convex relaxation is not tight at the best chordal minimum found, as happens with large residuals "
            + "or rotations that weigh little against translations",
            "la relaxation convexe n’est pas exacte, ce qui arrive quand les résidus sont grands ou que les rotations "
            + "pèsent peu face aux translations"),
        _ => language.Say(
            "the cost is small beside what the proof must allow for rounding",
            "le coût est petit devant la marge que la preuve laisse aux arrondis"),
    };
}
