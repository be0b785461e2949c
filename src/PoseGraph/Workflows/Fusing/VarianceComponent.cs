namespace PoseGraph.Workflows.Fusing;

/// <summary>
/// The evidence on a variance that some residuals share. Their cost over their redundancy is the factor by which it is
/// off (Förstner, 1979), and repeating that step gives the restricted maximum likelihood estimate.
/// </summary>
internal readonly record struct VarianceComponent(double Cost, double Redundancy)
{
    /// <summary>A sigma changes by at most this factor at once, which keeps each solve near the last.</summary>
    private const double LargestStep = 4;

    /// <summary>
    /// What to multiply the standard deviation by. One that heads for zero loses its redundancy, and is left where
    /// that drops below one check.
    /// </summary>
    public double Correction => Redundancy < 1e-6 || (Redundancy < 1 && Cost <= Redundancy)
        ? 1
        : Math.Clamp(Math.Sqrt(Cost / Redundancy), 1 / LargestStep, LargestStep);

    /// <summary>Adds one number of a residual, given its weight and the variance of its prediction.</summary>
    public VarianceComponent With(double residual, double weight, double predicted) =>
        weight > 0 ? new(Cost + weight * residual * residual, Redundancy + 1 - weight * predicted) : this;
}
