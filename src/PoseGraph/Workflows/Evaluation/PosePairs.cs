using PoseGraph.Geometry;

namespace PoseGraph.Workflows.Evaluation;

/// <summary>Which poses of an estimate and of its truth belong together, in the order travelled.</summary>
/// <param name="Key">What they were paired by; never <see cref="PairingKey.Auto"/>.</param>
/// <param name="Estimate">An index into the estimate for each pair.</param>
/// <param name="Truth">An index into the truth for each pair.</param>
internal sealed record PosePairs(PairingKey Key, int[] Estimate, int[] Truth)
{
    public int Count => Estimate.Length;

    /// <summary>The paired poses, as two lists of one length.</summary>
    public (PoseList Estimate, PoseList Truth) Pick(PoseList estimate, PoseList truth) =>
        (estimate.Subset(Estimate), truth.Subset(Truth));
}
