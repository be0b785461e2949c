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
/// so the work goes with the number of pairs, not of triples or quadruples.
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

        Pose2 pose = BeaconFit.Through(one, other);
        if (!Allows(pose, options.Window) || Gather(objects, pose, RoughReach * options.Tolerance) < least
            || IsIn(found))
        {
            return;
        }

        Gather(objects, BeaconFit.Solve(matches, pose, 1).Belief.Pose, RoughReach * options.Tolerance);
        while (matches.Count >= least && !IsIn(found))
        {
            (Belief fit, double cost) = BeaconFit.Solve(matches, pose, 1);
            Match worst = matches.MaxBy(match => match.Residual(fit.Pose).LengthSquared);
            if (worst.Residual(fit.Pose).Length <= options.Tolerance && Allows(fit.Pose, options.Tolerance))
            {
                // Shorter lists are kept too, since the worst of this one may be a stray object.
                found.Add(new Hypothesis([.. matches], fit, cost));
            }

            matches.Remove(worst);
        }
    }

    private bool Allows(Pose2 pose, double margin) =>
        options.Area?.Grown(new(margin, margin)).Contains(pose.Position) ?? true;

    private bool IsIn(List<Hypothesis> found)
    {
        foreach (Hypothesis hypothesis in found)
        {
            if (hypothesis.Matches.AsSpan().SequenceEqual(CollectionsMarshal.AsSpan(matches)))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Matches each beacon with the nearest free object within reach of where the pose puts it.</summary>
    private int Gather(Candidate[] objects, Pose2 pose, double reach)
    {
        matches.Clear();
        Point2 turn = Point2.FromPolar(1, pose.Theta);
        for (int beacon = 0; beacon < beacons.Length; beacon++)
        {
            Point2 expected = (beacons[beacon].Centre - pose.Position).TurnedBack(turn);
            (Match? nearest, double least) = (null, reach * reach);
            foreach (Candidate seen in objects)
            {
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

    private bool IsFree(Candidate seen) => !matches.Exists(match => match.Seen == seen.Centre);
}
