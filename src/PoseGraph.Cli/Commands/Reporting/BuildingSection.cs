using PoseGraph.Cli.Common.Studies;
using PoseGraph.Geometry;
using PoseGraph.Model;
using PoseGraph.Plotting;
using PoseGraph.Plotting.Layers;
using PoseGraph.Plotting.Studies;
using PoseGraph.Workflows.Evaluation;

namespace PoseGraph.Cli.Commands.Reporting;

/// <summary>The result over a floor plan or the file's own scans, and its error against a truth.</summary>
internal sealed class BuildingSection(Document page, ReportedGraph[] graphs) : Section(page, graphs)
{
    public override string Title => Say("The result on the building", "Le résultat sur le bâtiment");

    public override void Write()
    {
        Page.Paragraph(Say(
            "A low cost shows only that the path agrees with its own measurements. The building is the real test: the "
            + "path must follow the corridors, and cross no wall.",
            "Un coût faible montre seulement que le trajet s’accorde avec ses propres mesures. Le vrai test est le "
            + "bâtiment : le trajet doit suivre les couloirs, sans traverser de mur."));
        ILookup<bool, ReportedGraph> byEvidence = Graphs.ToLookup(
            graph => graph.Backdrop.Plan is not null || graph.Truth is not null || GraphScans.AreIn(graph.Graph));
        foreach (ReportedGraph graph in byEvidence[true])
        {
            Write(graph);
        }

        if (byEvidence[false].Any())
        {
            string names = Language.List(byEvidence[false].Select(graph => graph.Name));
            Page.Paragraph(Say(
                $"For {names} there is no floor plan, no laser scan and no true path to compare with. To add one, make "
                + "the report again with one of the lines below: a ROS map, an image with the pixels of two poses, or "
                + "a file of true poses. With several graphs, give one for each, in their order.",
                $"Pour {names}, il n’y a ni plan, ni relevé laser, ni vérité terrain. Pour en ajouter, refaites le "
                + "rapport avec l’une des lignes ci-dessous : une carte ROS, une image avec les pixels de deux poses, "
                + "ou un fichier de poses vraies. Avec plusieurs graphes, donnez-en un par graphe, dans l’ordre."));
            ulong[] ids = byEvidence[false].First().Graph.PoseIds;
            Page.Code(
                "--background map.yaml\n"
                + $"--background plan.png --background-pin {ids[0]}=120,455 "
                + $"--background-pin {ids[ids.Length / 2]}=905,80\n"
                + "--truth truth.csv");
        }
    }

    private void Write(ReportedGraph graph)
    {
        // A floor plan is taken to be in the frame of the truth, if there is one.
        PoseList? truth = graph.Truth?.ToPoseList();
        Estimate placed = truth is null
            ? graph.Result
            : Similarity.Fit(graph.Result.Poses.Subset(graph.Truth!.Poses), truth, graph.Alignment).Apply(graph.Result);
        Layer? plan = graph.Backdrop.Under(new Trajectory(placed.Poses, graph.Graph.PoseIds), graph.Graph.Name);
        Layer? grid = plan is null ? GraphScans.Of(graph.Graph)?.GridAt(placed) : null;
        string weights = StudyReport.Weights(graph.Weights.WithChosen, Language);
        string[] sentences =
        [
            Say($"The solution is that for {weights}.", $"La solution est celle de {weights}."),
            plan is null ? "" : Say("It is drawn over the floor plan.", "Elle est tracée sur le plan."),
            grid is null ? "" : Say(
                "The file's laser scans are drawn from its poses. Where those are right, walls are thin and single.",
                "Les relevés laser du fichier sont tracés depuis ses poses. Où elles sont justes, les murs sont nets."),
            truth is null ? "" : Errors(graph),
        ];
        Page.Claim(graph.Name + ".", sentences.Where(sentence => sentence.Length > 0));

        ResultPanels panels = ResultsOf(graph);
        Show(
            About(graph, truth is null
                ? Say("the solution on the building.", "la solution sur le bâtiment.")
                : Say("the solution, the truth and the error.", "la solution, la vérité terrain et l’erreur.")),
            figure => panels.AddBuilding(figure, placed, truth, [.. new[] { plan, grid }.OfType<Layer>()]),
            figure => AddErrors(figure, graph, panels));
    }

    private string Errors(ReportedGraph graph)
    {
        ErrorSeries errors = graph.ErrorsOf(graph.Result)!;
        (string rms, string most) = (Number(errors.Rmse), Number(errors.Max));
        string odometry = Number(graph.ErrorsOf(graph.Study.Solve.Odometry)!.Rmse);
        string poses = Language.Count(errors.Values.Length, "pose", "pose");
        string aligned = graph.Alignment switch
        {
            Alignment.None => Say("Without alignment", "Sans recalage"),
            Alignment.Rigid => Say("After a rigid alignment", "Après un recalage rigide"),
            _ => Say("After an alignment with scale", "Après un recalage avec échelle"),
        };
        return aligned + Say(
            $", over {poses}, it lies {rms} m RMS from the truth, and {most} m at worst. The odometry alone lies "
            + $"{odometry} m RMS from it.",
            $", sur {poses}, elle est à {rms} m RMS de la vérité terrain, et à {most} m au pire. L’odométrie seule en "
            + $"est à {odometry} m RMS.");
    }

    private void AddErrors(Figure figure, ReportedGraph graph, ResultPanels panels)
    {
        if (graph.Truth is { } truth)
        {
            (string Label, Estimate? Estimate, Pen Pen)[] paths =
            [
                (Say("odometry", "odométrie"), graph.Study.Solve.Odometry, Palette.Odometry),
                ("Ω = I", graph.Weights.WithIdentity?.Solution.Estimate, new Pen(Palette.Black, 1.2f, Dash.Dotted)),
                (Say("chosen Ω", "Ω choisi"), graph.Result, Palette.Estimate),
            ];
            panels.AddErrorsAlong(
                figure,
                truth.Poses,
                paths.Where(path => path.Estimate is not null)
                    .Select(path => (path.Label, graph.ErrorsOf(path.Estimate!)!, path.Pen)));
        }
    }
}
