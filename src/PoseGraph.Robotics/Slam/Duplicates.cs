using MathNet.Numerics.Statistics;
using PoseGraph.Geometry;

namespace PoseGraph.Robotics.Slam;

/// <summary>Merges the landmarks that a filter founded twice, and drops those that are only stray sightings.</summary>
internal sealed class Duplicates
{
    /// <summary>A landmark must be seen this often.</summary>
    private const int LeastSightings = 3;

    /// <summary>It must also have this share of the median landmark's sightings.</summary>
    private const double LeastShare = 0.03;

    /// <summary>Two landmarks are distinct if they are seen together this share of the time.</summary>
    private const double LeastTogether = 0.1;

    /// <summary>
    /// Two close landmarks are seen about equally often, and together at least as often as the usual neighbours. A
    /// landmark that has less than this share of either, at less than this share of the usual spacing, is a copy.
    /// </summary>
    private const double CopyShare = 0.4;

    /// <summary>A merge is judged by the sightings of this many landmarks round it.</summary>
    private const int Neighbours = 16;

    private readonly Point2[] map;

    /// <summary>For each landmark that is left, the steps at which it was seen.</summary>
    private readonly Dictionary<ulong, HashSet<int>> seenAt;

    private readonly double usualSpacing;
    private readonly double usualTogether;
    private Timeline timeline;

    private Duplicates(Timeline timeline, Point2[] map)
    {
        this.timeline = timeline;
        this.map = map;
        seenAt = timeline.Sightings
            .SelectMany((seen, step) => seen.Select(sighting => (sighting.Landmark, Step: step)))
            .GroupBy(entry => entry.Landmark, entry => entry.Step)
            .ToDictionary(group => group.Key, group => group.ToHashSet());
        ulong[] common = [.. seenAt.Keys.Where(landmark => seenAt[landmark].Count >= CopyShare * MedianCount())];
        (ulong One, ulong Other)[] pairs =
        [
            .. from one in common
               from other in common.Except([one]).OrderBy(other => Distance(one, other)).Take(1)
               select (one, other),
        ];
        usualSpacing = pairs.Select(pair => Distance(pair.One, pair.Other)).DefaultIfEmpty(0).Median();
        usualTogether = pairs.Select(pair => Together(pair.One, pair.Other)).DefaultIfEmpty(0).Median();
    }

    /// <summary>The timeline with its landmarks numbered from 1 in order of discovery.</summary>
    /// <param name="timeline">Its identities are indices into <paramref name="map"/>.</param>
    /// <param name="map">The position of each landmark.</param>
    /// <param name="model">Judges how likely the sightings are with and without a merge.</param>
    /// <param name="prior">Judges how likely the identities are.</param>
    public static Timeline Merge(Timeline timeline, Point2[] map, SensorModel model, IdentityPrior prior)
    {
        var duplicates = new Duplicates(timeline, map);
        foreach ((ulong landmark, _) in duplicates.seenAt.OrderBy(entry => entry.Value.Count).ToArray())
        {
            duplicates.TryMerge(landmark, log => prior.CostOf(log, model));
        }

        return duplicates.Numbered();
    }

    /// <summary>Merges a landmark into the nearest one that is seen more often, if it is a copy of that.</summary>
    private void TryMerge(ulong copy, Func<Timeline, double> costOf)
    {
        int count = seenAt[copy].Count;
        ulong[] near = [.. seenAt.Keys.OrderBy(other => Distance(copy, other)).Take(Neighbours)];
        ulong original = near.FirstOrDefault(other => other != copy && seenAt[other].Count >= count, copy);
        double together = Together(copy, original);
        if (count < LeastSightings || together > Math.Max(LeastTogether, CopyShare * usualTogether))
        {
            return;
        }

        bool isPlainCopy = Distance(copy, original) < CopyShare * usualSpacing
            && (count < CopyShare * seenAt[original].Count || CopyShare * usualTogether > LeastTogether);
        Timeline local = timeline.Relabelled(landmark => near.Contains(landmark) ? landmark : null);
        if (isPlainCopy || costOf(local.Relabelled(Merged)) < costOf(local))
        {
            timeline = timeline.Relabelled(Merged);
            seenAt[original].UnionWith(seenAt[copy]);
            seenAt.Remove(copy);
        }

        ulong? Merged(ulong landmark) => landmark == copy ? original : landmark;
    }

    private Timeline Numbered()
    {
        double least = Math.Max(LeastSightings, LeastShare * MedianCount());
        Dictionary<ulong, ulong> numbers = seenAt
            .Where(landmark => landmark.Value.Count >= least)
            .OrderBy(landmark => landmark.Value.Min()).ThenBy(landmark => landmark.Key)
            .Index().ToDictionary(ranked => ranked.Item.Key, ranked => (ulong)ranked.Index + 1);
        return timeline.Relabelled(landmark => numbers.TryGetValue(landmark, out ulong number) ? number : null);
    }

    private double MedianCount() => seenAt.Values.Select(steps => (double)steps.Count).DefaultIfEmpty(0).Median();

    private double Distance(ulong one, ulong other) => (map[one] - map[other]).Length;

    /// <summary>The share of one landmark's sightings at which another was seen too.</summary>
    private double Together(ulong one, ulong other) =>
        (double)seenAt[one].Count(seenAt[other].Contains) / seenAt[one].Count;
}
