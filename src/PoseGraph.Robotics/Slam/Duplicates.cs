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

    /// <summary>A near pair whose sightings are less likely than this for two landmarks is one.</summary>
    private const double LeastChance = 0.02;

    /// <summary>A merge is judged by the sightings of this many landmarks round it.</summary>
    private const int Neighbours = 16;

    private readonly Point2[] map;
    private readonly SensorModel model;
    private readonly IdentityPrior prior;
    private readonly double usualSpacing;
    private readonly double usualTogether;
    private Timeline timeline;

    /// <summary>For each landmark that is left, the steps at which it was seen.</summary>
    private Dictionary<ulong, HashSet<int>> seenAt;

    private Duplicates(Timeline timeline, Point2[] map, SensorModel model, IdentityPrior prior)
    {
        this.timeline = timeline;
        this.map = map;
        this.model = model;
        this.prior = prior;
        seenAt = StepsOf(timeline);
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
        var duplicates = new Duplicates(timeline, map, model, prior);
        foreach ((ulong landmark, _) in duplicates.seenAt.OrderBy(entry => entry.Value.Count).ToArray())
        {
            if (!duplicates.TryMerge(landmark))
            {
                duplicates.TryDissolve(landmark);
            }
        }

        return duplicates.Numbered();
    }

    private static Dictionary<ulong, HashSet<int>> StepsOf(Timeline timeline) => timeline.Sightings
        .SelectMany((seen, step) => seen.Select(sighting => (sighting.Landmark, Step: step)))
        .GroupBy(entry => entry.Landmark, entry => entry.Step)
        .ToDictionary(group => group.Key, group => group.ToHashSet());

    /// <summary>Merges a landmark into the nearest one that is seen more often, if it is a copy of that.</summary>
    private bool TryMerge(ulong copy)
    {
        int count = seenAt[copy].Count;
        ulong original = Near(copy).FirstOrDefault(other => other != copy && seenAt[other].Count >= count, copy);
        double together = Together(copy, original);
        if (count < LeastSightings || together > Math.Max(LeastTogether, CopyShare * usualTogether))
        {
            return false;
        }

        // The chance that a true neighbour stands this near, and is yet not seen at the same time.
        double nearness = Distance(copy, original) / usualSpacing;
        double chance = nearness * nearness * Math.Exp(-count * usualTogether);
        bool isPlainCopy = nearness < CopyShare && (count < CopyShare * seenAt[original].Count || chance < LeastChance);
        Timeline merged = timeline.Relabelled(landmark => landmark == copy ? original : landmark);
        bool isCopy = isPlainCopy || IsLikelier(merged, copy);
        if (isCopy)
        {
            Adopt(merged);
        }

        return isCopy;
    }

    /// <summary>
    /// Gives each sighting of a rare landmark to the neighbour that it fits best, if that is likelier. Such a landmark
    /// stands between true ones, and has gathered the worst sightings of several.
    /// </summary>
    private void TryDissolve(ulong rare)
    {
        if (seenAt[rare].Count < LeastSightings || seenAt[rare].Count >= CopyShare * MedianCount())
        {
            return;
        }

        var filter = new EkfSlam(Pose2.Identity, model.Noise);
        var indices = new Dictionary<ulong, int>();
        Sighting[][] sightings = [.. timeline.Sightings];
        foreach ((int number, Step step) in Only(Near(rare), timeline).Steps(model).Index())
        {
            filter.Predict(step.Motion);
            foreach (Sighting sighting in step.Sightings.OrderBy(each => each.Landmark == rare))
            {
                if (sighting.Landmark == rare)
                {
                    ulong heir = indices.Keys.Except(step.Sightings.Select(each => each.Landmark))
                        .OrderBy(other => filter.ResidualOf(indices[other], sighting).Cost).FirstOrDefault(rare);
                    sightings[number] = Array.ConvertAll(
                        sightings[number], each => each.Landmark == rare ? each with { Landmark = heir } : each);
                }
                else if (indices.TryAdd(sighting.Landmark, filter.Count))
                {
                    filter.Add(sighting);
                }
                else
                {
                    filter.Correct(indices[sighting.Landmark], sighting);
                }
            }
        }

        Timeline dissolved = timeline with { Sightings = sightings };
        if (IsLikelier(dissolved, rare))
        {
            Adopt(dissolved);
        }
    }

    private bool IsLikelier(Timeline changed, ulong centre)
    {
        ulong[] near = Near(centre);
        return prior.CostOf(Only(near, changed), model) < prior.CostOf(Only(near, timeline), model);
    }

    private void Adopt(Timeline changed)
    {
        timeline = changed;
        seenAt = StepsOf(changed);
    }

    private ulong[] Near(ulong centre) => [.. seenAt.Keys.OrderBy(other => Distance(centre, other)).Take(Neighbours)];

    private static Timeline Only(ulong[] landmarks, Timeline all) =>
        all.Relabelled(landmark => landmarks.Contains(landmark) ? landmark : null);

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
