using MathNet.Numerics.Distributions;

namespace PoseGraph.Robust;

/// <summary>
/// How noisy the true edges are beside what their weights claim, and so how badly a true loop may fit.
/// </summary>
/// <param name="Size">Of a residual.</param>
/// <param name="Scale">The typical variance over the one that Ω stands for.</param>
/// <param name="TailScale">The same, as the upper quartile shows it.</param>
/// <param name="Loops">How many those rest on.</param>
internal sealed record InlierNoise(int Size, double Scale, double TailScale, int Loops)
{
    /// <summary>The chance that Gaussian noise takes a true loop past the χ² quantile.</summary>
    private const double Risk = 1e-6;

    /// <summary>
    /// Scan matchers have heavy tails: the worst true loops of real graphs pass that quantile fourfold.
    /// </summary>
    private const double TailRoom = 5;

    /// <summary>Degrees of freedom of the Student's t that stands for those tails.</summary>
    private const double TailFreedom = 4;

    /// <summary>
    /// The 50%, 75%, 99% and 1 − <see cref="Risk"/> quantiles of χ² for planar and spatial residuals.
    /// </summary>
    private static readonly double[] Planar = QuantilesOf(3), Spatial = QuantilesOf(6);

    /// <summary>
    /// The largest <see cref="Misfit.Square"/> of a true loop. The room for tails is given only as far as the weights
    /// themselves allow. A scale that rests on few loops is unsure, which widens the gate as F is wider than χ².
    /// </summary>
    public double Gate { get; } = (Size == 3 ? Planar : Spatial)[3] * Math.Min(
        Math.Max(1, Scale),
        TailRoom * TailScale * Doubt(-2 * Math.Log(Risk) / (Size * Math.Max(1.0, Loops))));

    /// <summary>Where a kernel should begin to give way: the same gate at the 99% quantile.</summary>
    public double Knee => Gate * (Size == 3 ? Planar[2] / Planar[3] : Spatial[2] / Spatial[3]);

    /// <summary>From the squares of loops that are taken to be true. Sorts them.</summary>
    public static InlierNoise Of(int size, double[] squares, double leastScale)
    {
        double[] quantiles = size == 3 ? Planar : Spatial;
        double median = Sample.Quantile(squares, 0.5) / quantiles[0];
        double tail = Sample.Quantile(squares, 0.75) / quantiles[1];
        return new InlierNoise(size, median, tail, squares.Length).AtLeast(Math.Max(median, leastScale));
    }

    public InlierNoise AtLeast(double scale) => new(Size, Math.Max(Scale, scale), Math.Max(TailScale, scale), Loops);

    public bool Admits(Misfit misfit) => misfit.Square <= Gate;

    /// <summary>
    /// The log of how much likelier a misfit is for a true loop than for one that falls anywhere in a volume.
    /// </summary>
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
        [.. ((double[])[0.5, 0.75, 0.99, 1 - Risk]).Select(share => ChiSquared.InvCDF(size, share))];

    private static double Doubt(double exponent) => double.ExpM1(exponent) / exponent;
}
