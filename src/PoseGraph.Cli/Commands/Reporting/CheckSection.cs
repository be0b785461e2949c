using PoseGraph.Input;
using PoseGraph.Model;
using PoseGraph.Plotting.Studies;
using PoseGraph.Solving;
using PoseGraph.Workflows;
using PoseGraph.Workflows.Checking;
using PoseGraph.Workflows.Studies;

namespace PoseGraph.Cli.Commands.Reporting;

/// <summary>What <c>check</c> finds in each file, the map without those errors, and the worst edges.</summary>
internal sealed class CheckSection(Document page, ReportedGraph[] graphs, IReadOnlyList<Fault> warnings)
    : Section(page, graphs)
{
    private const int MostRows = 5;

    /// <summary>A cost below this is rounding error.</summary>
    private const double Negligible = 1e-12;

    public override string Title => Say("What a check of the data finds", "Ce que révèle un contrôle des données");

    public override void Write()
    {
        Page.Paragraph(Say(
            "Least squares believes every measurement, and a false one pulls with a force that grows with its error. "
            + "So each file was checked for gaps, false loop closures, unlikely weights and mistaken conventions. A "
            + "convention is tested by solving the file again under another reading.",
            "Les moindres carrés croient chaque mesure, et une mesure fausse tire d’autant plus qu’elle est fausse. "
            + "On a donc cherché dans chaque fichier des trous, de fausses boucles, des poids invraisemblables et des "
            + "erreurs de convention. Une convention se teste en résolvant le fichier selon une autre lecture."));
        foreach (Fault warning in warnings)
        {
            Page.Claim(Say("Warning.", "Avertissement du programme (en anglais)."), $"{warning}.");
        }

        foreach (ReportedGraph graph in Graphs)
        {
            Page.Heading(3, graph.Name);
            Finding[] findings = graph.Check.Findings;
            if (Array.TrueForAll(findings, finding => finding.Severity == Severity.Note))
            {
                Page.Paragraph(Say("The check finds no fault.", "Le contrôle ne trouve aucun défaut."));
            }

            Write(graph, findings.Where(finding => finding.Severity == Severity.Error));
            if (graph.Check.Corrected is { } corrected)
            {
                WriteCorrected(graph, corrected);
            }

            Write(graph, findings.Where(finding => finding.Severity != Severity.Error));
            WriteWorstEdges(graph.Weights.WithChosen);
        }
    }

    /// <summary>The worst edges get a table instead.</summary>
    private void Write(ReportedGraph graph, IEnumerable<Finding> findings)
    {
        foreach (Finding finding in findings.Where(finding => finding.Kind != FindingKind.WorstEdges))
        {
            string severity = finding.Severity switch
            {
                Severity.Error => Say("Error.", "Erreur."),
                Severity.Warning => Say("Warning.", "Avertissement."),
                _ => Say("Note.", "Remarque."),
            };
            Page.Claim(severity, [FindingWords.Of(finding, graph.Graph, Language), .. Lines(finding)]);
        }
    }

    private IEnumerable<string> Lines(Finding finding)
    {
        if (finding.Lines is [_, ..] lines)
        {
            int more = lines.Length - MostRows;
            IEnumerable<string> named = lines.Take(MostRows).Select(line => $"{line}");
            string list = Language.List(more > 0 ? named.Append(more + Say(" more", " de plus")) : named);
            yield return lines.Length == 1
                ? Say($"See line {list}.", $"Voir la ligne {list}.")
                : Say($"See lines {list}.", $"Voir les lignes {list}.");
        }
    }

    private void WriteCorrected(ReportedGraph graph, WeightedSolve corrected)
    {
        Estimate mended = corrected.Solution.Estimate;
        (string before, string after) =
            (Number(graph.Weights.WithChosen.Solution.Cost, 4), Number(corrected.Solution.Cost, 4));
        string moved = Number(Minima.Distance(mended, graph.Result));
        string truth = graph.ErrorsOf(mended) is { } errors
            ? Say(" Its error against the truth is then ", " Son erreur à la vérité terrain est alors de ")
                + $"{Number(errors.Rmse)} m RMS."
            : "";
        Page.Paragraph(Say(
            $"With the file corrected and the chosen weights, the optimum goes from {before} to {after}, and the path "
            + $"moves by {moved} m RMS.",
            $"Avec le fichier corrigé et les poids choisis, l’optimum passe de {before} à {after}, et le trajet se "
            + $"déplace de {moved} m RMS.") + truth);
        ResultPanels panels = ResultsOf(graph);
        ShowAlike(
            About(graph, Say("the solution before and after correction.", "la solution avant et après correction.")),
            figure => panels.AddMap(figure, Say("As written", "Tel quel"), graph.Result),
            figure => panels.AddAlignedMap(figure, Say("Corrected", "Corrigé"), mended));
    }

    private void WriteWorstEdges(WeightedSolve solve)
    {
        Graph graph = solve.Graph;
        EdgeCost[] edges = [.. EdgeCost.WorstFirst(graph, solve.Solution)];
        EdgeCost[] worst = [.. edges.Take(MostRows)];
        double total = edges.Sum(edge => edge.Cost);
        if (total < Negligible)
        {
            Page.Paragraph(
                Say("Every edge is met, but for rounding.", "Chaque arête est satisfaite, aux arrondis près."));
            return;
        }

        (string share, string all) = (Share(worst.Sum(edge => edge.Cost)), Language.Whole(edges.Length));
        Page.Paragraph(Say(
            $"The worst edges of the file as written, under the chosen weights, are below. These {worst.Length} of "
            + $"{all} carry {share} of the cost.",
            $"Voici les pires arêtes du fichier tel quel, avec les poids choisis. Ces {worst.Length} arêtes sur "
            + $"{all} portent {share} du coût."));
        Page.Table(
            [
                Headings("line|kind|from|to|rᵀΩr|share", "ligne|type|de|à|rᵀΩr|part"),
                .. worst.Select(cost => (string[])
                [
                    $"{cost.Edges.Lines[cost.Edge]}",
                    Language.Term(cost.Edges.RoleOf(cost.Edge)),
                    $"{graph.KeyOf(cost.Edges.From[cost.Edge]).Id}",
                    cost.Edges.IsPrior ? "" : $"{graph.KeyOf(cost.Edges.To[cost.Edge]).Id}",
                    Number(cost.Cost, 4),
                    Share(cost.Cost),
                ]),
            ],
            column => column == 1);

        string Share(double cost) => Number(100 * cost / total, 2) + Say("%", " %");
    }
}
