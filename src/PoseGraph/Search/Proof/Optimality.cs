using PoseGraph.Model;
using PoseGraph.Solving;

namespace PoseGraph.Search.Proof;

/// <summary>What can keep a lower bound below a cost.</summary>
internal enum Slack
{
    /// <summary>The bound uses only the least weight of each Ω's translation and of its rotation.</summary>
    UnevenWeights,

    /// <summary>The bound counts the chord of each heading residual, not its arc.</summary>
    LargeAngles,

    /// <summary>The bound lets all but one vertex of each part go.</summary>
    HeldVertices,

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
/// <param name="Causes">Of the bound's looseness, largest first. Empty if it is tight.</param>
internal sealed record Optimality(
    double? LowerBound, double? Gap, ChordalOptimum? Chordal, string? Obstacle, Slack[] Causes)
{
    /// <summary>The gap up to which a solution is called proved.</summary>
    public const double ProvedGap = 1e-3;

    /// <summary>Where the user's cost descends to from the chordal minimum. Tried only without a proof.</summary>
    public double RivalCost { get; init; } = double.PositiveInfinity;

    public bool IsProved => Gap <= ProvedGap;

    /// <summary>The bound is found without looking at the solution.</summary>
    public static Optimality Of(Problem problem, Solution solution, SolverOptions options)
    {
        if ((solution.Robust is null ? Relaxation.Obstacle(problem) : "robust weights") is { } obstacle)
        {
            return new Optimality(null, null, null, obstacle, []);
        }

        Graph graph = problem.Graph, below = RoundWeights.Below(graph);
        var relaxation = new Relaxation(graph, options);
        ChordalOptimum least = relaxation.Solve(below);
        double gap = Relaxation.Gap(graph, solution.Estimate, solution.Cost, least.Bound);
        ChordalOptimum chordal = relaxation.Solve(RoundWeights.OfSeSync(graph), least);
        var proof = new Optimality(least.Bound, gap, chordal, null, []);
        if (proof.IsProved)
        {
            return proof;
        }

        Solution rival = Optimizer.Solve(problem, options.Plain() with { Start = least.Estimate });
        return proof with
        {
            RivalCost = rival.Cost,
            Causes = Blame(problem, rival.Cost < solution.Cost ? rival : solution, relaxation, least),
        };
    }

    /// <summary>Splits the gap of the best solution along the chain of inequalities that the bound rests on.</summary>
    private static Slack[] Blame(Problem problem, Solution best, Relaxation relaxation, ChordalOptimum least)
    {
        double round = Residuals.Cost(least.Graph, best.Estimate);
        double chordal = relaxation.Cost(least.Graph, best.Estimate);
        double uneven = best.Cost - round, arcs = round - chordal, unproved = least.Cost - least.Bound;
        double gap = best.Cost - least.Bound;

        // The chordal cost has its minimum elsewhere, for whichever reason sets it apart from the user's most.
        Slack moved = HoldsMoreThanTheGauge(problem) ? Slack.HeldVertices
            : uneven > arcs ? Slack.UnevenWeights
            : Slack.LargeAngles;
        (Slack Cause, double Size)[] parts =
        [
            (Slack.UnevenWeights, uneven),
            (Slack.LargeAngles, arcs),
            (moved, chordal - least.Cost),
            (unproved < RoundingScale(least.Graph, least.Estimate) ? Slack.Rounding : Slack.Relaxation, unproved),
        ];
        return
        [
            .. parts.Where(part => gap > ProvedGap * best.Cost && part.Size >= 0.15 * gap)
                .OrderByDescending(part => part.Size).Select(part => part.Cause).Distinct(),
        ];
    }

    private static bool HoldsMoreThanTheGauge(Problem problem)
    {
        Graph graph = problem.Graph;
        int[] held = [.. graph.FixedPoses, .. graph.FixedOthers];
        return held.DistinctBy(vertex => problem.Structure.Forest.PartOf[vertex]).Count() < held.Length;
    }

    /// <summary>
    /// Roughly the most that the allowances for rounding take from a bound. It serves only to explain a gap.
    /// </summary>
    private static double RoundingScale(Graph round, Estimate estimate) =>
        1e-12 * Enumerable.Range(0, round.Relative.Count).Sum(edge =>
        {
            (double translation, double rotation) = RoundWeights.Of(round.Relative, edge);
            return rotation + translation * estimate.Poses.Position(round.Relative.To[edge]).LengthSquared;
        });
}
