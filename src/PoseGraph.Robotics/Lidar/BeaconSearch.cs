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

    /// <summary>In such a reading, a squared miss below this many times their mean is no stray's.</summary>
    private const double StrayRatio = 6;

    private static readonly EqualityComparer<Match[]> SameMatches = EqualityComparer<Match[]>.Create(
        (one, other) => one.AsSpan().SequenceEqual(other),
        list => HashCode.Combine(list.Length, list[0], list[^1]));

    private readonly BeaconIndex index = new(beacons, RoughReach * options.Tolerance);
    private readonly List<Match> matches = [];

    /// <summary>For each beacon in the matches, its place there and its squared gap. Other entries are stale.</summary>
    private readonly (int Place, double SquaredGap)[] claims = new (int, double)[beacons.Length];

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
                    && BeaconOf(nearestFirst[one], longest) >= 0 && BeaconOf(nearestFirst[other], longest) >= 0;
                pairsOfLongest += isInLongest ? 1 : 0;
            }
        }

        return TakeHypotheses(least: 3);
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

    /// <summary>The beacon that a reading takes an object for, or -1.</summary>
    private static int BeaconOf(Candidate seen, Match[] reading) =>
        Array.FindIndex(reading, match => match.Seen == seen.Centre) is >= 0 and int place ? reading[place].Beacon : -1;

    private double HalfWidth(Point3 direction, in Matrix3 covariance) =>
        Math.Min(options.Window, options.Tolerance + 3 * Math.Sqrt(direction.Dot(covariance * direction)));

    private Match? Pair(int beacon, in Candidate seen) =>
        seen.Radius == beacons[beacon].Radius ? new Match(beacon, seen.Centre, beacons[beacon].Centre) : null;

    private void GrowAll(Candidate one, Candidate other, Candidate[] objects)
    {
        // A regular layout has many long readings, and each pair of objects would grow all of them again.
        HashSet<(int, int)> known =
        [
            .. grown.Where(list => list.Length >= Convincing)
                .Select(list => (BeaconOf(one, list), BeaconOf(other, list))),
        ];
        foreach ((int first, int second) in index.PairsOf((one.Centre - other.Centre).Length, options.Tolerance))
        {
            if (!known.Contains((first, second))
                && Pair(first, one) is { } firstMatch && Pair(second, other) is { } secondMatch)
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

        // Each better pose reaches further beacons, until no more join or too few to compete.
        for (int before = 0; matches.Count > before && matches.Count >= least;)
        {
            before = matches.Count;
            (position, rotation) = BeaconFit.Align(Matches);
            int count = Gather(objects, position, rotation);
            if (before >= Convincing && count + 2 * (count - before) < LeastCompeting)
            {
                return;
            }
        }

        if (matches.Count >= Math.Max(least, LeastCompeting))
        {
            matches.Sort((first, second) => first.Beacon - second.Beacon);
            grown.Add([.. matches]);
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
                    (Belief fit, double cost) = BeaconFit.Evaluate(Matches, position, rotation);
                    found.Add(new Hypothesis([.. matches], fit, cost));
                    if (matches.Count >= Convincing && miss * miss < StrayRatio * cost / matches.Count)
                    {
                        break;
                    }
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
        (int Match, double Square) worst = default;
        for (int place = 0; place < matches.Count; place++)
        {
            double square = (matches[place].Seen.RotatedBy(rotation) + position - matches[place].Known).LengthSquared;
            worst = square > worst.Square ? (place, square) : worst;
        }

        return (worst.Match, Math.Sqrt(worst.Square));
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
            int nearest = -1;
            double least = reach * reach;
            foreach (int beacon in index.Near(place))
            {
                double gap = (beacons[beacon].Centre - place).LengthSquared;
                if (gap < least && seen.Radius == beacons[beacon].Radius)
                {
                    nearest = beacon;
                    least = gap;
                }
            }

            if (nearest >= 0)
            {
                Keep(new Match(nearest, seen.Centre, beacons[nearest].Centre), least);
            }
        }

        return matches.Count;
    }

    /// <summary>Adds a match, unless its beacon has a closer one.</summary>
    private void Keep(Match match, double squaredGap)
    {
        (int place, double gap) = claims[match.Beacon];
        if (place >= matches.Count || matches[place].Beacon != match.Beacon)
        {
            claims[match.Beacon] = (matches.Count, squaredGap);
            matches.Add(match);
        }
        else if (squaredGap < gap)
        {
            claims[match.Beacon] = (place, squaredGap);
            matches[place] = match;
        }
    }
}
