using PoseGraph.Model;
using PoseGraph.Search;
using PoseGraph.Solving;

namespace PoseGraph.Robust;

/// <summary>
/// Graduated non-convexity (Yang et al., 2020): minimises Σ min(c, cap) over loops through a row of smoother costs,
/// from a nearly convex one on. All rounds share one ordering and one workspace.
/// </summary>
internal static class Graduation
{
    private const double Rate = 1.4;

    private const int MostRounds = 150;

    /// <summary>The weight of each pose-to-pose edge at the end: 0 or 1 unless the rounds ran out.</summary>
    public static double[] Weigh(Problem problem, Estimate start, double cap, SolverOptions options)
    {
        FactorBatch relative = problem.Batches[0];
        double[] weights = new double[relative.Edges.Count], squares = new double[weights.Length];
        Array.Fill(weights, 1);
        Descent descent = Optimizer.Prepare(
            problem.With((batch, set) => set == 0 ? batch with { Loss = batch.Loss with { Scales = weights } } : batch),
            options.Plain() with { Start = start });
        descent.StartName = "graduation";
        relative.Cost(descent.Current, squares);
        double worst = squares.Where((_, edge) => relative.Edges.IsLoop[edge]).Append(cap).Max();
        double sharpness = cap / (2 * worst - cap);
        for (int round = 0; round < MostRounds && cap > 0; round++, sharpness *= Rate)
        {
            double change = 0;
            for (int edge = 0; edge < weights.Length; edge++)
            {
                double weight = relative.Edges.IsLoop[edge] ? WeightOf(squares[edge] / cap, sharpness) : 1;
                (change, weights[edge]) = (change + Math.Abs(weight - weights[edge]), weight);
            }

            if (round > 0 && change == 0)
            {
                break;
            }

            descent.Minimize(tolerance: 1e-3, steps: 3);
            relative.Cost(descent.Current, squares);
        }

        return weights;
    }

    /// <summary>For a cost as a share of the cap, and the paper's μ.</summary>
    private static double WeightOf(double share, double sharpness) =>
        Math.Clamp(Math.Sqrt(sharpness * (sharpness + 1) / share) - sharpness, 0, 1);
}
