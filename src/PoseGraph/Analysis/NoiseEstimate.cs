using PoseGraph.Model;

namespace PoseGraph.Analysis;

/// <summary>How an estimate of the noise turned out.</summary>
internal enum NoiseVerdict
{
    Settled,

    /// <summary>There is an estimate, but it was still drifting, or one part of it rests on next to nothing.</summary>
    Rough,

    /// <summary>No estimate: too little is measured twice.</summary>
    TooFewLoops,

    /// <summary>No estimate: the measurements agree to rounding error.</summary>
    NoNoise,

    /// <summary>No estimate: JᵀΩJ is singular to working precision.</summary>
    Singular,
}

/// <summary>The noise of one kind of residual.</summary>
/// <param name="Weight">1 / σ², to four digits.</param>
/// <param name="Redundancy">Σ (1 − leverage): the number of independent checks that σ rests on.</param>
internal readonly record struct NoiseLevel(double Weight, double Redundancy)
{
    /// <summary>Of one component. A 3D rotation's are those of its quaternion, which are half angles.</summary>
    public double Sigma => 1 / Math.Sqrt(Weight);

    /// <summary>The standard error of σ as a share of σ, were the other level known.</summary>
    public double RelativeError => 1 / Math.Sqrt(2 * Redundancy);
}

/// <summary>The noise of the pose-to-pose edges, as their residuals show it.</summary>
internal sealed record NoiseEstimate(
    NoiseVerdict Verdict, int Dimension, NoiseLevel Translation, NoiseLevel Rotation, int Rounds)
{
    /// <summary>The diagonal of Ω. Null if there is no estimate.</summary>
    public double[]? Omega => Verdict is NoiseVerdict.Settled or NoiseVerdict.Rough
        ? PoseSpace.Of(Dimension).Diagonal(Translation.Weight, Rotation.Weight)
        : null;


}
