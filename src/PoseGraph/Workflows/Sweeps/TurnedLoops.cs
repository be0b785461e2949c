using PoseGraph.Input;
using PoseGraph.Model;
using PoseGraph.Search;
using PoseGraph.Solving;
using PoseGraph.Workflows.Checking;

namespace PoseGraph.Workflows.Sweeps;

/// <summary>
/// Finds loop closures that were written backward or negated, which no choice of weights can mend. The full check
/// takes some thirty solves, so it runs only where one step on a turned reading fits better than on the file's own.
/// </summary>
internal static class TurnedLoops
{
    /// <summary>Null if the loops fit best as they are written.</summary>
    public static FindingKind? In(Graph graph, SolverOptions options)
    {
        int[] loops = graph.EdgesOf(loops: true);
        if (loops.Length == 0)
        {
            return null;
        }

        try
        {
            double own = FirstCost(graph);
            Reading[] turned = [Reading.Negated(loops), Reading.Reversed(loops)];
            return Array.Exists(turned, reading => FirstCost(reading.Apply(graph)) < own)
                ? Array.Find(GraphCheck.Of(graph, null, new Weighting(), options.Plain()), IsTurned)?.Kind
                : null;
        }
        catch (InputException)
        {
            // The runs themselves report a graph that cannot be solved.
            return null;
        }

        double FirstCost(Graph read) =>
            Optimizer.Solve(read, options.Plain() with { Init = StartKind.Chordal, MaxIterations = 1 }).Cost;
    }

    private static bool IsTurned(Finding finding) =>
        finding.Kind is FindingKind.NegatedLoops or FindingKind.ReversedLoops;
}
