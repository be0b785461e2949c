using PoseGraph.Geometry;

namespace PoseGraph.Workflows.Evaluation;

/// <summary>An estimate laid over its truth: the paired poses, the alignment and the errors.</summary>
internal sealed class Comparison
{
    /// <param name="estimate">The whole path.</param>
    /// <param name="truth">The whole path.</param>
    /// <param name="pairs">From <see cref="Pairing.Match"/>.</param>
    /// <param name="alignment">How the estimate may be moved.</param>
    /// <param name="delta">What a relative error spans. The default is one pose.</param>
    public Comparison(Trajectory estimate, Trajectory truth, PosePairs pairs, Alignment alignment, Delta? delta = null)
    {
        (PoseList paired, Truth) = pairs.Pick(estimate.Poses, truth.Poses);
        Pairs = pairs;
        Alignment = alignment;
        Delta = delta ?? new Delta(1);
        HasOrientations = estimate.HasOrientations && truth.HasOrientations;
        Change = Similarity.Fit(paired, Truth, alignment);
        Estimate = Change.Apply(paired);
        PoseErrors absolute = PoseErrors.Absolute(Estimate, Truth);
        Absolute = HasOrientations ? absolute : absolute.WithoutRotation();
        Coverage = Evaluation.Coverage.Of(truth, pairs);
        Times = pairs.Key == PairingKey.Time ? Pick(estimate.Times, pairs.Estimate) : null;
        Ids = Pick(estimate.Ids, pairs.Estimate);
        RelativeEnds = Delta.Ends(Estimate, Pick(estimate.Times, pairs.Estimate) ?? Pick(truth.Times, pairs.Truth));
    }

    public PosePairs Pairs { get; }

    public Alignment Alignment { get; }

    public Delta Delta { get; }

    /// <summary>If not, one of the paths has positions only, and the series of rotation errors are empty.</summary>
    public bool HasOrientations { get; }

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

    /// <summary>Relative error n is that of the motion from the n-th of these pairs to the next.</summary>
    public int[] RelativeEnds { get; }

    /// <summary>Without orientations, these are the errors of the displacements in the truth's frame.</summary>
    public PoseErrors Relative => field ??= HasOrientations
        ? PoseErrors.Relative(Estimate, Truth, RelativeEnds)
        : PoseErrors.Relative(Unturned(Estimate), Unturned(Truth), RelativeEnds).WithoutRotation();

    private static TValue[]? Pick<TValue>(TValue[]? values, int[] places) =>
        values is null ? null : Array.ConvertAll(places, place => values[place]);

    private static PoseList Unturned(PoseList poses) => PoseList.Of(
        [.. Enumerable.Range(0, poses.Count).Select(pose => new Pose3(poses.Position(pose), Rotation3.Identity))]);
}
