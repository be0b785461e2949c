using PoseGraph.Geometry;
using PoseGraph.Model;
using PoseGraph.Robust;
using PoseGraph.Solving;

namespace PoseGraph.Workflows.Checking;

/// <summary>
/// One wrong odometry edge makes every loop across it look false. Where several separate runs of loops were rejected,
/// this tests whether they all fit once a single odometry edge is left out instead.
/// </summary>
internal static class OdometryCheck
{
    private const int LeastGroup = 2;

    /// <summary>The finding, and the loops that it clears. Null if no one edge explains the rejections.</summary>
    public static (Finding Finding, int[] Cleared)? Of(LoopSelection selection, SolverOptions options)
    {
        (Screening screening, Consensus consensus) = selection;
        (Graph graph, EdgeSet edges) = (screening.Graph, screening.Graph.Relative);
        int[] grouped =
            [.. new ActiveSet(consensus.IsKept).Others.Where(loop => screening.GroupSizes[loop] >= LeastGroup)];
        if (grouped.DistinctBy(loop => screening.Groups[loop]).Count() < 2
            || 2 * grouped.Length < selection.Rejected.Length)
        {
            return null;
        }

        bool[] isIn = [.. selection.IsKept];
        Array.ForEach(grouped, loop => isIn[screening.Loops[loop]] = true);
        TrialMap strained = MapOf(isIn);
        double[] squares = [.. edges.IsLoop.Select((isLoop, edge) => isLoop ? 0 : strained.Test(edge).Square)];
        int suspect = Array.IndexOf(squares, squares.Max());
        if (!(squares[suspect] > selection.Noise.Gate))
        {
            return null;
        }

        TrialMap relieved = MapOf([.. isIn.Select((own, edge) => own && edge != suspect)]);
        if (relieved.Cost > consensus.Cost + selection.Noise.Gate
            + 3 * grouped.Length * selection.Noise.Size * selection.Noise.TailScale)
        {
            return null;
        }

        // Cutting a stretch that no loop touches has the same effect anywhere, but a wrong turn pivots about its place.
        PoseList poses = relieved.Estimate.Poses;
        Pose3 gap = poses[edges.From[suspect]] * new PoseList(graph.Dimension, edges.Measurements)[suspect]
            * poses[edges.To[suspect]].Inverse();
        int[] stretch =
        [
            .. Enumerable.Range(0, edges.Count).Where(edge => squares[edge] > 0.98 * squares[suspect])
                .OrderBy(edge => ShiftAt(poses.Position(edges.To[edge]))),
        ];
        int[] cleared =
            Array.FindAll(selection.Rejected, loop => isIn[loop] || selection.Noise.Admits(relieved.Test(loop)));
        var finding = new Finding(
            FindingKind.FalseOdometry,
            Severity.Warning,
            $"{cleared.Length} loop closures contradict the odometry from pose {Finding.EndsOf(graph, stretch[0])}"
                + (stretch.Length > 1 ? $", or one of the {stretch.Length - 1} steps around it" : "")
                + $": without that edge the optimum falls from {strained.Cost:G4} to {relieved.Cost:G4}",
            "correct or delete the edge; a robust solve trusts odometry, and would reject those loops")
        {
            Lines = Array.ConvertAll(stretch, edge => edges.Lines[edge]),
        };
        return (finding, cleared);

        double ShiftAt(Point3 place) => (gap.ToWorld(place) - place).Length;

        TrialMap MapOf(bool[] isKept) =>
            new(graph, FactorBatch.For(edges, ResidualFrame.Local), screening.EdgeNoise, isKept, null, options);
    }
}
