using PoseGraph.Model;
using PoseGraph.Plotting;
using PoseGraph.Search.Proof;
using PoseGraph.Solving;
using PoseGraph.Workflows.Studies;

namespace PoseGraph.Cli.Common.Studies;

/// <summary>A question, its answer in a few words, and the evidence in whole sentences.</summary>
internal sealed record Answer(string Question, string Verdict, string[] Evidence);

/// <summary>The four answers of a study in words, alike on a terminal and in a report.</summary>
/// <param name="study">The evidence.</param>
/// <param name="spell">Writes a number to so many digits.</param>
internal sealed class Answers(Study study, Func<double, int, string> spell)
{
    private const int MostNamed = 5;

    public Answer Existence => new(
        "Does a solution exist, and is it unique?",
        !study.Solution.Converged ? "One exists, but the search did not reach it."
        : !study.IsStrictMinimum ? "One exists, but this is not an isolated minimum."
        : study.HasOtherMinima ? "One exists, and there are several local minima."
        : "One exists, and it is locally unique.",
        [$"{Connectivity()} {Gauge()}", .. Isolation(), .. Starts()]);

    public Answer Convexity => study.Convexity is not { } convexity
        ? new("Is the cost convex?", "It is constant.", ["Nothing is free to move."])
        : new(
            "Is the cost convex?",
            convexity.LeastCurvature < 0 ? "No." : study.TurnsPoses ? "Only locally." : "At the odometry guess, yes.",
            [
                "At the odometry guess the least eigenvalue of the exact Hessian is "
                + $"{spell(convexity.LeastCurvature, 5)}" + (convexity.LeastCurvature < 0
                    ? $": the cost bends downward along a direction that mostly moves pose {Id(convexity.Pose)}. "
                        + "Where a descent ends can therefore depend on where it starts."
                    : !study.TurnsPoses ? "."
                    : ", so the cost bends upward there in every direction. It cannot do so everywhere, as it repeats "
                        + "with each full turn of a pose."),
            ]);

    public Answer Conditioning => study.Conditioning is not { } matrix
        ? new("How well conditioned is it?", "There is no linear system.", ["Nothing is free to move."])
        : new(
            "How well conditioned is it?",
            matrix.ConditionNumber switch
            {
                < 1e4 => "Well.",
                < 1e12 => "Too poorly for gradient descent, but well enough for a sparse factorization.",
                < 1e16 => "Badly: the softest directions are near the limit of double precision.",
                _ => "Very badly: the softest directions may be lost in rounding.",
            },
            [
                $"The eigenvalues of JᵀΩJ, over {Numerals.Count(study.Unknowns, "unknown")}, run from "
                + $"{spell(matrix.Least, 6)} to {spell(matrix.Largest, 6)}"
                + (matrix.Least > 0 ? $", a condition number of {spell(matrix.ConditionNumber, 3)}." : "."),
                $"Its factor has {Numerals.Count(study.Sparsity!.FactorBlocks, "block")} after ordering, against "
                + $"{study.Sparsity.FactorBlocksById:N0} in the order of the ids.",
            ]);

    public Answer Optimality => new("Is this the global optimum?", OptimalityVerdict, [.. Proof(), .. Chordal()]);

    public string OptimalityVerdict =>
        study.Optimality is { IsProved: true, Gap: { } gap }
            ? gap == 0 ? "Yes, proved." : $"Yes, proved to within {Percent(Math.Max(gap, 1e-6))}."
            : study.IsBeaten ? "No: it is not proved, and a lower cost exists." : "Not proved.";

    /// <summary>Rounded down, so that what is shown is a bound too.</summary>
    public string Bound => study.Optimality.LowerBound switch
    {
        null => "none",
        > 1e-200 and var bound when Math.Pow(10, Math.Floor(Math.Log10(bound)) - 6) is var unit =>
            spell(Math.Floor(bound / unit) * unit, 7),
        _ => "0",
    };

    /// <summary>Headings, then a row for each method.</summary>
    public string[][] MethodTable() => study.Methods.Length == 0
        ? []
        :
        [
            ["method", "start", "iterations", "cost", "outcome"],
            .. study.Methods.Select(run => (string[])
            [
                run.Name,
                run.Method != Method.Auto ? "odometry"
                    : run.Solution.Starts > 1 ? $"{run.Solution.Starts} of its own" : "chordal",
                $"{run.Solution.Iterations}",
                spell(run.Solution.Cost, 7),
                !run.Solution.Converged ? "not converged"
                    : Minima.AreEqual(run.Solution.Cost, study.LeastCost) ? "lowest found" : "higher minimum",
            ]),
        ];

    /// <summary>Headings, then a row for each of the lowest minima.</summary>
    public string[][] MinimaTable(int most) => study.Minima.Found.Length == 0
        ? []
        :
        [
            ["minimum", "cost", "starts", "RMS distance (m)"],
            .. study.Minima.Found.Take(most).Select((minimum, index) => (string[])
                [$"{index + 1}", spell(minimum.Cost, 7), $"{minimum.Count}", $"{minimum.Distance:F3}"]),
            .. study.Minima.Found.Length - most is > 0 and var rest ? [[$"{rest} more", "", "", ""]] : (string[][])[],
        ];

    private string Percent(double share) => $"{spell(100 * share, share < 0.1 ? 2 : 3)}%";

    private static string Explain(Slack cause) => cause switch
    {
        Slack.UnevenWeights =>
            "Ω weighs some directions more than others, and the bound can count only the least weight of each edge's "
            + "translation and rotation",
        Slack.LargeAngles =>
            "some heading residuals are large, and the bound counts their chords instead of their arcs",
        Slack.HeldVertices => "several vertices are held, and the bound lets all but one of each part go",
        Slack.Relaxation =>
            "the convex relaxation is not tight at the best chordal minimum found, as happens with large residuals "
            + "or rotations that weigh little against translations",
        _ => "the cost is small beside what the proof must allow for rounding",
    };

    private ulong Id(int pose) => study.Graph.PoseIds[pose];

    private string Connectivity() => study.PartCount > 1
        ? $"The graph has {study.PartCount} unconnected parts, and no edge places one relative to another."
        : "The graph is connected.";

    private string Gauge()
    {
        (Graph graph, int[] held) = (study.Graph, study.Solution.HeldPoses);
        string named = string.Join(", ", held.Take(MostNamed).Select(Id))
            + (held.Length > MostNamed ? $" and {held.Length - MostNamed} more" : "");
        string holding = held.Length == 1 ? $"pose {named} is held" : $"poses {named} are held";
        bool isPlaced = study.Solve.Problem.Structure.FloatingParts.Length > 0;
        string placers = graph.FixedOthers.Length > 0 ? "Held landmarks or priors" : "Priors";
        return held.Length == 0 ? $"{placers} place it in the world, so no pose needs to be held."
            : isPlaced ? $"{placers} place it in some directions, and {holding} in the others (the gauge)."
            : $"Moving a whole map rigidly changes no edge between its vertices, so {holding} (the gauge).";
    }

    private IEnumerable<string> Isolation()
    {
        if (!study.Solution.Converged)
        {
            yield return $"The search stopped because {OptimizeReport.Explain(study.Solution.StopReason)}, "
                + "so all that follows is about the point where it stopped.";
        }

        if (study.Conditioning?.LeastCurvature is { } least)
        {
            yield return $"The exact Hessian at the solution is {(least > 0 ? "" : "not ")}positive definite "
                + $"(least eigenvalue {spell(least, 4)})" + (!study.Solution.Converged ? "."
                    : least > 0 ? ", so every small move raises the cost."
                    : ": this is a saddle, or flat to working precision in some direction.");
        }
    }

    private IEnumerable<string> Starts()
    {
        (int starts, Minimum[] found) = study.Minima;
        if (starts > 0)
        {
            yield return $"{Numerals.Count(starts, "perturbed start")} led to {found.Length} distinct "
                + (found.Length == 1 ? "minimum" : "minima")
                + (study.Minima.Unconverged > 0 ? $"; {study.Minima.Unconverged} did not converge." : ".");
        }
        else if (study.HasOtherMinima || !study.Optimality.IsProved)
        {
            yield return (study.HasOtherMinima ? "Another descent ended in another minimum" : "Other minima may exist")
                + "; --starts N searches for them.";
        }
    }

    private IEnumerable<string> Proof()
    {
        Optimality proof = study.Optimality;
        string cost = spell(study.Solution.Cost, 7);
        yield return proof.Gap is not { } gap
            ? $"There is no lower bound, as the proof does not cover {proof.Obstacle}. This solution costs {cost}."
            : gap == 0 ? $"No cost is below 0, and this one, {cost}, is 0 but for rounding."
            : $"No estimate can cost less than {Bound}, and this one costs {cost}: a gap of {Percent(gap)}.";
        if (study.IsBeaten)
        {
            yield return $"Another descent reached the lower cost {spell(study.LeastCost, 7)}"
                + (study.IsLeastCostProved ? ", which the bound proves to be the optimum." : ".");
        }

        if (proof.Causes is [_, ..] causes && !study.IsLeastCostProved)
        {
            yield return $"The bound is loose because {string.Join("; and because ", causes.Select(Explain))}.";
        }
    }

    private IEnumerable<string> Chordal()
    {
        if (study.Optimality.Chordal is { } chordal)
        {
            yield return $"SE-Sync's chordal objective reaches {spell(chordal.Cost, 7)}, " + (chordal.IsCertified
                ? "which is certified as its global minimum."
                : $"which is not certified (a gap of {Percent(chordal.Gap)}).");
        }
    }
}
