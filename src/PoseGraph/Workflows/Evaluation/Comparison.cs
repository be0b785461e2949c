using PoseGraph.Geometry;

namespace PoseGraph.Workflows.Evaluation;

/// <summary>An estimate laid over its truth: the paired poses, the alignment and the errors.</summary>
internal sealed class Comparison
{
    /// <param name="estimate">The whole path.</param>
    /// <param name="truth">The whole path.</param>
    /// <param name="pairs">From <see cref="Pairing.Match"/>.</param>
    /// <param name="alignment">How the estimate may be moved.</param>
    /// <param name="delta">The number of pairs that a relative error spans.</param>
    public Comparison(Trajectory estimate, Trajectory truth, PosePairs pairs, Alignment alignment, int delta = 1)
    {
        (PoseList paired, Truth) = pairs.Pick(estimate.Poses, truth.Poses);
        (Pairs, Alignment, Delta) = (pairs, alignment, delta);
        Change = Similarity.Fit(paired, Truth, alignment);
        Estimate = Change.Apply(paired);
        Absolute = PoseErrors.Absolute(Estimate, Truth);
        Coverage = Evaluation.Coverage.Of(truth, pairs);
        Times = pairs.Key == PairingKey.Time ? Array.ConvertAll(pairs.Estimate, pose => estimate.Times![pose]) : null;
        Ids = estimate.Ids is { } ids ? Array.ConvertAll(pairs.Estimate, pose => ids[pose]) : null;
    }

    public PosePairs Pairs { get; }

    public Alignment Alignment { get; }

    public int Delta { get; }

    /// <summary>The share of the truth's span that is paired.</summary>
    public double Coverage { get; }

    /// <summary>From the estimate's frame to the truth's.</summary>
    public Similarity Change { get; }

    /// <summary>One pose a pair, aligned.</summary>
    public PoseList Estimate { get; }

    /// <summary>One pose a pair.</summary>
    public PoseList Truth { get; }

    /// <summary>The estimate's time of each pair, if they were paired by time.</summary>
    public double[]? Times { get; }

    /// <summary>The estimate's id of each pair, if it has ids.</summary>
    public ulong[]? Ids { get; }

    /// <summary>One error a pair.</summary>
    public PoseErrors Absolute { get; }

    /// <summary>Error n is that of the motion which ends at pair (n + 1) × <see cref="Delta"/>.</summary>
    public PoseErrors Relative => field ??= PoseErrors.Relative(Estimate, Truth, Delta);
}
