using System.Runtime.InteropServices;
using PoseGraph.Geometry;

namespace PoseGraph.Robotics.Lidar;

/// <summary>One way to take objects for beacons, and the pose that follows from it.</summary>
/// <param name="Matches">Two or more.</param>
/// <param name="Fit">Its covariance is for centres with a standard deviation of 1 m.</param>
/// <param name="Cost">Σ‖R Pᵢ + T − Pᵢ*‖², in m².</param>
internal sealed record Hypothesis(Match[] Matches, Belief Fit, double Cost);

/// <summary>
/// Lists the ways in which objects can be beacons. Each grows from two objects that are as far apart as two beacons,
/// so the work goes with the number of pairs, not of triples or quadruples. Objects come by rising x.
/// </summary>
internal sealed class BeaconSearch
{
    /// <summary>A pose from two beacons is rough, so it gathers others from this many tolerances away.</summary>
    private const double RoughReach = 1.5;

    private readonly Beacon[] beacons;
    private readonly LocalizerOptions options;
    private readonly (int One, int Other)[] pairs;
    private readonly double[] pairLengths;
    private readonly List<Match> matches = [];

    public BeaconSearch(Beacon[] beacons, LocalizerOptions options)
    {
        (this.beacons, this.options) = (beacons, options);
        IEnumerable<int> all = Enumerable.Range(0, beacons.Length);
        pairs = [.. all.SelectMany(one => all.Where(other => other != one).Select(other => (one, other)))];
        pairLengths = Array.ConvertAll(pairs, pair => (beacons[pair.One].Centre - beacons[pair.Other].Centre).Length);
        Array.Sort(pairLengths, pairs);
    }

    private ReadOnlySpan<Match> Matches => CollectionsMarshal.AsSpan(matches);

    /// <summary>With no idea of the pose: every reading with three beacons or more.</summary>
    public List<Hypothesis> Anywhere(Candidate[] objects)
    {
        var found = new List<Hypothesis>();
        for (int one = 0; one < objects.Length; one++)
        {
            for (int other = 0; other < one; other++)
            {
                double length = (objects[one].Centre - objects[other].Centre).Length;
                int pair = (int)Clock.Place(pairLengths, length - options.Tolerance);
                for (; pair < pairs.Length && pairLengths[pair] <= length + options.Tolerance; pair++)
                {
                    if (Pair(pairs[pair].One, objects[one]) is { } first
                        && Pair(pairs[pair].Other, objects[other]) is { } second)
                    {
                        Grow(first, second, objects, least: 3, found);
                    }
                }
            }
        }

        return found;
    }

    /// <summary>Every reading that starts from two of the given matches.</summary>
    public List<Hypothesis> Among(List<Match> possible, Candidate[] objects)
    {
        var found = new List<Hypothesis>();
        for (int one = 0; one < possible.Count; one++)
        {
            for (int other = 0; other < one; other++)
            {
                if (possible[one].Beacon != possible[other].Beacon && possible[one].Seen != possible[other].Seen)
                {
                    Grow(possible[one], possible[other], objects, least: 2, found);
                }
            }
        }

        return found;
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
            (double range, double bearing) = (offset.Length, offset.Direction - predicted.Pose.Theta);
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

    private void Grow(Match one, Match other, Candidate[] objects, int least, List<Hypothesis> found)
    {
        if (Math.Abs((one.Seen - other.Seen).Length - (one.Known - other.Known).Length) > options.Tolerance)
        {
            return;
        }

        (Point2 position, Point2 turn) = BeaconFit.Align(one, other);
        if (!Allows(position, options.Window) || Gather(objects, position, turn) < least || IsIn(found))
        {
            return;
        }

        (position, turn) = BeaconFit.Align(Matches);
        Gather(objects, position, turn);
        while (matches.Count >= least && !IsIn(found))
        {
            (position, turn) = BeaconFit.Align(Matches);
            (int worst, double miss) = Worst(position, turn);
            if (miss <= options.Tolerance && Allows(position, options.Tolerance))
            {
                // Shorter lists are kept too, since the worst of this one may be a stray object.
                (Belief fit, double cost) = BeaconFit.Solve(matches, new Pose2(position, turn.Direction), 1);
                found.Add(new Hypothesis([.. matches], fit, cost));
            }

            matches.RemoveAt(worst);
        }
    }

    private (int Match, double Miss) Worst(Point2 position, Point2 turn)
    {
        (int worst, double most) = (0, 0);
        for (int index = 0; index < matches.Count; index++)
        {
            double miss = (matches[index].Seen.RotatedBy(turn) + position - matches[index].Known).Length;
            (worst, most) = miss > most ? (index, miss) : (worst, most);
        }

        return (worst, most);
    }

    private bool Allows(Point2 position, double margin) =>
        options.Area?.Grown(new(margin, margin)).Contains(position) ?? true;

    private bool IsIn(List<Hypothesis> found)
    {
        foreach (Hypothesis hypothesis in found)
        {
            if (hypothesis.Matches.AsSpan().SequenceEqual(Matches))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Matches each beacon with the nearest free object within reach of where the pose puts it.</summary>
    private int Gather(Candidate[] objects, Point2 position, Point2 turn)
    {
        matches.Clear();
        double reach = RoughReach * options.Tolerance;
        for (int beacon = 0; beacon < beacons.Length; beacon++)
        {
            Point2 expected = (beacons[beacon].Centre - position).UnrotatedBy(turn);
            (Match? nearest, double least) = (null, reach * reach);
            int next = FirstBeyond(objects, expected.X - reach);
            for (; next < objects.Length && objects[next].Centre.X < expected.X + reach; next++)
            {
                Candidate seen = objects[next];
                if ((seen.Centre - expected).LengthSquared is var gap && gap < least && IsFree(seen)
                    && Pair(beacon, seen) is { } match)
                {
                    (nearest, least) = (match, gap);
                }
            }

            if (nearest is { } chosen)
            {
                matches.Add(chosen);
            }
        }

        return matches.Count;
    }

    private bool IsFree(Candidate seen)
    {
        foreach (Match match in Matches)
        {
            if (match.Seen == seen.Centre)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>An index before which every object has a smaller x.</summary>
    private static int FirstBeyond(Candidate[] objects, double x)
    {
        int first = 0;
        for (int count = objects.Length; count > 1; count -= count / 2)
        {
            first += objects[first + count / 2 - 1].Centre.X < x ? count / 2 : 0;
        }

        return first;
    }
}
