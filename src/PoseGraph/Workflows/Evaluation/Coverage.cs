using MathNet.Numerics.Statistics;

namespace PoseGraph.Workflows.Evaluation;

/// <summary>Measures how much of a truth an estimate accounts for.</summary>
internal static class Coverage
{
    /// <summary>Keyframes are sparse and uneven, so only a gap this many times the usual one is a lost track.</summary>
    private const double HoleInUsualGaps = 10;

    /// <summary>
    /// The share of the truth's span that lies between the first pair and the last, less any holes. The span is in
    /// seconds for pairs by time, and otherwise in poses.
    /// </summary>
    public static double Of(Trajectory truth, PosePairs pairs)
    {
        double[]? times = pairs.Key == PairingKey.Time ? truth.Times : null;
        double[] places = times is null ? [.. Enumerable.Range(0, truth.Count)] : [.. times.Order()];
        double span = places[^1] - places[0];
        int[] paired = [.. pairs.Truth.Distinct().Order()];
        if (span == 0 || paired.Length == 1)
        {
            return span == 0 ? 1 : 0;
        }

        // Gaps are counted in the truth's poses, so that a gap in the truth itself is not held against the estimate.
        (int First, int Second)[] gaps = [.. paired.Zip(paired.Skip(1))];
        double usual = gaps.Select(gap => (double)(gap.Second - gap.First)).Median();
        double holes = gaps.Where(gap => gap.Second - gap.First > HoleInUsualGaps * usual)
            .Sum(gap => places[gap.Second] - places[gap.First]);
        return (places[paired[^1]] - places[paired[0]] - holes) / span;
    }
}
