using PoseGraph.Graphs;
using PoseGraph.Solving;

namespace PoseGraph.Analysis.Proof;

/// <summary>What can keep a lower bound below a cost.</summary>
internal enum Slack
{
    /// <summary>The bound uses only the least weight of each Ω's translation and of its rotation.</summary>
    UnevenWeights,

    /// <summary>The bound counts the chord of each heading residual, not its arc.</summary>
    LargeAngles,

    /// <summary>The bound lets all but one vertex of each part go.</summary>
    HeldVertices,

    /// <summary>The chordal cost is lower elsewhere than at the solution.</summary>
    OtherBasin,

    /// <summary>The chordal minimum itself could not be proved.</summary>
    Relaxation,

    /// <summary>The cost is small beside what must be allowed for rounding.</summary>
    Rounding,
}

/// <summary>How far a solution can be from the global optimum.</summary>
/// <param name="LowerBound">No estimate costs less. Null where the argument does not apply.</param>
/// <param name="Gap">(cost − bound) / cost.</param>
/// <param name="Chordal">SE-Sync's own objective.</param>
/// <param name="Obstacle">Why there is no bound: what the graph has that the argument does not cover.</param>
/// <param name="Causes">Of the gap, largest first. Empty if the optimum is proved.</param>
internal sealed record Optimality(double? LowerBound, double? Gap, ChordalOptimum? Chordal, string? Obstacle, Slack[] Causes)
{
    /// <summary>The gap up to which a solution is called proved.</summary>
    public const double ProvedGap = 1e-3;

    public bool IsProved => Gap <= ProvedGap;

    /// <summary>The bound is found without looking at the solution.</summary>
    public static Optimality Of(Problem problem, Solution solution, SolverOptions options)
    {
        if (Relaxation.Obstacle(problem) is { } obstacle)
        {
            return new Optimality(null, null, null, obstacle, []);
        }

        Graph graph = problem.Graph, below = RoundWeights.Below(graph);
        var relaxation = new Relaxation(graph, options);
        ChordalOptimum least = relaxation.Solve(below);
        double gap = Relaxation.Gap(graph, solution.Estimate, solution.Cost, least.Bound);
        double rounded = Residuals.Cost(below, solution.Estimate), chordal = relaxation.Cost(below, solution.Estimate);
        (Slack Cause, double Size)[] parts =
        [
            (Slack.UnevenWeights, solution.Cost - rounded),
            (Slack.LargeAngles, rounded - chordal),
            (HoldsMoreThanTheGauge(problem) ? Slack.HeldVertices
                : solution.Cost - rounded > ProvedGap * solution.Cost ? Slack.UnevenWeights
                : Slack.OtherBasin, chordal - least.Cost),
            (least.Cost - least.Bound < RoundingScale(below, least.Estimate) ? Slack.Rounding : Slack.Relaxation, least.Cost - least.Bound),
        ];
        Slack[] causes =
        [
            .. parts.Where(part => gap > ProvedGap && part.Size >= 0.15 * gap * solution.Cost)
                .OrderByDescending(part => part.Size).Select(part => part.Cause).Distinct(),
        ];
        return new Optimality(least.Bound, gap, relaxation.Solve(RoundWeights.OfSeSync(graph)), null, causes);
    }

    private static bool HoldsMoreThanTheGauge(Problem problem)
    {
        Graph graph = problem.Graph;
        int[] held = [.. graph.FixedPoses, .. graph.FixedLandmarks.Select(landmark => graph.PoseCount + landmark)];
        return held.DistinctBy(vertex => problem.Structure.Forest.PartOf[vertex]).Count() < held.Length;
    }

    /// <summary>Roughly the most that the allowances for rounding take from a bound. It serves only to explain a gap.</summary>
    private static double RoundingScale(Graph round, Estimate estimate) => 1e-12 * Enumerable.Range(0, round.Relative.Count).Sum(edge =>
    {
        (double translation, double rotation) = RoundWeights.Of(round.Relative, edge);
        return rotation + translation * estimate.Poses.Position(round.Relative.To[edge]).LengthSquared;
    });
}
