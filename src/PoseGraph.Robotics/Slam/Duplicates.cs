using MathNet.Numerics.Statistics;
using PoseGraph.Geometry;

namespace PoseGraph.Robotics.Slam;

/// <summary>Merges the landmarks that a filter founded twice, and drops those that are only stray sightings.</summary>
internal static class Duplicates
{
    /// <summary>A landmark must be seen this often, and for this share of the median landmark's sightings.</summary>
    private const int LeastSightings = 3;

    /// <inheritdoc cref="LeastSightings"/>
    private const double LeastShare = 0.03;

    /// <summary>Two landmarks are distinct if the rarer one is seen with the other this share of the time.</summary>
    private const double LeastSeenTogether = 0.1;

    /// <summary>A merge is judged by the sightings of this many landmarks round it.</summary>
    private const int Neighbours = 16;

    /// <summary>The timeline with its landmarks numbered from 1 in order of discovery.</summary>
    /// <param name="timeline">Its identities are indices into <paramref name="map"/>.</param>
    /// <param name="map">The position of each landmark.</param>
    /// <param name="model">Judges how likely the sightings are with and without a merge.</param>
    /// <param name="prior">Judges how likely the identities are.</param>
    public static Timeline Merge(Timeline timeline, Point2[] map, SensorModel model, IdentityPrior prior)
    {
        // Each landmark has the set of the steps at which it was seen.
        Dictionary<ulong, HashSet<int>> seenAt = timeline.Sightings
            .SelectMany((seen, step) => seen.Select(sighting => (sighting.Landmark, Step: step)))
            .GroupBy(entry => entry.Landmark, entry => entry.Step)
            .ToDictionary(group => group.Key, group => group.ToHashSet());
        foreach (ulong copy in seenAt.Keys.OrderBy(landmark => seenAt[landmark].Count).ToArray())
        {
            ulong[] near = [.. seenAt.Keys.OrderBy(other => (map[other] - map[copy]).Length).Take(Neighbours)];
            ulong original = near.FirstOrDefault(other => other != copy && seenAt[other].Count >= seenAt[copy].Count, copy);
            if (seenAt[copy].Count < LeastSightings
                || seenAt[copy].Count(seenAt[original].Contains) > LeastSeenTogether * seenAt[copy].Count)
            {
                continue;
            }

            Timeline local = timeline.Relabelled(landmark => near.Contains(landmark) ? landmark : null);
            if (prior.CostOf(local.Relabelled(Merged), model) < prior.CostOf(local, model))
            {
                timeline = timeline.Relabelled(Merged);
                seenAt[original].UnionWith(seenAt[copy]);
                seenAt.Remove(copy);
            }

            ulong? Merged(ulong landmark) => landmark == copy ? original : landmark;
        }

        double median = seenAt.Values.Select(steps => (double)steps.Count).DefaultIfEmpty(0).Median();
        Dictionary<ulong, ulong> numbers = seenAt
            .Where(landmark => landmark.Value.Count >= Math.Max(LeastSightings, LeastShare * median))
            .OrderBy(landmark => landmark.Value.Min()).ThenBy(landmark => landmark.Key)
            .Index().ToDictionary(ranked => ranked.Item.Key, ranked => (ulong)ranked.Index + 1);
        return timeline.Relabelled(landmark => numbers.TryGetValue(landmark, out ulong number) ? number : null);
    }
}
