using PoseGraph.Geometry;

namespace PoseGraph.Robotics.Slam;

/// <summary>
/// Multiple hypothesis tracking (Reid, 1979). Each hypothesis gives every sighting so far an identity and has its own
/// Kalman filter. A doubtful sighting splits a hypothesis, and later sightings decide between the parts.
/// </summary>
internal static class HypothesisTracker
{
    /// <summary>
    /// A short log gets many hypotheses and a long one few, so that the work stays near this many steps.
    /// </summary>
    private const int FewHypotheses = 24, ManyHypotheses = 150, Budget = 120_000;

    /// <summary>A large map gets fewer still, so that the covariances have at most this many entries in all.</summary>
    private const int MostEntries = 200_000;

    /// <summary>The cost of assuming that the robot was bumped, which happens before one sighting in 300.</summary>
    private const double BumpCost = 11.4;

    /// <summary>A branch is opened, and then kept, while its cost is within this much of the best.</summary>
    private const double BranchingMargin = 14, KeepingMargin = 40;

    /// <summary>
    /// Of hypotheses that have as many landmarks and agree on this many latest sightings, only the best is kept. Its
    /// near copies would otherwise crowd out a different way to close a loop.
    /// </summary>
    private const int RecentSightings = 8;

    /// <summary>The likeliest identities, as indices into the map, and their cost.</summary>
    public static (Timeline Timeline, Point2[] Map, double Cost) Track(
        Timeline timeline, SensorModel model, IdentityPrior prior)
    {
        Hypothesis[] hypotheses = [new(new EkfSlam(Pose2.Identity, model.Noise), null, 0)];
        int width = Math.Clamp(Budget / Math.Max(timeline.SightingCount, 1), FewHypotheses, ManyHypotheses);
        foreach (Step step in timeline.Steps(model))
        {
            foreach (Hypothesis hypothesis in hypotheses)
            {
                hypothesis.Filter.Predict(step.Motion);
            }

            for (int index = 0; index < step.Sightings.Length; index++)
            {
                hypotheses = See(hypotheses, step.Sightings[index], index, prior, width);
            }

            if (step.Sightings.Length > 0)
            {
                hypotheses =
                [
                    .. hypotheses.Select(hypothesis => WithDetections(hypothesis, step.Sightings.Length, prior))
                        .OrderBy(hypothesis => hypothesis.Cost),
                ];
            }
        }

        Hypothesis best = hypotheses[0];
        var identities = new Stack<int>(best.Choices);
        Sighting[][] labelled = Array.ConvertAll(
            timeline.Sightings,
            seen => Array.ConvertAll(seen, sighting => sighting with { Landmark = (ulong)identities.Pop() }));
        Point2[] map = [.. Enumerable.Range(0, best.Filter.Count).Select(best.Filter.PositionOf)];
        return (timeline with { Sightings = labelled }, map, best.Cost);
    }

    /// <summary>
    /// Adds the cost of seeing, or missing, each landmark in view. The chance of a detection follows from the counts so
    /// far by Laplace's rule. A landmark that was founded twice is always missed once, and so loses.
    /// </summary>
    private static Hypothesis WithDetections(Hypothesis hypothesis, int sightings, IdentityPrior prior)
    {
        EkfSlam filter = hypothesis.Filter;
        int[] seen = [.. hypothesis.Choices.Take(sightings)];
        int hits = hypothesis.Hits;
        int misses = hypothesis.Misses;
        double cost = hypothesis.Cost;
        for (int landmark = 0; landmark < filter.Count; landmark++)
        {
            if (prior.IsInView(filter.Pose.ToBody(filter.PositionOf(landmark))))
            {
                bool isSeen = seen.Contains(landmark);
                cost -= 2 * Math.Log(((isSeen ? hits : misses) + 1.0) / (hits + misses + 2));
                hits += isSeen ? 1 : 0;
                misses += isSeen ? 0 : 1;
            }
        }

        return hypothesis with { Cost = cost, Hits = hits, Misses = misses };
    }

    /// <summary>The hypotheses after a sighting that follows so many others of its instant, the best first.</summary>
    private static Hypothesis[] See(
        Hypothesis[] hypotheses, Sighting sighting, int earlier, IdentityPrior prior, int width)
    {
        Branch[] branches =
            [.. hypotheses.SelectMany(parent => Branches(parent, sighting, earlier, prior)).OrderBy(each => each.Cost)];
        int size = 3 + 2 * branches[0].Parent.Filter.Count;
        int room = (int)Math.Clamp(MostEntries / ((double)size * size), 1, width);
        Branch[] kept =
        [
            .. branches.TakeWhile(branch => branch.Cost <= branches[0].Cost + KeepingMargin)
                .DistinctBy(branch => branch.Signature(RecentSightings)).Take(room),
        ];
        var children = new Hypothesis[kept.Length];
        foreach ((int index, (Hypothesis parent, int landmark, double cost)) in kept.Index())
        {
            // The last child of a hypothesis takes over its filter, and the others get copies.
            bool isLast = Array.FindLastIndex(kept, other => other.Parent.Filter == parent.Filter) == index;
            EkfSlam filter = isLast ? parent.Filter : parent.Filter.Copy();
            int[] births = parent.Births;
            var latest = new Choice(landmark, parent.Latest);
            if (landmark == filter.Count)
            {
                filter.Add(sighting);
                births = [.. births, latest.Number];
            }
            else
            {
                filter.Correct(landmark, sighting);
            }

            children[index] = parent with { Filter = filter, Latest = latest, Cost = cost, Births = births };
        }

        return children;
    }

    /// <summary>
    /// The identities that are worth trying. A sighting that fits no landmark may also follow a bump.
    /// </summary>
    private static List<Branch> Branches(Hypothesis parent, Sighting sighting, int earlier, IdentityPrior prior)
    {
        List<Branch> branches = [.. Matches(parent, sighting, earlier)];
        if (branches.Count == 0)
        {
            Hypothesis bumped = parent with { Filter = parent.Filter.Copy(), Cost = parent.Cost + BumpCost };
            bumped.Filter.Predict(prior.Bump);
            branches.AddRange(Matches(bumped, sighting, earlier));
        }

        branches.Add(new Branch(parent, parent.Filter.Count, parent.Cost + prior.FoundingCost));
        double least = branches.Min(branch => branch.Cost);
        branches.RemoveAll(branch => branch.Cost > least + BranchingMargin);
        return branches;
    }

    /// <summary>The landmarks within three gates of a sighting. None is seen twice in one instant.</summary>
    private static IEnumerable<Branch> Matches(Hypothesis parent, Sighting sighting, int earlier)
    {
        for (int landmark = 0; landmark < parent.Filter.Count; landmark++)
        {
            Residual residual = parent.Filter.ResidualOf(landmark, sighting);
            if (residual.Distance <= 3 * Misfit.UsualGate && !parent.Choices.Take(earlier).Contains(landmark))
            {
                yield return new Branch(parent, landmark, parent.Cost + residual.Cost);
            }
        }
    }

    private readonly record struct Branch(Hypothesis Parent, int Landmark, double Cost)
    {
        /// <summary>A hash of the number of landmarks, and of which ones the latest sightings are taken for.</summary>
        public ulong Signature(int sightings)
        {
            const ulong Mixer = 0x9E3779B97F4A7C15;
            int[] births = Parent.Births;
            ulong hash = (ulong)Math.Max(births.Length, Landmark + 1);
            Choice? choice = new(Landmark, Parent.Latest);
            for (int back = 0; back < sightings && choice is not null; back++, choice = choice.Previous)
            {
                int birth = choice.Landmark < births.Length ? births[choice.Landmark] : choice.Number;
                hash = hash * Mixer + (ulong)birth;
            }

            return hash;
        }
    }

    /// <summary>The identity of one sighting, linked to that of the sighting before.</summary>
    private sealed class Choice(int landmark, Choice? previous)
    {
        public int Landmark => landmark;

        public Choice? Previous => previous;

        /// <summary>How many sightings came before it.</summary>
        public int Number { get; } = previous?.Number + 1 ?? 0;
    }

    private sealed record Hypothesis(EkfSlam Filter, Choice? Latest, double Cost)
    {
        /// <summary>The number of the sighting that founded each landmark, which names it in all hypotheses.</summary>
        public int[] Births { get; init; } = [];

        /// <summary>How often a landmark in view has been seen.</summary>
        public int Hits { get; init; }

        /// <summary>How often one has been missed.</summary>
        public int Misses { get; init; }

        /// <summary>The identities of all sightings, from the latest back to the first.</summary>
        public IEnumerable<int> Choices
        {
            get
            {
                for (Choice? choice = Latest; choice is not null; choice = choice.Previous)
                {
                    yield return choice.Landmark;
                }
            }
        }
    }
}
