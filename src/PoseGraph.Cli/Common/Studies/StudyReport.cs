using System.Text.Json.Nodes;
using PoseGraph.Cli.Shell;
using PoseGraph.Model;
using PoseGraph.Plotting;
using PoseGraph.Solving;
using PoseGraph.Workflows;
using PoseGraph.Workflows.Studies;

namespace PoseGraph.Cli.Common.Studies;

/// <summary>What <c>analyze</c> says of one graph, in words and as JSON.</summary>
internal sealed class StudyReport(StudiedGraph studied)
{
    private const int Width = 100;
    private const int MostMinima = 10;

    private readonly Study study = studied.Study;

    public Answers Answers { get; } =
        new(studied.Study, Language.English, (number, digits) => number.ToString($"g{digits}", null));

    /// <summary>Such as <c>γ = 1, Ω = diag(1, 1, 100)</c>.</summary>
    public static string Weights(WeightedSolve solve, Language language) =>
        $"γ = {language.Number(solve.Weighting.Gamma, 6)}{language.Separator}{Omegas(solve, language)}";

    public static string Omegas(WeightedSolve solve, Language language) => WeightLabels.Omegas(
        solve.Weighting.CommonOmega(solve.Graph),
        Weighting.TriangleOf(solve.Weighting.LoopOmega, solve.Graph),
        language);

    /// <summary>A line if <c>--max-gap</c> was missed.</summary>
    public IEnumerable<string> Miss() =>
        studied.MissesGap ? [ProofOptions.DescribeMiss(study.Graph.Name, study.Optimality.Gap, studied.MaxGap)] : [];

    public IEnumerable<string> Summary() =>
    [
        GraphSummary.Line(study.Graph),
        .. NoiseReport.Summary(study.Solve.Noise),
        .. RobustOptions.Summary(study.Solution.Robust, study.Graph),
        $"{Weights(study.Solve, Language.English)}: "
            + $"cost {study.Solve.OdometryCost:G7} from odometry, {study.Solution.Cost:G7} optimized",
        .. Lines(
            "Does a solution exist, and is it unique?",
            [
                Answers.UniquenessVerdict, Answers.Connectivity(), Answers.Gauge(), .. Answers.Isolation(),
                .. Answers.Starts(), .. MoreStarts(),
            ]),
        .. Table(Answers.MinimaTable(MostMinima), _ => false),
        .. Lines("Is the cost convex?", [Answers.ConvexityVerdict, Answers.Curvature()]),
        .. Lines("How well conditioned is it?", [Answers.ConditioningVerdict, Answers.Spectrum(), .. Answers.Fill()]),
        .. Table(Answers.MethodTable(), column => column is 0 or 1 or 4),
        .. Lines(
            "Is this the global optimum?",
            [Answers.Proof.Verdict, .. Answers.Proof.Evidence(), .. Answers.Proof.Chordal()]),
        "",
        .. Miss(),
    ];

    public JsonObject ToJson()
    {
        (WeightedSolve solve, Optimality proof) = (study.Solve, study.Optimality);
        JsonObject keys = new OptimizeReport(solve, MaxCost: null).ToJson();
        keys.Remove("seconds");
        keys["parts"] = study.PartCount;
        keys["strict_minimum"] = study.IsStrictMinimum;
        keys["solution_min_curvature"] = Json.Number(study.Conditioning?.LeastCurvature);
        keys["starts"] = study.Minima.Starts;
        keys["minima"] = Json.Array(study.Minima.Found.Select(minimum => new JsonObject
        {
            ["cost"] = minimum.Cost,
            ["count"] = minimum.Count,
            ["distance"] = Json.Number(minimum.Distance),
        }));
        keys["odometry_min_curvature"] = Json.Number(study.Convexity?.LeastCurvature);
        keys["eigenvalues"] = new JsonObject
        {
            ["min"] = Json.Number(study.Conditioning?.Least),
            ["max"] = Json.Number(study.Conditioning?.Largest),
        };
        keys["condition_number"] = Json.Number(study.Conditioning?.ConditionNumber);
        keys["methods"] = Json.Array(study.Methods.Select(run => new JsonObject
        {
            ["method"] = run.Method is { } method ? Json.Word(method) : "gradient_descent",
            ["cost"] = Json.Number(run.Solution.Cost),
            ["iterations"] = run.Solution.Iterations,
            ["converged"] = run.Solution.Converged,
        }));
        IEnumerable<Slack> causes = study.IsBeaten ? proof.Causes.Prepend(Slack.LowerCostFound) : proof.Causes;
        ProofOptions.AddKeys(keys, proof.LowerBound, proof.Gap, causes.Distinct());
        keys["chordal"] = new JsonObject
        {
            ["cost"] = Json.Number(study.Chordal?.Cost),
            ["lower_bound"] = Json.Number(study.Chordal?.Bound),
            ["certified"] = study.Chordal?.IsCertified ?? false,
        };
        return keys;
    }

    private string[] MoreStarts() => study.Minima.Starts == 0 && (study.HasOtherMinima || !study.Optimality.IsProved)
        ? ["Other minima may exist; --starts N searches for them."]
        : [];

    private static IEnumerable<string> Lines(string question, string[] answer) =>
        ["", question, .. Wrap(string.Join(' ', answer))];

    private static IEnumerable<string> Table(string[][] rows, Func<int, bool> isText) =>
        rows.Length == 0 ? [] : TextTable.Lines(rows, isText).Select(line => $"    {line}");

    private static IEnumerable<string> Wrap(string text)
    {
        string line = " ";
        foreach (string word in text.Split(' '))
        {
            if (line.Length + 1 + word.Length > Width)
            {
                yield return line;
                line = " ";
            }

            line += $" {word}";
        }

        yield return line;
    }
}
