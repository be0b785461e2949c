using MathNet.Numerics.Distributions;

namespace PoseGraph.Robust;

/// <summary>The quantiles of χ² that misfits are held against.</summary>
/// <param name="size">This is the number of degrees of freedom.</param>
/// <param name="tests">So many edges are tested. The more there are, the worse the worst true one fits.</param>
internal sealed class ChiSquare(int size, int tests)
{
    public int Size => size;

    public double Median { get; } = ChiSquared.InvCDF(size, 0.5);

    public double UpperQuartile { get; } = ChiSquared.InvCDF(size, 0.75);

    /// <summary>This is the 99% quantile.</summary>
    public double Knee { get; } = ChiSquared.InvCDF(size, 0.99);

    /// <summary>Gaussian noise takes at most one edge in a million past this, and one graph in a thousand.</summary>
    public double Gate { get; } = ChiSquared.InvCDF(size, 1 - 1e-3 / Math.Max(1000, tests));
}
