using PoseGraph.Analysis;

namespace PoseGraph.Workflows.Studies;

/// <summary>
/// Tells whether covariances can be believed. They scale with Ω⁻¹, and a true Ω gives a cost of about 1 for each
/// measured number beyond the unknowns.
/// </summary>
internal static class NoiseMismatch
{
    /// <summary>Standard deviations that are off by less than this factor are not worth a word.</summary>
    private const double Tolerable = 5;

    /// <summary>A cost below this is rounding error, and exact measurements fit any Ω.</summary>
    private const double Negligible = 1e-12;

    /// <summary>
    /// The size of the residuals over what Ω claims for them. It is null if the two are near, or if too little is
    /// measured twice to tell.
    /// </summary>
    public static double? Of(WeightedSolve solve)
    {
        long redundancy = solve.Problem.Graph.EdgeSets.Sum(edges => (long)edges.Count * edges.ResidualSize)
            - solve.Problem.Structure.Layout.Size;
        if (redundancy < NoiseEstimator.LeastRedundancy || solve.Solution.Cost < Negligible)
        {
            return null;
        }

        double ratio = Math.Sqrt(solve.Solution.Cost / redundancy);
        return ratio is > Tolerable or < 1 / Tolerable ? ratio : null;
    }
}
