using PoseGraph.Geometry;
using PoseGraph.Model;
using PoseGraph.Plotting.Studies;
using PoseGraph.Workflows.Evaluation;
using PoseGraph.Workflows.Sweeps;

namespace PoseGraph.Cli.Commands.Reporting;

/// <summary>The path from odometry alone, and how far its loops miss.</summary>
internal sealed class OdometrySection(Document page, ReportedGraph[] graphs) : Section(page, graphs)
{
    public override string Title => Say("The path from odometry alone", "La trajectoire par odométrie seule");

    public override void Write()
    {
        Page.Paragraph(Say(
            "Chaining the odometry from the first pose meets every odometry edge exactly, and ignores the loops. "
            + "Errors add up along the way, and an error of heading turns all the rest of the path. The miss of a loop "
            + "closure is the distance between where it puts its second pose and where the chain does.",
            "Enchaîner l’odométrie depuis la première pose satisfait exactement chaque arête d’odométrie, et ignore "
            + "les boucles. Les erreurs s’accumulent, et une erreur de cap fait tourner toute la suite du trajet. "
            + "L’écart d’une boucle est la distance entre sa seconde pose selon elle et cette pose selon la chaîne."));
        Array.ForEach(Graphs, Write);
    }

    private void Write(ReportedGraph reported)
    {
        (Graph graph, Estimate chained) = (reported.Weights.Graph, reported.Study.Solve.Odometry);
        int[] loops = graph.EdgesOf(loops: true);
        PoseErrors misses = ResidualSizes.Of(graph.Relative, chained.Poses, loops);
        var steps = new PoseList(graph.Dimension, graph.Relative.Measurements);
        string length = Number(graph.EdgesOf(loops: false).Sum(edge => steps.Position(edge).Length));
        string cost = Number(reported.Study.Solve.OdometryCost, 7);
        Page.Claim(
            reported.Name + ".",
            Say($"The path is {length} m long, and costs {cost}.", $"Le trajet mesure {length} m, et coûte {cost}."),
            loops is []
                ? Say("It has no loop closure to miss.", "Il n’a aucune fermeture de boucle.")
                : Describe(graph, loops, misses));

        var panels = new ResultPanels(graph, reported.Result, Language);
        Show(
            About(reported, loops is []
                ? Say("the chained odometry.", "l’odométrie enchaînée.")
                : Say(
                    "the chained odometry. Each orange line joins two poses that a loop closure ties together.",
                    "l’odométrie enchaînée. Chaque trait orange relie les deux poses d’une fermeture de boucle.")),
            figure => panels.AddMap(figure, Say("Odometry only", "Odométrie seule"), chained),
            figure => panels.AddMisses(figure, loops, misses.Translation));
    }

    private string Describe(Graph graph, int[] loops, PoseErrors misses)
    {
        int worst = loops[Array.IndexOf(misses.Translation.Values, misses.Translation.Max)];
        (ulong from, ulong to) = (graph.PoseIds[graph.Relative.From[worst]], graph.PoseIds[graph.Relative.To[worst]]);
        (string median, string most) = (Number(misses.Translation.Median), Number(misses.Translation.Max));
        string turn = Number(double.RadiansToDegrees(misses.Rotation.Median));
        return Say(
            $"The median loop misses by {median} m and {turn}°. The worst, from pose {from} to pose {to}, misses by "
            + $"{most} m.",
            $"L’écart médian d’une boucle est de {median} m et {turn}°. Le pire, de la pose {from} à la pose {to}, "
            + $"atteint {most} m.");
    }
}
