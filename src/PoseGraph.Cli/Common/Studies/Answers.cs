using PoseGraph.Model;
using PoseGraph.Plotting;
using PoseGraph.Plotting.Studies;
using PoseGraph.Solving;
using PoseGraph.Workflows.Studies;

namespace PoseGraph.Cli.Common.Studies;

/// <summary>The evidence of a study in sentences that name no flag, alike on a terminal and in a report.</summary>
/// <param name="study">The evidence.</param>
/// <param name="language">Of the sentences.</param>
/// <param name="spell">Writes a number to so many digits.</param>
internal sealed class Answers(Study study, Language language, Func<double, int, string> spell)
{
    private const int MostNamed = 5;

    public ProofWords Proof { get; } = new(study, language, spell);

    public string UniquenessVerdict => !study.Solution.Converged
        ? Say("One exists, but the search did not reach it.", "Une solution existe, mais n’a pas été atteinte.")
        : !study.IsStrictMinimum
            ? Say("One exists, but this is not an isolated minimum.", "Ce minimum n’est pas isolé.")
        : study.HasOtherMinima
            ? Say("One exists, and there are several local minima.", "Il existe plusieurs minima locaux.")
        : Say("One exists, and it is locally unique.", "La solution est localement unique.");

    public string ConvexityVerdict => study.Convexity is not { } convexity
        ? Say("It is constant.", "Il est constant.")
        : convexity.LeastCurvature < 0 ? Say("No.", "Non.")
        : study.TurnsPoses ? Say("Only locally.", "Localement seulement.")
        : Say("At the odometry guess, yes.", "Au point donné par l’odométrie, oui.");

    public string ConditioningVerdict => study.Conditioning?.ConditionNumber switch
    {
        null => Say("There is no linear system.", "Il n’y a pas de système linéaire."),
        < 1e4 => Say("Well.", "Bien conditionné."),
        < 1e12 => Say(
            "Too poorly for gradient descent, but well enough for a sparse factorization.",
            "Trop mal conditionné pour la descente de gradient, mais pas pour une factorisation creuse."),
        < 1e16 => Say(
            "Badly: the softest directions are near the limit of double precision.",
            "Mal : les directions les plus souples approchent la limite de la double précision."),
        _ => Say(
            "Very badly: the softest directions may be lost in rounding.",
            "Très mal : les directions les plus souples peuvent se perdre dans les arrondis."),
    };

    private string AllHeld => Say("Nothing is free to move.", "Aucune variable n’est libre.");

    public string Curvature()
    {
        if (study.Convexity is not { } convexity)
        {
            return AllHeld;
        }

        string least = spell(convexity.LeastCurvature, 5);
        string fact = Say(
            $"At the odometry guess the least eigenvalue of the exact Hessian is {least}",
            $"Au point donné par l’odométrie, la plus petite valeur propre de la hessienne exacte vaut {least}");
        return fact + (convexity.LeastCurvature < 0
            ? Say(
                $": the cost bends downward along a direction that mostly moves pose {Id(convexity.Pose)}. "
                + "Where a descent ends can therefore depend on where it starts.",
                $" : le coût est concave dans une direction qui déplace surtout la pose {Id(convexity.Pose)}. "
                + "Le point d’arrivée d’une descente peut donc dépendre de son point de départ.")
            : !study.TurnsPoses ? "."
            : Say(
                ", so the cost bends upward there in every direction. It cannot do so everywhere, as it repeats "
                + "with each full turn of a pose.",
                " : le coût y est convexe dans toutes les directions. Il ne peut pas l’être partout, car il se répète "
                + "à chaque tour complet d’une pose."));
    }

    public string Spectrum()
    {
        if (study.Conditioning is not { } matrix)
        {
            return AllHeld;
        }

        string unknowns = language.Count(study.Unknowns, "unknown", "inconnue");
        (string least, string largest) = (spell(matrix.Least, 6), spell(matrix.Largest, 6));
        return Say(
                $"The eigenvalues of JᵀΩJ, over {unknowns}, run from {least} to {largest}",
                $"Les valeurs propres de JᵀΩJ, pour {unknowns}, vont de {least} à {largest}")
            + (matrix.Least > 0
                ? Say(", a condition number of ", ", soit un conditionnement de ") + spell(matrix.ConditionNumber, 3)
                : "")
            + ".";
    }

    public IEnumerable<string> Fill()
    {
        if (study.Sparsity is { } sparsity)
        {
            string ordered = language.Count(sparsity.FactorBlocks, "block", "bloc");
            string byId = language.Whole(sparsity.FactorBlocksById);
            yield return Say(
                $"The Cholesky factor has {ordered} after ordering, against {byId} in the order of the ids.",
                $"Le facteur de Cholesky compte {ordered} après renumérotation, contre {byId} dans l’ordre des poses.");
        }
    }

    public string Connectivity() => study.PartCount > 1
        ? Say(
            $"The graph has {study.PartCount} unconnected parts, and no edge places one relative to another.",
            $"Le graphe a {study.PartCount} composantes connexes, qu’aucune arête ne relie entre elles.")
        : Say("The graph is connected.", "Le graphe est connexe.");

    public string Gauge()
    {
        (Graph graph, int[] held) = (study.Graph, study.Solution.HeldPoses);
        int more = held.Length - MostNamed;
        string named = string.Join(", ", held.Take(MostNamed).Select(Id))
            + (more > 0 ? Say($" and {more} more", $" et {more} de plus") : "");
        string holding = held.Length == 1
            ? Say($"pose {named} is held", $"la pose {named} est fixée")
            : Say($"poses {named} are held", $"les poses {named} sont fixées");
        string placers = graph.FixedOthers.Length > 0
            ? Say("Held landmarks or priors", "Des amers fixés ou des mesures absolues")
            : Say("Priors", "Des mesures absolues");
        return held.Length == 0
            ? Say(
                $"{placers} place it in the world, so no pose needs to be held.",
                $"{placers} le placent dans le monde : aucune pose n’a besoin d’être fixée.")
            : study.Solve.Problem.Structure.FloatingParts.Length > 0
                ? Say(
                    $"{placers} place it in some directions, and {holding} in the others (the gauge).",
                    $"{placers} le placent dans certaines directions, et {holding} dans les autres (la jauge).")
                : Say(
                    $"Moving a whole map rigidly changes no edge between its vertices, so {holding} (the gauge).",
                    $"Déplacer toute la carte en bloc ne change aucune arête, donc {holding} (la jauge).");
    }

    public IEnumerable<string> Isolation()
    {
        if (!study.Solution.Converged)
        {
            yield return Say(
                $"The search stopped because {OptimizeReport.Explain(study.Solution.StopReason)}, "
                + "so all that follows is about the point where it stopped.",
                "La recherche s’est arrêtée avant de converger : ce qui suit porte sur son point d’arrêt.");
        }

        if (study.Conditioning?.LeastCurvature is { } least)
        {
            string fact = Say(
                $"The exact Hessian at the solution is {(least > 0 ? "" : "not ")}positive definite "
                + $"(least eigenvalue {spell(least, 4)})",
                $"À la solution, la hessienne exacte {(least > 0 ? "est" : "n’est pas")} définie positive "
                + $"(plus petite valeur propre {spell(least, 4)})");
            yield return fact + (!study.Solution.Converged ? "."
                : least > 0 ? Say(", so every small move raises the cost.", " : tout petit écart augmente le coût.")
                : Say(
                    ": this is a saddle, or flat to working precision in some direction.",
                    " : c’est un point selle, ou le coût est plat dans une direction, à la précision du calcul."));
        }
    }

    public IEnumerable<string> Starts()
    {
        (int starts, Minimum[] found) = study.Minima;
        int lost = study.Minima.Unconverged;
        if (starts > 0)
        {
            yield return Say(
                    $"{Numerals.Count(starts, "perturbed start")} led to {found.Length} distinct "
                    + (found.Length == 1 ? "minimum" : "minima"),
                    $"Depuis {language.Count(starts, "start", "départ perturbé", "départs perturbés")}, on atteint "
                    + language.Count(found.Length, "minimum", "minimum", "minima distincts"))
                + (lost > 0 ? Say($"; {lost} did not converge.", $" ; sans convergence : {lost}.") : ".");
        }
        else if (study.HasOtherMinima)
        {
            yield return Say(
                "Another descent ended in another minimum.", "Une autre descente a abouti à un autre minimum.");
        }
    }

    /// <summary>Headings, then a row for each method.</summary>
    public string[][] MethodTable() => study.Methods.Length == 0
        ? []
        :
        [
            Say("method|start|iterations|cost|outcome", "méthode|départ|itérations|coût|résultat").Split('|'),
            .. study.Methods.Select(run => (string[])
            [
                StudyPanels.NameOf(run, language),
                run.Method != Method.Auto ? Say("odometry", "odométrie")
                    : run.Solution.Starts > 1 ? run.Solution.Starts + Say(" of its own", " départs")
                    : Say("chordal", "cordal"),
                $"{run.Solution.Iterations}",
                spell(run.Solution.Cost, 7),
                !run.Solution.Converged ? Say("not converged", "non convergé")
                    : Minima.AreEqual(run.Solution.Cost, study.LeastCost) ? Say("lowest found", "plus bas trouvé")
                    : Say("higher minimum", "minimum plus haut"),
            ]),
        ];

    /// <summary>Headings, then a row for each of the lowest minima.</summary>
    public string[][] MinimaTable(int most) => study.Minima.Found.Length == 0
        ? []
        :
        [
            Say("minimum|cost|starts|RMS distance (m)", "minimum|coût|départs|distance RMS (m)").Split('|'),
            .. study.Minima.Found.Take(most).Select((minimum, index) => (string[])
            [
                $"{index + 1}", spell(minimum.Cost, 7), $"{minimum.Count}", language.Decimals($"{minimum.Distance:F3}"),
            ]),
            .. study.Minima.Found.Length - most is > 0 and var rest
                ? [[rest + Say(" more", " de plus"), "", "", ""]]
                : (string[][])[],
        ];

    private string Say(string english, string french) => language.Say(english, french);

    private ulong Id(int pose) => study.Graph.PoseIds[pose];
}
