using PoseGraph.Input;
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
        ? Space.Diagonal(Translation.Weight, Rotation.Weight)
        : null;

    public PoseSpace Space => PoseSpace.Of(Dimension);

    /// <summary>Says why there is no estimate, or only a rough one. It is null if all is well.</summary>
    public string? Doubt => Verdict switch
    {
        NoiseVerdict.TooFewLoops => "there are too few loop closures to estimate Ω (it takes "
            + $"{Math.Ceiling((double)NoiseEstimator.LeastRedundancy / Space.TangentSize)}, "
            + "or as many other measurements that check the odometry)",
        NoiseVerdict.NoNoise => "the measurements agree exactly, so there is no noise to estimate Ω from",
        NoiseVerdict.Singular => "Ω cannot be estimated, as JᵀΩJ is singular to working precision",
        NoiseVerdict.Rough => "the estimate of Ω is rough, as there are too few loop closures or other checks "
            + "to tell translation noise from rotation noise, or some of them are false",
        _ => null,
    };

    public void Warn(Graph graph, Diagnostics diagnostics)
    {
        if (Doubt is { } doubt)
        {
            string fallback = Omega is not null ? ""
                : graph.HasOwnWeights ? ", so the file's is used"
                : ", so Ω = I is used";
            diagnostics.Warn("noise", graph.Name, 0, doubt + fallback, new Remedy("give your sensor's noise", "Sigma"));
        }
    }


}
