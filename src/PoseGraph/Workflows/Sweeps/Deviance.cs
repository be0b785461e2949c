using PoseGraph.Geometry;
using PoseGraph.Linear;
using PoseGraph.Model;
using PoseGraph.Solving;

namespace PoseGraph.Workflows.Sweeps;

/// <summary>
/// −2 log of the likelihood of the measurements under given weights, with the poses integrated out (restricted maximum
/// likelihood; Harville, 1977). Unlike a cost, it charges for loose weights and for a path that merely fits the noise.
/// </summary>
internal static class Deviance
{
    /// <summary>
    /// With f = residuals − unknowns, f log(cost / f) − Σ log det Ω + log det JᵀΩJ. The common scale of the weights is
    /// set to its likeliest, so only their ratios count. It is 0 where nothing is measured twice.
    /// </summary>
    /// <returns>NaN if edges have switches, as their noise is not Gaussian.</returns>
    public static double Of(Problem problem, Solution solution, SolverOptions options)
    {
        if (problem.HasKernels)
        {
            return double.NaN;
        }

        // The priors that hold the gauge add as much to one determinant as to the other.
        var state = new State(solution.Estimate);
        problem = Gauge.Hold(problem, state);
        (long residuals, double logWeights) = (0, 0);
        foreach (EdgeSet edges in problem.Batches.Select(batch => batch.Edges))
        {
            (int Rank, double Log) last = default;
            for (int edge = 0; edge < edges.Count; edge++)
            {
                ReadOnlySpan<double> information = edges.InformationOf(edge);
                last = edge > 0 && information.SequenceEqual(edges.InformationOf(edge - 1))
                    ? last
                    : LogDeterminant(edges.ResidualSize, information);
                (residuals, logWeights) = (residuals + last.Rank, logWeights + last.Log);
            }
        }

        // Measurements that agree to rounding error say nothing about their weights either.
        double freedom = residuals - problem.Structure.Layout.Size;
        if (freedom <= 0 || solution.Cost <= 1e-20 * freedom * Math.Exp(logWeights / residuals))
        {
            return 0;
        }

        var descent = new Descent(problem, state, options);
        descent.Linearize();
        if (!descent.Factorize())
        {
            return double.NaN;
        }

        double deviance = freedom * Math.Log(solution.Cost / freedom) - logWeights;
        foreach (double inversePivot in descent.Factor.Storage.InversePivots)
        {
            deviance -= 2 * Math.Log(inversePivot);
        }

        return deviance;
    }

    /// <summary>Over the pivots that are not zero, since a direction without weight measures nothing.</summary>
    private static (int Rank, double Log) LogDeterminant(int order, ReadOnlySpan<double> triangle)
    {
        Span<double> rest = stackalloc double[triangle.Length];
        triangle.CopyTo(rest);
        (int rank, double log, double noise) = (0, 0, 1e-15 * Vectors.LargestMagnitude(triangle));
        for (int pivot = 0; pivot < order; pivot++)
        {
            double value = rest[At(pivot, pivot)];
            if (value <= 1e-10 * triangle[At(pivot, pivot)] + noise)
            {
                continue;
            }

            (rank, log) = (rank + 1, log + Math.Log(value));
            for (int row = pivot + 1; row < order; row++)
            {
                for (int column = row; column < order; column++)
                {
                    rest[At(row, column)] -= rest[At(pivot, row)] / value * rest[At(pivot, column)];
                }
            }
        }

        return (rank, log);

        int At(int row, int column) => UpperTriangle.Index(order, row, column);
    }
}
