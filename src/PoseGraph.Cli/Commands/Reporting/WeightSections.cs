using PoseGraph.Analysis;
using PoseGraph.Cli.Common;
using PoseGraph.Cli.Common.Studies;
using PoseGraph.Plotting;
using PoseGraph.Plotting.Studies;
using PoseGraph.Workflows.Evaluation;
using PoseGraph.Workflows.Studies;

namespace PoseGraph.Cli.Commands.Reporting;

/// <summary>The sections of a chapter on the effect of γ and of Ω.</summary>
internal sealed class WeightSections(HtmlPage page, StudiedGraph studied)
{
    private readonly Sensitivity sensitivity = new(studied.Read, studied.Study.Solve, studied.Options);

    public void Write()
    {
        WriteGamma();
        WriteOmega();
    }

    private static string Number(double? value, int digits = 3) =>
        value is { } number && double.IsFinite(number) ? Numerals.Short(number, digits) : "–";

    private static string Change(Variation[] solved, Func<Variation, ErrorSeries?> series, string unit) =>
        $"from {Number(series(solved[0])?.Rmse)} to {Number(series(solved[^1])?.Rmse)} {unit}";

    private static string Farthest(Variation[] solved) =>
        $"The path moves by up to {Number(solved.Max(run => run.Distance))} m RMS. "
        + "The table gives RMS residuals, without their weights.";

    private void WriteGamma()
    {
        page.Subsection("The effect of γ");
        Variation[] runs = sensitivity.OfGamma(), solved = Array.FindAll(runs, run => run.Solution is not null);
        if (runs.Length == 0)
        {
            page.Paragraph("There are no loop closures, so γ has no effect.");
            return;
        }

        string odometry = solved[0].Odometry?.Count > 0
            ? $", and that of the odometry {Change(solved, run => run.Odometry?.Translation, "m")}"
            : "";
        page.Paragraph(
            $"As γ goes from {Number(solved[0].Value)} to {Number(solved[^1].Value)}, the RMS translation residual of",
            $"the loop closures goes {Change(solved, run => run.Loops?.Translation, "m")}{odometry}.",
            Farthest(solved));
        var figure = new Figure { Columns = 2, HasPanelLegends = true };
        Compare(figure, [.. runs.Select(run => ($"γ = {Number(run.Value, 6)}", run))]);
        VariationPanels.AddResiduals(figure, "γ", "RMS translation residual (m)", solved, errors => errors.Translation);
        page.Figure(figure, "The solution for each γ, and how its error is shared between odometry and loop closures.");
    }

    private void WriteOmega()
    {
        page.Subsection("The effect of Ω");
        Variation[] runs = sensitivity.OfRotationWeight();
        Variation[] solved = Array.FindAll(runs, run => run.Solution is not null);
        if (runs.Length == 0)
        {
            page.Paragraph("There are no pose-to-pose edges to weigh.");
            return;
        }

        bool hasOdometry = solved[0].Odometry?.Count > 0;
        Func<Variation, PoseErrors?> edges = hasOdometry ? run => run.Odometry : run => run.Loops;
        page.Paragraph(
            $"As the weight of rotations goes from {Number(solved[0].Value)} to {Number(solved[^1].Value)} times that",
            $"of this run, the RMS residuals of the {(hasOdometry ? "odometry" : "loop closures")} go",
            $"{Change(solved, run => edges(run)?.Rotation, "rad")} in rotation, and",
            $"{Change(solved, run => edges(run)?.Translation, "m")} in translation.",
            Farthest(solved));
        (NoiseEstimate noise, Variation? estimated) = sensitivity.OfEstimatedNoise();
        var figure = new Figure { Columns = 2, HasPanelLegends = true };
        Compare(
            figure,
            [
                .. runs.Select(run => ($"rotations ×{Number(run.Value)}", run)),
                .. estimated is null ? [] : new[] { ("estimated Ω", estimated) },
            ]);
        VariationPanels.AddResiduals(
            figure, "factor on the rotation weight", "RMS rotation residual (rad)", solved, errors => errors.Rotation);
        page.Figure(figure, "The solution for each Ω, and what its rotations are left with.");
        page.Paragraph(Describe(noise, estimated));
        if (noise.Omega is { } omega)
        {
            page.Code($"--omega {string.Join(',', omega)}");
        }
    }

    private static IEnumerable<string> Describe(NoiseEstimate noise, Variation? estimated)
    {
        if (noise.Omega is not null)
        {
            yield return $"The residuals point to {NoiseReport.Sigmas(noise)}, which gives the Ω below.";
            yield return estimated is null ? "This run uses that estimate."
                : estimated.Solution is null ? ""
                : $"Under that Ω the path lies {Number(estimated.Distance)} m RMS from this run's.";
        }

        if (noise.Doubt is { } doubt)
        {
            yield return $"{char.ToUpperInvariant(doubt[0])}{doubt[1..]}.";
        }
    }

    /// <summary>Adds a table of the runs to the page, and their paths to the figure.</summary>
    private void Compare(Figure figure, (string Label, Variation Run)[] runs)
    {
        page.Table(
            [
                ["weights", "cost", "odometry (m)", "odometry (rad)", "loops (m)", "loops (rad)", "path moved (m)"],
                .. runs.Select(row => (string[])
                [
                    row.Label + (row.Run.IsOwn ? " (this run)" : ""),
                    row.Run.Solution is not { } solution
                        ? "no solution"
                        : Number(solution.Cost, 6) + (solution.Converged ? "" : " (not converged)"),
                    Number(row.Run.Odometry?.Translation.Rmse),
                    Number(row.Run.Odometry?.Rotation.Rmse),
                    Number(row.Run.Loops?.Translation.Rmse),
                    Number(row.Run.Loops?.Rotation.Rmse),
                    Number(row.Run.Distance),
                ]),
            ],
            column => column == 0);
        VariationPanels.AddPaths(figure, studied.Study, runs);
    }
}
