using PoseGraph.Model;
using PoseGraph.Solving;

namespace PoseGraph.Plotting;

/// <summary>Picks the pose-to-pose edges that a picture singles out.</summary>
internal static class WorstEdges
{
    private const int Most = 3;

    /// <summary>A cost below this is rounding error.</summary>
    private const double Negligible = 1e-12;

    /// <summary>The costliest edges that were not rejected, worst first.</summary>
    public static int[] Of(Graph graph, Estimate estimate, IEnumerable<int> rejected)
    {
        double[] costs = Residuals.Squares(graph.Relative, graph.Frame, estimate);
        foreach (int edge in rejected)
        {
            costs[edge] = 0;
        }

        return
        [
            .. Enumerable.Range(0, costs.Length).OrderByDescending(edge => costs[edge]).Take(Most)
                .Where(edge => costs[edge] > Negligible),
        ];
    }
}
