using PoseGraph.Analysis;
using PoseGraph.Cli.Common.Studies;
using PoseGraph.Model;
using PoseGraph.Plotting;
using PoseGraph.Plotting.Studies;
using PoseGraph.Workflows.Studies;
using PoseGraph.Workflows.Sweeps;

namespace PoseGraph.Cli.Commands.Reporting;

/// <summary>The result with Ω = I beside that with the chosen Ω, and the effect of γ.</summary>
internal sealed class WeightsSection(Document page, ReportedGraph[] graphs) : Section(page, graphs)
{
    public override string Title =>
        Say("The results, and the effect of Ω and γ", "Les résultats, et l’effet de Ω et de γ");

    public override void Write()
    {
        Page.Paragraph(Say(
            "Costs under different weights cannot be compared: halving Ω halves the cost and moves nothing. So the "
            + "tables give the root mean square (RMS) of the residuals in metres and radians, which shows what a "
            + "setting trades. Only data that the solve has not seen can say which setting is better. For that, a "
            + "fifth of the loops is left out in turn, and the error on those loops is measured.",
            "Les coûts obtenus avec des poids différents ne se comparent pas : diviser Ω par deux divise le coût par "
            + "deux sans rien déplacer. Les tableaux donnent donc la moyenne quadratique (RMS) des résidus, en mètres "
            + "et en radians. Seules des données que la résolution n’a pas vues peuvent départager les réglages. Pour "
            + "cela, on écarte tour à tour un cinquième des boucles, et on mesure l’erreur sur ces boucles."));
        foreach (ReportedGraph graph in Graphs)
        {
            Page.Heading(3, graph.Name);
            WriteOmega(graph);
            WriteGamma(graph);
        }
    }

    private void WriteOmega(ReportedGraph graph)
    {
        WeightStudy weights = graph.Weights;
        if (weights is not { WithIdentity: { } identity, WithChosen: var chosen, ByOmega: { } ranking })
        {
            Page.Paragraph(Say(
                "There is no Ω between poses to vary in this graph.",
                "Ce graphe n’a pas de Ω entre poses à faire varier."));
            return;
        }

        string distance = Number(Minima.Distance(identity.Solution.Estimate, graph.Result));
        Page.Claim(
            Say("Ω = I, then the chosen Ω.", "Ω = I, puis le Ω choisi."),
            [
                Choice(weights),
                .. Noise(weights.Noise),
                Say($"The two paths lie {distance} m RMS apart.", $"Les trajets diffèrent de {distance} m RMS."),
            ]);
        ResultPanels panels = ResultsOf(graph);
        ShowAlike(
            About(graph, Say(
                "the solution with Ω = I and with the chosen Ω, in one frame and at one scale.",
                "la solution avec Ω = I et avec le Ω choisi, dans le même repère et à la même échelle.")),
            figure => panels.AddAlignedMap(figure, "Ω = I", identity.Solution.Estimate),
            figure => panels.AddMap(figure, StudyReport.Omegas(chosen, Language), graph.Result));
        Compare(graph, ranking, "Ω", run => OmegaOf(run, weights.Graph));
    }

    private string Choice(WeightStudy weights) => weights.Source switch
    {
        OmegaSource.Given => Say("The chosen Ω is the one that was given.", "Le Ω choisi est celui qui a été donné."),
        OmegaSource.File => Say(
            "The chosen Ω is the one that the file gives each edge.",
            "Le Ω choisi est celui que le fichier donne à chaque arête."),
        OmegaSource.Estimated => Say(
            "The chosen Ω is diagonal, with 1/σ² for the noise estimated from the data.",
            "Le Ω choisi est diagonal, avec 1/σ² pour le bruit estimé à partir des données."),
        _ => Say(
            "No Ω was given, so the second one only shows what heavier rotations do.",
            "Aucun Ω n’est donné : le second ne fait que montrer l’effet de rotations plus lourdes."),
    };

    private IEnumerable<string> Noise(NoiseEstimate noise)
    {
        if (noise.Omega is null)
        {
            yield return noise.Verdict == NoiseVerdict.TooFewLoops
                ? Say(
                    "There are too few loop closures to estimate the noise.",
                    "Il y a trop peu de boucles pour estimer le bruit.")
                : Say("The residuals give no estimate of the noise.", "Les résidus ne donnent pas le bruit.");
            yield break;
        }

        string shift = Number(noise.Translation.Sigma);
        string turn = Number(noise.Rotation.Sigma * PoseSpace.Of(noise.Dimension).RadiansPerResidual);
        yield return Say(
                $"The residuals point to σ = {shift} m in translation and {turn} rad in rotation",
                $"Les résidus indiquent σ = {shift} m en translation et {turn} rad en rotation")
            + (noise.Verdict == NoiseVerdict.Rough ? Say(", roughly.", ", approximativement.") : ".");
    }

    private string OmegaOf(SweepRun run, Graph graph)
    {
        double[]? loops = Weighting.TriangleOf(Setting.Numbers(run.Setting.LoopOmega), graph);
        return WeightLabels.Omegas(run.Solved!.Omega, loops, Language);
    }

    private void WriteGamma(ReportedGraph graph)
    {
        string heading = Say("The effect of γ.", "L’effet de γ.");
        if (graph.Weights.ByGamma is not { Runs: [var first, .., var last] } ranking)
        {
            Page.Claim(heading, Say("Without loop closures, γ has no effect.", "Sans boucle, γ est sans effet."));
            return;
        }

        (string low, string high) = (Number(first.Setting.Gamma), Number(last.Setting.Gamma));
        string moved = Number(ranking.Runs.Max(run => DistanceOf(graph, ranking, run)));
        (string loops, string odometry) = (Change(Measure.LoopTranslationRms), Change(Measure.OdometryTranslationRms));
        Page.Claim(heading, Say(
            $"With the chosen Ω, as γ goes from {low} to {high}, the residual of the loops goes {loops}, and that of "
            + $"the odometry {odometry}. The path moves by up to {moved} m RMS.",
            $"Avec le Ω choisi, quand γ passe de {low} à {high}, le résidu des boucles passe {loops}, et celui de "
            + $"l’odométrie {odometry}. Le trajet se déplace d’au plus {moved} m RMS."));
        Show(
            About(graph, Say(
                "the solution for each γ, and how its error is shared between odometry and loop closures.",
                "la solution pour chaque γ, et le partage de l’erreur entre l’odométrie et les boucles.")),
            figure => ResultsOf(graph).AddPathsByGamma(figure, ranking),
            figure => ResultsOf(graph).AddErrorsByGamma(figure, ranking));
        Compare(graph, ranking, "γ", run => $"γ = {Number(run.Setting.Gamma, 4)}");

        string Change(Measure measure) =>
            $"{Say("from", "de")} {Number(first[measure])} {Say("to", "à")} {Number(last[measure])} m";
    }

    private static double DistanceOf(ReportedGraph graph, Ranking ranking, SweepRun run) =>
        run.Setting == graph.Weights.ChosenSetting
            ? 0
            : Minima.Distance(ranking.Graph.EstimateOf(run.Solved!), graph.Result);

    /// <summary>A table of the runs, and which of them is best.</summary>
    private void Compare(ReportedGraph graph, Ranking ranking, string varied, Func<SweepRun, string> label)
    {
        (string Heading, Func<SweepRun, double> Value)[] measures =
        [
            (Say("odometry (m)", "odométrie (m)"), run => run[Measure.OdometryTranslationRms]),
            ("(rad)", run => run[Measure.OdometryHeadingRms]),
            (Say("loops (m)", "boucles (m)"), run => run[Measure.LoopTranslationRms]),
            ("(rad)", run => run[Measure.LoopHeadingRms]),
            (Say("loops left out (m)", "boucles écartées (m)"), run => run[Measure.HeldOutRms]),
            (Say("truth (m)", "vérité (m)"), run => run[Measure.Ate]),
        ];
        measures = Array.FindAll(measures, measure => ranking.Runs.Any(run => double.IsFinite(measure.Value(run))));
        Page.Table(
            [
                [varied, Say("cost", "coût"), .. measures.Select(measure => measure.Heading)],
                .. ranking.Runs.Select(run => (string[])
                [
                    label(run) + (run.Setting == graph.Weights.ChosenSetting ? Say(" (chosen)", " (choisi)") : ""),
                    Cost(run.Solved!.Cost, 6, run.Solved.Converged),
                    .. measures.Select(measure => Number(measure.Value(run))),
                ]),
            ],
            column => column == 0);
        Page.Paragraph(Best(ranking, label));
    }

    private string Best(Ranking ranking, Func<SweepRun, string> label)
    {
        if (ranking.Best is [])
        {
            return Say(
                "With neither a truth nor loops left out, none of these rows can be called the best.",
                "Sans vérité terrain ni boucles écartées, aucune de ces lignes ne peut être dite la meilleure.");
        }

        string measure = ranking.BestBy == Measure.Ate
            ? Say("The error against the truth", "L’erreur par rapport à la vérité terrain")
            : Say("The error on the loops left out", "L’erreur sur les boucles écartées");
        if (ranking.Best.Length == ranking.Runs.Length)
        {
            return measure + Say(" is the same in every row.", " est la même sur toutes les lignes.");
        }

        string best = Language.List(ranking.Best.Select(label));
        string least = Number(ranking.Best.Min(ranking.Score)), most = Number(ranking.Runs.Max(ranking.Score));
        return measure + Say(
            $" is lowest for {best}: {least} m, against {most} m at worst.",
            $" est la plus faible pour {best} : {least} m, contre {most} m au pire.");
    }
}
