using PoseGraph.Geometry;
using PoseGraph.Model;
using PoseGraph.Robust;

namespace PoseGraph.Workflows.Checking;

/// <summary>
/// Under very loose weights a false loop can curl up a straight path, and every edge still fits. The measurements give
/// it away: noise that large would make them scatter from one step to the next, and they do not.
/// </summary>
internal static class FoldCheck
{
    /// <summary>A step is bent if the map rotates it by this many radians, and this many times the scatter.</summary>
    private const double LeastBend = 0.1, ScatterFactor = 3;

    /// <summary>Bent steps in a row make a fold if they add up to a right angle, and are at least this many.</summary>
    private const int LeastSteps = 3;

    public static Finding? Of(LoopSelection selection)
    {
        Graph graph = selection.Screening.Graph;
        var steps = new Steps(graph, selection.Screening.StepLength);
        int[] odometry = Array.FindAll(steps.Edges, edge => selection.IsKept[edge]);
        if (odometry.Length < LeastSteps)
        {
            return null;
        }
        double[] changes = [.. Sample.Evenly(odometry.Length - 1).Select(ChangeAfter)];
        double scatter = Sample.Quantile(changes, 0.5);
        double leastBend = Math.Max(LeastBend, ScatterFactor * scatter);
        int[][] folds =
        [
            .. Runs(odometry.Where(edge => BendOf(edge) > leastBend), steps)
                .Where(run => run.Length >= LeastSteps && run.Sum(BendOf) > Math.PI / 2)
                .OrderByDescending(run => run.Sum(BendOf)),
        ];
        int[] loops =
        [
            .. graph.EdgesOf(loops: true)
                .Where(loop => selection.IsKept[loop] && folds.Any(fold => steps.Spans(loop, fold[fold.Length / 2])))
                .OrderBy(loop => steps.LaterEndOf(loop) - steps.EarlierEndOf(loop)),
        ];
        if (loops is [])
        {
            return null;
        }
        return new Finding(
            FindingKind.FoldedMap,
            Severity.Warning,
            "every edge fits its weights, but the map is folded: it bends the odometry "
                + $"{Finding.List(Array.ConvertAll(folds, Describe))}, "
                + $"though the measured rotations change by only {scatter:G2} rad from step to step",
            "look at the loop closures over that stretch; tighter weights on the odometry would show the false ones")
        {
            Lines = Array.ConvertAll(loops, loop => graph.Relative.Lines[loop]),
        };

        double ChangeAfter(int step) => steps[odometry[step]].Between(steps[odometry[step + 1]]).Rotation.Angle;

        double BendOf(int edge)
        {
            PoseList poses = selection.Estimate.Poses;
            return steps[edge].Between(poses[steps.EarlierEndOf(edge)].Between(poses[steps.LaterEndOf(edge)]))
                .Rotation.Angle;
        }

        string Describe(int[] fold) => $"from pose {graph.PoseIds[steps.EarlierEndOf(fold[0])]} to "
            + $"{graph.PoseIds[steps.LaterEndOf(fold[^1])]} by {fold.Sum(BendOf):F1} rad";
    }

    /// <summary>Splits edges along the path into runs, in which each begins where the last one ends.</summary>
    private static IEnumerable<int[]> Runs(IEnumerable<int> edges, Steps steps) => edges.Index()
        .GroupBy(edge => steps.EarlierEndOf(edge.Item) - edge.Index, edge => edge.Item)
        .Select(run => run.ToArray());
}
