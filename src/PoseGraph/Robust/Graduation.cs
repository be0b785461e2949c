using PoseGraph.Model;
using PoseGraph.Search;
using PoseGraph.Solving;

namespace PoseGraph.Robust;

/// <summary>
/// Graduated non-convexity (Yang et al., 2020) minimises Σ min(c, cap) over the loops through a row of smoother costs,
/// from a nearly convex one on. All rounds share one ordering and one workspace.
/// </summary>
internal static class Graduation
{
    /// <summary>The paper's μ grows by this factor in each round.</summary>
    private const double Rate = 1.4;

    private const int MostRounds = 150;

    /// <summary>
    /// Gives the weight of each pose-to-pose edge at the end, which is 0 or 1 unless the rounds ran out, and the
    /// truncated cost of those edges.
    /// </summary>
    public static (double[] Weights, double Cost) Weigh(Problem problem, double cap, SolverOptions options)
    {
        FactorBatch relative = problem.Batches[0];
        double[] weights = [.. Enumerable.Repeat(1.0, relative.Edges.Count)];
        var squares = new double[weights.Length];
        Descent descent = Optimizer.Prepare(
            problem.With((batch, set) => set == 0 ? batch with { Loss = batch.Loss with { Scales = weights } } : batch),
            options.Plain() with { Start = options.Start, Init = options.Init });
        descent.StartName = "graduation";
        relative.Cost(descent.Current, squares);
        double worst = squares.Where((_, edge) => relative.Edges.IsLoop[edge]).Append(cap).Max();
        double sharpness = cap / (2 * worst - cap);
        for (int round = 0; round < MostRounds && cap > 0; round++)
        {
            bool isChanged = false;
            for (int edge = 0; edge < weights.Length; edge++)
            {
                double weight = relative.Edges.IsLoop[edge] ? WeightOf(squares[edge] / cap, sharpness) : 1;
                isChanged |= weight != weights[edge];
                weights[edge] = weight;
            }
            if (round > 0 && !isChanged)
            {
                break;
            }
            descent.Minimize(tolerance: 1e-3, steps: 3);
            relative.Cost(descent.Current, squares);
            sharpness *= Rate;
        }
        return (weights, squares.Select((square, edge) => relative.Edges.IsLoop[edge] ? Math.Min(square, cap) : square)
            .Sum());
    }

    /// <summary>Gives the weight for a cost as a share of the cap, and the paper's μ.</summary>
    private static double WeightOf(double share, double sharpness) =>
        Math.Clamp(Math.Sqrt(sharpness * (sharpness + 1) / share) - sharpness, 0, 1);
}
