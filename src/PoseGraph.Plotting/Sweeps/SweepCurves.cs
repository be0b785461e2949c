using PoseGraph.Geometry;
using PoseGraph.Workflows.Sweeps;

namespace PoseGraph.Plotting.Sweeps;

/// <summary>
/// The measures of a sweep against one thing that was varied, with a curve for each value of the others.
/// </summary>
internal sealed class SweepCurves
{
    private const int MostCurves = 14;

    private readonly Ranking ranking;
    private readonly ChartAxis axis;
    private readonly Func<SweepRun, double> place;
    private readonly (string Label, SweepRun[] Runs)[] curves;

    private SweepCurves(Ranking ranking, ChartAxis axis, Func<SweepRun, double> place, Func<SweepRun, string> curveOf)
    {
        (this.ranking, this.axis, this.place) = (ranking, axis, place);
        curves = [.. Solved(ranking).GroupBy(curveOf, (label, runs) => (label, runs.OrderBy(place).ToArray()))];
    }

    /// <summary>Null if γ was not varied.</summary>
    public static Figure? AgainstGamma(Ranking ranking)
    {
        double[] gammas = [.. Solved(ranking).Select(run => run.Setting.Gamma).Distinct().Order()];
        if (gammas.Length < 2)
        {
            return null;
        }

        ChartAxis axis = gammas[0] > 0
            ? ChartAxis.Log("γ")
            : new ChartAxis("γ") { Categories = Array.ConvertAll(gammas, SweepLabels.Shorten) };
        return new SweepCurves(ranking, axis, Place, SweepLabels.Matrices).Draw("γ");

        double Place(SweepRun run) => axis.IsLog ? run.Setting.Gamma : Array.IndexOf(gammas, run.Setting.Gamma);
    }

    /// <summary>Null if Ω was not varied. The axis is one of its entries where that suits, else a list.</summary>
    public static Figure? AgainstOmega(Ranking ranking)
    {
        Setting[] matrices = [.. Solved(ranking).Select(run => run.Setting).DistinctBy(setting => setting.Matrices())];
        if (matrices.Length < 2)
        {
            return null;
        }

        SweepCurves curves = AlongEntry(ranking, matrices) ?? new SweepCurves(
            ranking,
            new ChartAxis("Ω") { Categories = Array.ConvertAll(matrices, Brief) },
            run => Array.FindIndex(matrices, setting => setting.Matrices() == run.Setting.Matrices()),
            SweepLabels.Gamma);
        return curves.Draw("Ω");

        static string Brief(Setting setting) => setting.Name is [_, ..] name
            ? name
            : (setting.Sigma is null ? "" : "σ ") + SweepLabels.Shorten(setting.Sigma ?? setting.Omega ?? "file")
                + (setting.LoopOmega is { } loops ? $" / {SweepLabels.Shorten(loops)}" : "");
    }

    private static SweepRun[] Solved(Ranking ranking) => Array.FindAll(ranking.Runs, run => run.Solved is not null);

    /// <summary>
    /// Along the last diagonal entry that differs, with any that always equal it. Other entries that differ get their
    /// own curves. Null unless each curve then has several points.
    /// </summary>
    private static SweepCurves? AlongEntry(Ranking ranking, Setting[] matrices)
    {
        (string Name, Func<Setting, string?> Text)[] kinds =
        [
            ("Ω", setting => setting.Omega),
            ("σ", setting => setting.Sigma),
            ("the loops' Ω", setting => setting.LoopOmega),
        ];
        string[] parts = ranking.Graph.Dimension == 2 ? ["x", "y", "θ"] : ["x", "y", "z", "qx", "qy", "qz"];
        if (Array.FindAll(kinds, kind => matrices.DistinctBy(kind.Text).Count() > 1) is not [var varied])
        {
            return null;
        }

        double[][] values = Array.ConvertAll(matrices, setting => Setting.Numbers(varied.Text(setting)) ?? []);
        if (!Array.TrueForAll(values, entries => entries.Length == parts.Length && entries.Min() > 0))
        {
            return null;
        }

        int[] moving =
            [.. Enumerable.Range(0, parts.Length).Where(part => values.DistinctBy(row => row[part]).Count() > 1)];
        int[] along = Array.FindAll(moving, part => Array.TrueForAll(values, row => row[part] == row[moving[^1]]));
        if (along is [] || values.GroupBy(Others).Any(curve => curve.Count() < 2))
        {
            return null;
        }

        return new SweepCurves(
            ranking,
            ChartAxis.Log($"{varied.Name} for {string.Join(", ", along.Select(part => parts[part]))}"),
            run => Entries(run)[along[0]],
            run => SweepLabels.Gamma(run) + Others(Entries(run)));

        double[] Entries(SweepRun run) => Setting.Numbers(varied.Text(run.Setting))!;

        string Others(double[] row) => string.Concat(
            moving.Except(along).Select(part => $", {varied.Name} for {parts[part]} = {Numerals.Short(row[part], 4)}"));
    }

    private static string Capital(string text) => char.ToUpperInvariant(text[0]) + text[1..];

    /// <summary>
    /// Logarithmic if the values span over a power of ten, unless rounding errors would set its range.
    /// </summary>
    private ChartAxis AxisFor(string label, Func<SweepRun, double> value)
    {
        double[] values =
            [.. curves.SelectMany(curve => curve.Runs).Select(value).Where(double.IsFinite).DefaultIfEmpty()];
        return new ChartAxis(label, IsLog: values.Min() > 1e-12 && values.Max() > 10 * values.Min());
    }

    private Figure Draw(string varied)
    {
        var figure = new Figure($"{Path.GetFileName(ranking.Graph.Name)}: the effect of {varied}")
        {
            Subtitle = (ranking.Best is [] ? "" : "ringed: ") + SweepLabels.Criterion(ranking)
                + (curves.Length > MostCurves ? $"  ·  {Shown().Length} of {curves.Length} curves shown" : ""),
            Notes = [.. SweepLabels.Caveats(ranking)],
            Columns = 3,
        };
        if (ranking.BestBy is { } bestBy)
        {
            AddMeasure(figure, bestBy)?.IsHighlighted = ranking.Best is not [];
        }

        AddMeasure(figure, Measure.DistanceFromFirst);
        AddPanel(figure, "Cost", axis, place, "cost", run => run.Solved!.Cost).Subtitle =
            "in each setting's own weights: not a score";
        AddResiduals(figure, "Translation", Measure.OdometryTranslationRms, Measure.LoopTranslationRms);
        AddResiduals(figure, "Heading", Measure.OdometryHeadingRms, Measure.LoopHeadingRms);
        foreach (Measure measure in
            new[] { Measure.Ate, Measure.HeldOutRms, Measure.Deviance }.Where(other => other != ranking.BestBy))
        {
            AddMeasure(figure, measure);
        }

        return figure;
    }

    private void AddResiduals(Figure figure, string part, Measure odometry, Measure loops)
    {
        if ((AddMeasure(figure, odometry), AddMeasure(figure, loops)) is (not null, not null))
        {
            string unit = SweepLabels.Of(odometry).Unit;
            ChartAxis across = AxisFor($"odometry RMS ({unit})", run => run[odometry]);
            AddPanel(figure, $"{part} trade-off", across, run => run[odometry], $"loop RMS ({unit})", run => run[loops])
                .Subtitle = "odometry against loop closures";
        }
    }

    private ChartPanel? AddMeasure(Figure figure, Measure measure)
    {
        double[] values = [.. ranking.Runs.Select(run => run[measure]).Where(double.IsFinite)];
        if (values.Length == 0)
        {
            return null;
        }

        (string name, _, string unit) = SweepLabels.Of(measure);
        double zero = measure == Measure.Deviance ? values.Min() : 0;
        string label = measure == Measure.Deviance ? "above the lowest"
            : measure == Measure.HeldOutMedian ? unit
            : $"RMS ({unit})";
        ChartPanel panel = AddPanel(figure, Capital(name), axis, place, label, run => run[measure] - zero);
        panel.Subtitle = measure > Measure.Deviance ? "lower is better"
            : measure == Measure.Deviance ? "assumes that every loop is true"
            : measure < Measure.DistanceFromFirst ? "unweighted"
            : "";
        return panel;
    }

    private ChartPanel AddPanel(
        Figure figure, string title, ChartAxis across, Func<SweepRun, double> x, string label, Func<SweepRun, double> y)
    {
        ChartPanel panel = figure.AddChart(title, across, AxisFor(label, y));
        foreach ((int index, (string name, SweepRun[] runs)) in Shown().Index())
        {
            panel.Line(runs.Select(x), runs.Select(y), Palette.Series(index), name, Palette.SeriesMarker(index % 6));
        }

        panel.Markers(ranking.Best.Select(run => new Point2(x(run), y(run))), Palette.Black, "best", Marker.Ring, 20);
        return panel;
    }

    private (string Label, SweepRun[] Runs)[] Shown() =>
        [.. curves.Where((_, index) => index % ((curves.Length + MostCurves - 1) / MostCurves) == 0)];
}
