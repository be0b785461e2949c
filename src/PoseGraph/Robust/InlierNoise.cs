using MathNet.Numerics.Distributions;

namespace PoseGraph.Robust;

/// <summary>How noisy the true edges are beside what their weights claim, and so how badly a true loop may fit.</summary>
/// <param name="Size">Of a residual.</param>
/// <param name="Scale">The typical variance over the one that Ω stands for.</param>
/// <param name="TailScale">The same, as the upper quartile shows it.</param>
/// <param name="Gate">The largest <see cref="Misfit.Square"/> of a true loop.</param>
internal sealed record InlierNoise(int Size, double Scale, double TailScale, double Gate)
{
    /// <summary>The chance that Gaussian noise takes a true loop past the χ² quantile.</summary>
    private const double Risk = 1e-6;

    /// <summary>Scan matchers have heavy tails: the worst true loops of real graphs pass that quantile fourfold.</summary>
    private const double TailRoom = 5;

    /// <summary>Degrees of freedom of the Student's t that stands for those tails.</summary>
    private const double TailFreedom = 4;

    private static readonly double[] PlanarQuantiles = QuantilesOf(3), SpatialQuantiles = QuantilesOf(6);

    /// <summary>From the squares of loops that are taken to be true. Sorts them.</summary>
    public static InlierNoise Of(int size, double[] squares, double leastScale)
    {
        double[] quantiles = size == 3 ? PlanarQuantiles : SpatialQuantiles;
        double scale = Math.Max(Sample.Quantile(squares, 0.5) / quantiles[0], leastScale);
        return Of(size, scale, Math.Max(Sample.Quantile(squares, 0.75) / quantiles[1], scale), squares.Length);
    }

    /// <summary>
    /// The room for tails is given only as far as the weights themselves allow it. A scale that rests on few loops is
    /// unsure, which widens the gate as F is wider than χ².
    /// </summary>
    public static InlierNoise Of(int size, double scale, double tailScale, int loops)
    {
        double quantile = (size == 3 ? PlanarQuantiles : SpatialQuantiles)[2];
        double exponent = -2 * Math.Log(Risk) / (size * Math.Max(1.0, loops)), doubt = (Math.Exp(exponent) - 1) / exponent;
        return new InlierNoise(size, scale, tailScale, quantile * Math.Min(TailRoom * doubt * tailScale, Math.Max(1, scale)));
    }

    /// <summary>Where a kernel should begin to give way: the same gate at the 99% quantile.</summary>
    public double Knee => Gate * ChiSquared.InvCDF(Size, 0.99) / ChiSquared.InvCDF(Size, 1 - Risk);

    public bool Admits(Misfit misfit) => misfit.Square <= Gate;

    /// <summary>The log of how much likelier a misfit is for a true loop than for one that falls anywhere in a volume.</summary>
    public double Evidence(Misfit misfit, double logVolume)
    {
        // The tails are those of single edges. The more edges share in a misfit, the nearer it is to Gaussian.
        double freedom = TailFreedom * Math.Exp(Math.Min(misfit.Dilution / Size, 2));
        return !misfit.IsTestable
            ? 0
            : Math.Max(0, logVolume - misfit.LogVolume - Size / 2.0 * Math.Log(Math.Tau * Scale))
                - (freedom + Size) / 2 * Math.Log(1 + misfit.Square / (freedom * Scale));
    }

    private static double[] QuantilesOf(int size) =>
        [ChiSquared.InvCDF(size, 0.5), ChiSquared.InvCDF(size, 0.75), ChiSquared.InvCDF(size, 1 - Risk)];
}
