using System.Runtime.InteropServices;
using PoseGraph.Geometry;

namespace PoseGraph.Robotics.Lidar;

/// <summary>One way to take objects for beacons, and the pose that follows from it.</summary>
/// <param name="Matches">The matches, of which there are at least two.</param>
/// <param name="Fit">Its covariance is for centres with a standard deviation of 1 m.</param>
/// <param name="Cost">Σ‖R Pᵢ + T − Pᵢ*‖², in m².</param>
internal sealed record Hypothesis(Match[] Matches, Belief Fit, double Cost);

/// <summary>
/// Lists the ways in which objects can be beacons. Each grows from two objects that are as far apart as two beacons,
/// so the work goes with the number of pairs, not of triples or quadruples.
/// </summary>
internal sealed class BeaconSearch(Beacon[] beacons, LocalizerOptions options)
{
    /// <summary>A pose from two beacons is rough, so it gathers others from this many tolerances away.</summary>
    private const double RoughReach = 1.5;

    /// <summary>
    /// A reading with this many beacons, and half of all objects, is no accident. A competing one must then share most
    /// of its objects, so it is enough to have grown all readings from a few pairs of them.
    /// </summary>
    private const int Convincing = 8, EnoughPairs = 3;

    private static readonly EqualityComparer<Match[]> SameMatches = EqualityComparer<Match[]>.Create(
        (one, other) => one.AsSpan().SequenceEqual(other),
        list => list.Aggregate(0, (hash, match) => HashCode.Combine(hash, match.Beacon, match.Seen.X)));

    private readonly BeaconIndex index = new(beacons, RoughReach * options.Tolerance);
    private readonly List<Match> matches = [];

    /// <summary>The lists of matches that seeds have grown to. The pose of each has been refined once.</summary>
    private readonly List<Match[]> grown = [];

    private Match[] longest = [];

    private ReadOnlySpan<Match> Matches => CollectionsMarshal.AsSpan(matches);

    /// <summary>A reading with fewer beacons than this cannot compete with the longest.</summary>
    private int LeastCompeting => longest.Length < Convincing ? 0 : longest.Length * 2 / 3;

    /// <summary>Every reading with three beacons or more, for when nothing is known of the pose.</summary>
    public List<Hypothesis> Anywhere(Candidate[] objects)
    {
        Candidate[] nearestFirst = [.. objects.OrderBy(seen => seen.Centre.LengthSquared)];
        int pairsOfLongest = 0;
        for (int one = 0; one < objects.Length && pairsOfLongest < EnoughPairs; one++)
        {
            for (int other = 0; other < one && pairsOfLongest < EnoughPairs; other++)
            {
                GrowAll(nearestFirst[one], nearestFirst[other], objects);
                bool isInLongest = longest.Length >= Math.Max(Convincing, objects.Length / 2)
                    && Holds(nearestFirst[one]) && Holds(nearestFirst[other]);
                pairsOfLongest += isInLongest ? 1 : 0;
            }
        }

        return TakeHypotheses(least: 3);

        bool Holds(Candidate seen) => Array.Exists(longest, match => match.Seen == seen.Centre);
    }

    /// <summary>Every reading that starts from two of the given matches.</summary>
    public List<Hypothesis> Among(List<Match> possible, Candidate[] objects)
    {
        for (int one = 0; one < possible.Count; one++)
        {
            for (int other = 0; other < one; other++)
            {
                bool isKnown = longest.Length >= Convincing
                    && longest.Contains(possible[one]) && longest.Contains(possible[other]);
                if (!isKnown && possible[one].Beacon != possible[other].Beacon
                    && possible[one].Seen != possible[other].Seen)
                {
                    Grow(possible[one], possible[other], objects, least: 2);
                }
            }
        }

        return TakeHypotheses(least: 2);
    }

    /// <summary>
    /// The objects in a polar window round each beacon, which is as wide as the prediction is unsure.
    /// </summary>
    public List<Match> InWindows(Candidate[] objects, in Belief predicted)
    {
        var possible = new List<Match>();
        for (int beacon = 0; beacon < beacons.Length; beacon++)
        {
            Point2 offset = beacons[beacon].Centre - predicted.Pose.Position;
            double range = offset.Length;
            double bearing = offset.Direction - predicted.Pose.Theta;
            double along = HalfWidth(new Point3(offset.X / range, offset.Y / range, 0), predicted.Covariance);
            double across = HalfWidth(new Point3(-offset.Y / range, offset.X / range, range), predicted.Covariance);
            foreach (Candidate seen in objects)
            {
                if (Math.Abs(seen.Centre.Length - range) <= along
                    && range * Math.Abs(Angle.Wrap(seen.Centre.Direction - bearing)) <= across
                    && Pair(beacon, seen) is { } match)
                {
                    possible.Add(match);
                }
            }
        }

        return possible;
    }

    private double HalfWidth(Point3 direction, in Matrix3 covariance) =>
        Math.Min(options.Window, options.Tolerance + 3 * Math.Sqrt(direction.Dot(covariance * direction)));

    private Match? Pair(int beacon, in Candidate seen) =>
        seen.Radius == beacons[beacon].Radius ? new Match(beacon, seen.Centre, beacons[beacon].Centre) : null;

    private void GrowAll(Candidate one, Candidate other, Candidate[] objects)
    {
        foreach ((int first, int second) in index.PairsOf((one.Centre - other.Centre).Length, options.Tolerance))
        {
            if (Pair(first, one) is { } firstMatch && Pair(second, other) is { } secondMatch)
            {
                Grow(firstMatch, secondMatch, objects, least: 3);
            }
        }
    }

    private void Grow(Match one, Match other, Candidate[] objects, int least)
    {
        if (Math.Abs((one.Seen - other.Seen).Length - (one.Known - other.Known).Length) > options.Tolerance)
        {
            return;
        }

        (Point2 position, Point2 rotation) = BeaconFit.Align(one, other);
        if (!Allows(position, options.Window) || Gather(objects, position, rotation) < least)
        {
            return;
        }

        // Each better pose reaches further beacons, until no more join.
        for (int before = 0; matches.Count > before && matches.Count >= least;)
        {
            before = matches.Count;
            (position, rotation) = BeaconFit.Align(Matches);
            Gather(objects, position, rotation);
        }

        if (matches.Count >= Math.Max(least, LeastCompeting))
        {
            grown.Add([.. matches.OrderBy(match => match.Beacon)]);
            longest = matches.Count > longest.Length ? grown[^1] : longest;
        }
    }

    /// <summary>Ends a search. Each list is also tried without its worst matches, which may be stray objects.</summary>
    private List<Hypothesis> TakeHypotheses(int least)
    {
        const int MostShortenings = 4;
        var found = new List<Hypothesis>();
        var tried = new HashSet<Match[]>(SameMatches);
        foreach (Match[] list in grown)
        {
            matches.Clear();
            matches.AddRange(list);
            int enough = found.Count + MostShortenings;
            while (matches.Count >= Math.Max(least, LeastCompeting) && found.Count <= enough && tried.Add([.. matches]))
            {
                (Point2 position, Point2 rotation) = BeaconFit.Align(Matches);
                (int worst, double miss) = Worst(position, rotation);
                if (miss <= options.Tolerance && Allows(position, options.Tolerance))
                {
                    (Belief fit, double cost) = BeaconFit.Solve(matches, new Pose2(position, rotation.Direction), 1);
                    found.Add(new Hypothesis([.. matches], fit, cost));
                }

                matches.RemoveAt(worst);
            }
        }

        grown.Clear();
        longest = [];
        return found;
    }

    private (int Match, double Miss) Worst(Point2 position, Point2 rotation)
    {
        return matches
            .Select(match => (match.Seen.RotatedBy(rotation) + position - match.Known).Length)
            .Index()
            .MaxBy(miss => miss.Item);
    }

    private bool Allows(Point2 position, double margin) =>
        options.Area?.Grown(new(margin, margin)).Contains(position) ?? true;

    /// <summary>
    /// Matches objects with the nearest beacon within reach of where the pose puts them, one for each.
    /// </summary>
    private int Gather(Candidate[] objects, Point2 position, Point2 rotation)
    {
        matches.Clear();
        double reach = RoughReach * options.Tolerance;
        foreach (Candidate seen in objects)
        {
            Point2 place = position + seen.Centre.RotatedBy(rotation);
            Match? nearest = null;
            double least = reach * reach;
            foreach (int beacon in index.Near(place))
            {
                double gap = (beacons[beacon].Centre - place).LengthSquared;
                if (gap < least && Pair(beacon, seen) is { } match)
                {
                    nearest = match;
                    least = gap;
                }
            }

            if (nearest is { } chosen)
            {
                Keep(chosen, least, position, rotation);
            }
        }

        return matches.Count;
    }

    /// <summary>Adds a match, unless its beacon or its object has a closer one.</summary>
    private void Keep(Match match, double squaredGap, Point2 position, Point2 rotation)
    {
        for (int kept = 0; kept < matches.Count; kept++)
        {
            Match other = matches[kept];
            if (other.Beacon == match.Beacon || other.Seen == match.Seen)
            {
                bool isCloser = squaredGap < (position + other.Seen.RotatedBy(rotation) - other.Known).LengthSquared;
                matches[kept] = isCloser ? match : other;
                return;
            }
        }

        matches.Add(match);
    }
}
