using PoseGraph.Geometry;
using PoseGraph.Model;
using PoseGraph.Robust;
using PoseGraph.Solving;

namespace PoseGraph.Workflows.Checking;

/// <summary>The single edges that fit worst.</summary>
internal static class EdgeChecks
{
    private const int WorstCount = 5;

    /// <summary>The rejected loops, but for those that another finding has <paramref name="cleared"/>.</summary>
    public static Finding? FalseLoops(Graph graph, LoopSelection selection, int[] cleared)
    {
        EdgeSet edges = graph.Relative;
        double[] squares = Residuals.Squares(edges, graph.Frame, selection.Estimate);
        int[] rejected = [.. selection.Rejected.Except(cleared).OrderByDescending(edge => squares[edge])];
        if (rejected.Length == 0)
        {
            return null;
        }

        bool[] isKept = [.. selection.IsKept];
        Array.ForEach(cleared, loop => isKept[loop] = true);
        PoseList poses = selection.Estimate.Poses;
        int worst = rejected[0];
        Pose3 miss = new PoseList(graph.Dimension, edges.Measurements)[worst]
            .Between(poses[edges.From[worst]].Between(poses[edges.To[worst]]));
        Screening screening = selection.Screening;
        int grouped = Enumerable.Range(0, screening.Loops.Length).Where(loop => !isKept[screening.Loops[loop]])
            .CountBy(loop => screening.Groups[loop]).Sum(group => group.Value > 2 ? group.Value : 0);
        return new Finding(
            FindingKind.FalseLoops,
            Severity.Warning,
            $"{rejected.Length} of the {graph.LoopCount} loop closures cannot be squared with the other edges: "
                + $"the worst, from pose {Finding.EndsOf(graph, worst)}, misses by "
                + $"{miss.Position.Length:G3} m and {miss.Rotation.Angle:F2} rad"
                + (2 * grouped > rejected.Length
                    ? " (most agree with their neighbours, so two places look alike or the odometry between is wrong)"
                    : ""),
            "solve robustly, or delete them")
        {
            Lines = Array.ConvertAll(rejected, edge => edges.Lines[edge]),
            Correction = own => own.Keeping(isKept),
        };
    }

    /// <param name="graph">Without false loops.</param>
    /// <param name="solution">Of that graph.</param>
    public static Finding? Worst(Graph graph, Solution solution)
    {
        EdgeCost[] worst = [.. EdgeCost.WorstFirst(graph, solution).Take(WorstCount)];
        double share = worst.Sum(edge => edge.Cost * edge.Weight) / solution.Cost;
        return solution.Cost < 1e-12 ? null : new Finding(
            FindingKind.WorstEdges,
            Severity.Note,
            $"the {worst.Length} worst of {graph.EdgeCount} edges hold {100 * share:F0}% of the cost "
                + $"{solution.Cost:G7}: " + string.Join(", ", worst.Select(Describe)),
            "list the cost of every edge")
        {
            Lines = Array.ConvertAll(worst, edge => edge.Edges.Lines[edge.Edge]),
        };

        string Describe(EdgeCost edge) => $"{edge.Edges.RoleOf(edge.Edge)} "
            + (edge.Edges.Kind == graph.Space.Relative
                ? Finding.EndsOf(graph, edge.Edge)
                : $"at {graph.KeyOf(edge.Edges.From[edge.Edge]).Id}")
            + $" ({edge.Cost:G3})";
    }
}
