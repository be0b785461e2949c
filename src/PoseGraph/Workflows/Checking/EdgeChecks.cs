using PoseGraph.Geometry;
using PoseGraph.Model;
using PoseGraph.Robust;
using PoseGraph.Solving;

namespace PoseGraph.Workflows.Checking;

/// <summary>Describes the single edges that are wrong, or that fit worst.</summary>
internal static class EdgeChecks
{
    private const int WorstCount = 5;

    /// <summary>Gives a finding for each odometry edge that a robust solve would reject.</summary>
    public static IEnumerable<Finding> FalseOdometry(Graph graph, EdgeSelection selection) =>
        from fault in selection.Faults
        where fault.IsCertain
        select new Finding(
            FindingKind.FalseOdometry,
            Severity.Warning,
            $"the other edges contradict the odometry from pose {Finding.EndsOf(graph, fault.Edge)} "
                + $"by {SizeOf(fault.Error)}"
                + (fault.Witnesses > 0 ? $", and it makes {fault.Witnesses} of the loop closures look false" : "")
                + (fault.Alternatives is []
                    ? ""
                    : $"; the data cannot tell it from {fault.Alternatives.Length} more of the steps around it"),
            "correct or delete the edge, or solve robustly")
        {
            Lines = [.. fault.Alternatives.Prepend(fault.Edge).Select(edge => graph.Relative.Lines[edge])],
        };

    public static Finding? FalseLoops(Graph graph, EdgeSelection selection)
    {
        EdgeSet edges = graph.Relative;
        Estimate estimate = selection.Loops.Estimate;
        double[] squares = Residuals.Squares(edges, graph.Frame, estimate);
        int[] rejected = [.. selection.Loops.Rejected.OrderByDescending(edge => squares[edge])];
        if (rejected is not [int worst, ..])
        {
            return null;
        }
        Pose3 miss = new PoseList(graph.Dimension, edges.Measurements)[worst]
            .Between(estimate.Poses[edges.From[worst]].Between(estimate.Poses[edges.To[worst]]));
        OdometryFault[] doubts = Array.FindAll(selection.Faults, fault => !fault.IsCertain);
        string doubt = doubts is []
            ? ""
            : "; the data cannot tell some of them from wrong odometry near pose "
                + Finding.List(Array.ConvertAll(doubts, fault => graph.PoseIds[edges.From[fault.Edge]]));
        return new Finding(
            FindingKind.FalseLoops,
            Severity.Warning,
            $"{rejected.Length} of the {graph.LoopCount} loop closures cannot be squared with the other edges: "
                + $"the worst, from pose {Finding.EndsOf(graph, worst)}, misses by {SizeOf(miss)}{doubt}",
            "solve robustly, or delete them")
        {
            Lines = Array.ConvertAll(rejected, edge => edges.Lines[edge]),
            Correction = own => EdgeMask.All(own).With(rejected, kept: false).ApplyTo(own),
        };
    }

    public static Finding? FalsePriors(Graph graph, EdgeSelection selection)
    {
        EdgeIndex[] rejected = [.. selection.Mask.Excluded.Where(index => index.Set > 0)];
        if (rejected is [])
        {
            return null;
        }
        EdgeSet[] sets = graph.EdgeSets;
        double[][] squares =
            Array.ConvertAll(sets, edges => Residuals.Squares(edges, graph.Frame, selection.Loops.Estimate));
        rejected = [.. rejected.OrderByDescending(prior => squares[prior.Set][prior.Edge])];
        (int set, int worst) = rejected[0];
        return new Finding(
            FindingKind.FalsePriors,
            Severity.Warning,
            $"{rejected.Length} of the {sets.Where(Measurements.ArePriors).Sum(priors => priors.Count)} priors "
                + $"cannot be squared with the other edges: the worst, on {graph.KeyOf(sets[set].From[worst])}, "
                + $"misses by {Math.Sqrt(squares[set][worst]):G3} standard deviations",
            "solve robustly, or delete them")
        {
            Lines = Array.ConvertAll(rejected, prior => sets[prior.Set].Lines[prior.Edge]),
            Correction = own => EdgeMask.All(own).With(rejected, kept: false).ApplyTo(own),
        };
    }

    /// <param name="graph">It lacks the rejected edges.</param>
    /// <param name="solution">It is that graph's.</param>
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

    private static string SizeOf(in Pose3 motion) =>
        $"{motion.Position.Length:G3} m and {motion.Rotation.Angle:F2} rad";
}
