namespace PoseGraph.Workflows.Evaluation;

/// <summary>
/// The figures of KITTI's odometry benchmark (Geiger et al., 2012): the mean drift over stretches of 100, 200 and so on
/// to 800 m of the truth, which start at every tenth frame. They are NaN if there is no such stretch.
/// </summary>
internal sealed record KittiDrift(int Stretches, double TranslationPercent, double DegreesPerMetre)
{
    public const int ShortestStretch = 100;

    private const int LongestStretch = 800, FramesBetweenStarts = 10;

    /// <summary>A stretch is left out if the estimate lacks either of its ends.</summary>
    public static KittiDrift Of(Comparison comparison, Trajectory wholeTruth)
    {
        // A truth on its own clock has no frames, so the pairs stand in for them.
        bool byTime = comparison.Pairs.Key == PairingKey.Time;
        double[] travelled = PoseErrors.Travelled(byTime ? comparison.Truth : wholeTruth.Poses);
        double percent = 0, degrees = 0;
        int count = 0;
        for (int first = 0; first < travelled.Length; first += FramesBetweenStarts)
        {
            for (int length = ShortestStretch; length <= LongestStretch; length += ShortestStretch)
            {
                int from = PairOf(first), to = PairOf(FirstBeyond(travelled, travelled[first] + length));
                if (from >= 0 && to >= 0)
                {
                    PoseErrors error = PoseErrors.Relative(comparison.Estimate, comparison.Truth, [from, to]);
                    percent += 100 * error.Translation.Values[0] / length;
                    degrees += double.RadiansToDegrees(error.Rotation.Values[0]) / length;
                    count++;
                }
            }
        }

        return new KittiDrift(count, percent / count, degrees / count);

        int PairOf(int frame) =>
            frame == travelled.Length ? -1 : byTime ? frame : Array.BinarySearch(comparison.Pairs.Truth, frame);
    }

    private static int FirstBeyond(double[] rising, double value) =>
        ~Array.BinarySearch(rising, value, Comparer<double>.Create((entry, sought) => entry > sought ? 1 : -1));
}
