using PoseGraph.Geometry;

namespace PoseGraph.Robust;

/// <summary>
/// How far a measurement is from what other edges predict, given the covariance S of the difference r.
/// </summary>
/// <param name="Square">This is rᵀS⁻¹r, which is what the measurement adds to the cost of the optimum.</param>
/// <param name="LogVolume">This is ½ log det S, in metres and radians. It tells how vague the prediction is.</param>
/// <param name="Dilution">This part of it comes from the other edges. It is 0 where it is not known.</param>
internal readonly record struct Misfit(double Square, double LogVolume, double Dilution = 0)
{
    /// <summary>The other edges predict nothing.</summary>
    public static Misfit Untestable => new(0, double.PositiveInfinity);

    public bool IsTestable => double.IsFinite(LogVolume);

    /// <summary>Overwrites both arguments.</summary>
    public static Misfit Of(Span<double> difference, Span<double> covariance)
    {
        if (!SmallMatrix.Factorize(difference.Length, covariance))
        {
            return Untestable;
        }
        SmallMatrix.SolveLower(difference.Length, covariance, difference);
        return new Misfit(
            SmallMatrix.Dot(difference, difference), SmallMatrix.LogDeterminant(difference.Length, covariance));
    }
}
