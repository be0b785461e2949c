using System.Reflection;
using PoseGraph.Cli.Common.Studies;
using PoseGraph.Input;
using PoseGraph.Workflows;

namespace PoseGraph.Cli.Commands.Reporting;

/// <summary>The whole report: the results in brief, the course's questions in order, and the command.</summary>
internal sealed class Report(Document page, ReportedGraph[] graphs) : Section(page, graphs)
{
    private const int MostNamed = 3;

    /// <summary>Null names the graphs.</summary>
    public string? OwnTitle { get; init; }

    public string[] Authors { get; init; } = [];

    /// <summary>The command line that makes this report.</summary>
    public required string Command { get; init; }

    /// <summary>Those of reading and solving.</summary>
    public required IReadOnlyList<Fault> Warnings { get; init; }

    public override string Title => OwnTitle ??
        Say("Pose-graph optimization of ", "Optimisation de graphes de poses : ")
        + (Graphs.Length <= MostNamed
            ? Language.List(Graphs.Select(graph => graph.Name))
            : Language.Count(Graphs.Length, "graph", "graphe"));

    public override void Write()
    {
        Page.Heading(1, Title);
        if (Authors.Length > 0)
        {
            Page.Byline(Language.List(Authors));
        }

        WriteBrief();
        Section[] sections =
        [
            new ModelSection(Page, Graphs), new OdometrySection(Page, Graphs), new TheorySection(Page, Graphs),
            new MethodSection(Page, Graphs), new WeightsSection(Page, Graphs), new BuildingSection(Page, Graphs),
            new CheckSection(Page, Graphs, Warnings),
        ];
        foreach ((int index, Section section) in sections.Index())
        {
            Page.Heading(2, $"{index + 1}. {section.Title}");
            section.Write();
        }

        string version = typeof(Report).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!
            .InformationalVersion.Split('+')[0];
        Page.Heading(3, Say("How this was made", "Pour reproduire ce rapport"));
        Page.Paragraph(Say(
            $"Every number and figure above comes from this command, run with posegraph {version}.",
            $"Tous les nombres et toutes les figures viennent de cette commande, avec posegraph {version}."));
        Page.Code(Command);
    }

    private void WriteBrief()
    {
        Page.Paragraph(Say(
            "A robot's odometry drifts. Loop closures say where it came back to a known place, and least squares finds "
            + "the path that agrees best with both. The table gives the results in brief. Sections 2 to 4 use the "
            + "weights of each graph's first row, and section 5 compares the others.",
            "L’odométrie d’un robot dérive. Les fermetures de boucle indiquent où il repasse par un lieu connu, et les "
            + "moindres carrés trouvent la trajectoire qui s’accorde le mieux aux deux. Voici les résultats en bref. "
            + "Les sections 2 à 4 prennent les poids de la première ligne de chaque graphe, et la section 5 compare "
            + "les autres."));
        Page.Table(
            [
                Headings(
                    "graph|weights|odometry cost|optimized cost|global optimum?",
                    "graphe|poids|coût de l’odométrie|coût optimisé|optimum global ?"),
                .. Graphs.SelectMany(Brief),
            ],
            column => column is 0 or 1 or 4);
        foreach (ReportedGraph graph in Graphs.Where(graph => graph.Check.HasError))
        {
            Page.Claim(
                About(graph, Say("the file has an error.", "le fichier contient une erreur.")),
                Say(
                    "Sections 1 to 6 take it as it is written, and section 7 shows what is wrong.",
                    "Les sections 1 à 6 le prennent tel quel, et la section 7 montre ce qui ne va pas."));
        }
    }

    /// <summary>A row for the user's own weights, and one for each of Ω = I and the chosen Ω that differs.</summary>
    private IEnumerable<string[]> Brief(ReportedGraph graph)
    {
        ProofWords proof = AnswersOn(graph).Proof;
        WeightedSolve own = graph.Study.Solve;
        return new[] { graph.Weights.WithIdentity, graph.Weights.WithChosen }.OfType<WeightedSolve>()
            .Where(other => StudyReport.Weights(other, Language) != StudyReport.Weights(own, Language))
            .Select(other => Row(other, proof.VerdictOn(other, graph.Studied.Options)))
            .Prepend(Row(own, proof.Verdict));

        string[] Row(WeightedSolve solve, string verdict) =>
        [
            ReferenceEquals(solve, own) ? graph.Name : "",
            StudyReport.Weights(solve, Language),
            Number(solve.OdometryCost, 7),
            Cost(solve.Solution.Cost, 7, solve.Solution.Converged),
            verdict,
        ];
    }
}
