using PoseGraph.Input;

namespace PoseGraph.Workflows.Evaluation;

/// <summary>The rule that finds which poses of two trajectories belong together.</summary>
/// <param name="Key">What to pair by.</param>
/// <param name="MaxTimeDifference">In seconds: the most by which the times of a pair may differ.</param>
/// <param name="TimeOffset">In seconds: added to the estimate's times.</param>
internal sealed record Pairing(
    PairingKey Key = PairingKey.Auto, double MaxTimeDifference = Pairing.DefaultTimeDifference, double TimeOffset = 0)
{
    public const double DefaultTimeDifference = 0.01;

    /// <summary>At least one pair, or an <see cref="InputException"/> that says why there is none.</summary>
    public PosePairs Match(
        Trajectory estimate, Trajectory truth, string estimateName = "the estimate", string truthName = "the truth")
    {
        Side first = new(estimate, estimateName, truth.IdsAreFrames);
        Side second = new(truth, truthName, estimate.IdsAreFrames);
        if (first.Count == 0 || second.Count == 0)
        {
            throw NoPairs($"{(first.Count == 0 ? first : second).Name} has no poses", "give it at least one");
        }

        return (Key == PairingKey.Auto ? Choose(first, second) : Key) switch
        {
            PairingKey.Time => ByTime(first, second),
            PairingKey.Id => ById(first, second),
            _ => ByLine(first, second),
        };
    }

    private static PairingKey Choose(Side estimate, Side truth)
    {
        bool bothHaveIds = estimate.Path.Ids is not null && truth.Path.Ids is not null;
        bool idsAgree = estimate.Ids is { } ids && truth.Ids is { } others
            && (AllIn(ids, others) || AllIn(others, ids));
        if (estimate.Path.Times is not null && truth.Path.Times is not null)
        {
            // A graph with timed scans still pairs with a TUM file that has its ids for times.
            return idsAgree && (estimate.Path.Ids is null) != (truth.Path.Ids is null) && !Overlap(estimate, truth)
                ? PairingKey.Id
                : PairingKey.Time;
        }

        bool byFrame = (estimate.LinesAreIds || truth.LinesAreIds) && estimate.Ids is not null && truth.Ids is not null;
        return bothHaveIds || idsAgree || byFrame ? PairingKey.Id : PairingKey.Line;
    }

    private static bool Overlap(Side estimate, Side truth) =>
        estimate.Path.Times!.Min() <= truth.Path.Times!.Max() && truth.Path.Times!.Min() <= estimate.Path.Times!.Max();

    private static bool AllIn(ulong[] some, ulong[] all) =>
        Array.TrueForAll(some, id => Array.BinarySearch(all, id) >= 0);

    private static PosePairs ById(Side estimate, Side truth)
    {
        if (estimate.Ids is not { } ids || truth.Ids is not { } others)
        {
            throw NoPairs($"{(estimate.Ids is null ? estimate : truth).Name} has no ids", "pair by time or by line");
        }

        int[] shared = [.. Enumerable.Range(0, ids.Length).Where(pose => Array.BinarySearch(others, ids[pose]) >= 0)];
        return shared.Length > 0
            ? new PosePairs(
                PairingKey.Id, shared, Array.ConvertAll(shared, pose => Array.BinarySearch(others, ids[pose])))
            : throw NoPairs(
                $"{estimate.Name} has ids {ids[0]} to {ids[^1]} "
                + $"and {truth.Name} {others[0]} to {others[^1]}, none in common",
                "check that both are of one run, or pair by line");
    }

    /// <summary>
    /// Lists of different lengths are paired from their starts only on request, as they rarely line up.
    /// </summary>
    private PosePairs ByLine(Side estimate, Side truth)
    {
        if (estimate.Count != truth.Count && Key == PairingKey.Auto)
        {
            Side untimed = estimate.Path.Times is null ? estimate : truth;
            throw NoPairs(
                $"{estimate.Name} has {estimate.Count} poses and {truth.Name} {truth.Count}, "
                + "and they share neither times nor ids",
                estimate.Path.Times is null && truth.Path.Times is null
                    ? "give both the same poses, line for line"
                    : new Remedy($"give {untimed.Name} its times", "Timestamps"));
        }

        int[] lines = [.. Enumerable.Range(0, Math.Min(estimate.Count, truth.Count))];
        return new PosePairs(PairingKey.Line, lines, lines);
    }

    /// <summary>
    /// As in evo: each pose of the shorter list takes the nearest of the longer, the earlier on a tie.
    /// </summary>
    private PosePairs ByTime(Side estimate, Side truth)
    {
        if (estimate.Path.Times is not { } given || truth.Path.Times is not { } trueTimes)
        {
            Side untimed = estimate.Path.Times is null ? estimate : truth;
            throw NoPairs(
                $"{untimed.Name} has no times", new Remedy("pair by id or by line, or give its times", "Timestamps"));
        }

        double[] times = Array.ConvertAll(given, time => time + TimeOffset);
        bool estimateLeads = times.Length <= trueTimes.Length;
        (double[] few, double[] many) = estimateLeads ? (times, trueTimes) : (trueTimes, times);
        int[] nearest = Nearest(few, many);
        int[] leaders =
        [
            .. Enumerable.Range(0, few.Length).Where(pose => Gap(pose) <= MaxTimeDifference).OrderBy(pose => few[pose]),
        ];
        if (leaders.Length == 0)
        {
            double least = Enumerable.Range(0, few.Length).Min(Gap);
            throw times.Min() > trueTimes.Max() || trueTimes.Min() > times.Max()
                ? NoPairs(
                    $"the times do not overlap: {estimate.Name} runs from {times.Min()} to {times.Max()} s "
                    + $"and {truth.Name} from {trueTimes.Min()} to {trueTimes.Max()} s",
                    new Remedy("check the units, pair by line, or shift one clock", "TimeOffset"))
                : NoPairs(
                    $"the nearest times of {estimate.Name} and {truth.Name} are {least:G3} s apart",
                    new Remedy($"allow more than {MaxTimeDifference} s", "MaxTimeDifference"));
        }

        int[] partners = Array.ConvertAll(leaders, pose => nearest[pose]);
        return estimateLeads
            ? new PosePairs(PairingKey.Time, leaders, partners)
            : new PosePairs(PairingKey.Time, partners, leaders);

        double Gap(int pose) => nearest[pose] < 0 ? double.PositiveInfinity : Math.Abs(many[nearest[pose]] - few[pose]);
    }

    /// <summary>
    /// For each time, the index of the nearest candidate. Equal times take equal candidates in order, and -1 when those
    /// run out. Neither array need be sorted.
    /// </summary>
    private static int[] Nearest(double[] times, double[] candidates)
    {
        ILookup<double, int> equal = Enumerable.Range(0, candidates.Length).ToLookup(index => candidates[index]);
        double[] sorted = [.. equal.Select(group => group.Key).Order()];
        Dictionary<double, int> taken = [];
        return Array.ConvertAll(times, time =>
        {
            int found = Array.BinarySearch(sorted, time);
            int after = Math.Min(found >= 0 ? found : ~found, sorted.Length - 1);
            int nearest = after > 0 && time - sorted[after - 1] <= Math.Abs(sorted[after] - time) ? after - 1 : after;
            int rank = taken.GetValueOrDefault(time);
            taken[time] = rank + 1;
            return equal[sorted[nearest]].Skip(rank).FirstOrDefault(-1);
        });
    }

    private static InputException NoPairs(string reason, Remedy remedy) => new($"no pairs of poses: {reason}", remedy);

    private sealed record Side(Trajectory Path, string Name, bool LinesAreIds)
    {
        public int Count => Path.Poses.Count;

        /// <summary>
        /// A TUM file of a graph without times holds its ids as times, so rising whole times count as ids.
        /// Beside a file with frame numbers, so do the lines of a file without labels.
        /// </summary>
        public ulong[]? Ids => Path.Ids
            ?? (Path.Times is { } times && AreIds(times) ? Array.ConvertAll(times, time => (ulong)time)
                : LinesAreIds && Path.Times is null ? [.. Enumerable.Range(0, Count).Select(line => (ulong)line)]
                : null);

        private static bool AreIds(double[] times) =>
            times[0] >= 0 && times[^1] <= 1L << 53 && Array.TrueForAll(times, double.IsInteger)
            && times.Zip(times.Skip(1)).All(pair => pair.First < pair.Second);
    }
}
