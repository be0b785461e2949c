using PoseGraph.Geometry;
using PoseGraph.Mapping.Grids;
using PoseGraph.Mapping.Loops;
using PoseGraph.Mapping.Tracking;

namespace PoseGraph.Mapping;

internal enum DoubtKind
{
    /// <summary>The scans could not be matched.</summary>
    Lost,

    /// <summary>Neither scans nor odometry measured some direction of the motion, as in a bare corridor.</summary>
    Unmeasured,

    /// <summary>Many returns lie where the rest of the map is open, as they do when a wall is doubled.</summary>
    Conflict,

    /// <summary>The place matches one seen before, but the rest of the graph puts the two far apart.</summary>
    Unclosed,
}

/// <summary>A stretch of the path along which the map may be wrong.</summary>
/// <param name="Kind">Why.</param>
/// <param name="First">The first scan of the stretch.</param>
/// <param name="Last">The last.</param>
internal readonly record struct Doubt(DoubtKind Kind, int First, int Last)
{
    /// <summary>The share of a keyframe's returns in the open that makes a conflict. People account for less.</summary>
    private const double ConflictShare = 0.35;

    /// <summary>So many keyframes running must conflict, or be unmeasured, before it is reported.</summary>
    private const int LeastRun = 4;

    /// <summary>Stretches of one kind that are fewer scans apart than this are joined.</summary>
    private const int LeastGap = 20;

    /// <summary>The most cells along a side of the grid that finds conflicts.</summary>
    private const double MostCellsAcross = 20_000;

    /// <param name="track">The tracking.</param>
    /// <param name="kept">Its keyframes' scans at their final poses.</param>
    /// <param name="rejected">The loops between keyframes that were judged false.</param>
    public static Doubt[] Find(Track track, PosedScan[] kept, IEnumerable<Loop> rejected)
    {
        (Point2 low, Point2 high) = OccupancyGrid.BoundsOf(kept);
        var grid = new OccupancyGrid(kept, Math.Max(track.Cell, (high - low).Length / MostCellsAcross));
        IEnumerable<Doubt> lost = Runs(track.Scans.Length, 1, scan => track.Scans[scan].IsLost)
            .Select(run => new Doubt(DoubtKind.Lost, run.First, run.Last));

        // One such loop is likely a false match, which is what the selection is for. Two running are not.
        int[] refused = [.. rejected.Where(IsFarOff).Select(loop => loop.To).Distinct().Order()];
        IEnumerable<Doubt> unclosed = refused.Zip(refused.Skip(1))
            .Where(pair => pair.Second - pair.First <= 3 * Places.Spacing)
            .Select(pair => Among(DoubtKind.Unclosed, pair));
        return
        [
            .. Joined(lost)
                .Concat(Joined(AmongKeyframes(DoubtKind.Unmeasured, IsUnmeasured)))
                .Concat(Joined(AmongKeyframes(DoubtKind.Conflict, Conflicts)))
                .Concat(Joined(unclosed))
                .OrderBy(doubt => doubt.First),
        ];

        IEnumerable<Doubt> AmongKeyframes(DoubtKind kind, Func<int, bool> holds) =>
            Runs(kept.Length, LeastRun, holds).Select(run => Among(kind, run));

        Doubt Among(DoubtKind kind, (int First, int Last) keyframes) =>
            new(kind, track.Keyframes[keyframes.First].Index, track.Keyframes[keyframes.Last].Index);

        bool IsFarOff(Loop loop) =>
            (kept[loop.From].Robot * loop.Seen.Mean).Between(kept[loop.To].Robot).Position.Length > 10 * track.Cell;

        bool IsUnmeasured(int keyframe) =>
            Symmetric2.PositionBlock(track.Keyframes[keyframe].Step.Covariance).Axes.Major > 2 * track.Cell;

        bool Conflicts(int keyframe)
        {
            Point2[] hits = kept[keyframe].Hits();
            return hits.Count(grid.IsInTheOpen) > ConflictShare * hits.Length;
        }
    }

    private static IEnumerable<(int First, int Last)> Runs(int count, int leastLength, Func<int, bool> holds)
    {
        int first = 0;
        for (int index = 0; index <= count; index++)
        {
            if (index == count || !holds(index))
            {
                if (index - first >= leastLength)
                {
                    yield return (first, index - 1);
                }

                first = index + 1;
            }
        }
    }

    private static List<Doubt> Joined(IEnumerable<Doubt> doubts)
    {
        List<Doubt> joined = [];
        foreach (Doubt doubt in doubts)
        {
            if (joined.Count > 0 && doubt.First - joined[^1].Last < LeastGap)
            {
                joined[^1] = joined[^1] with { Last = doubt.Last };
            }
            else
            {
                joined.Add(doubt);
            }
        }

        return joined;
    }
}
