using PoseGraph.Analysis;
using PoseGraph.Geometry;
using PoseGraph.Mapping.Matching;
using PoseGraph.Model;
using PoseGraph.Search;
using PoseGraph.Solving;

namespace PoseGraph.Mapping.Loops;

/// <summary>
/// Goes through the places in order, and seeks each among the earlier ones. The marginals of the graph so far say which
/// of those it may be, and how far to search. Each loop that is found narrows the later searches.
/// </summary>
internal sealed class LoopSearch(Places places, Workshop workshop)
{
    /// <summary>
    /// The width of a window in deviations. It is wide because drift has biases that Ω does not show.
    /// </summary>
    private const double Sigmas = 10;

    /// <summary>Two places overlap if their anchors are within this many cells.</summary>
    private const double NearCells = 50;

    /// <summary>The least score of a loop, and that of one which no other confirms.</summary>
    private const double LeastScore = 0.35, LoneScore = 0.55;

    /// <summary>The lead that the best pose in a window must have over any other.</summary>
    private const double Margin = 0.1;

    /// <summary>Places fewer than this apart share scans, or were matched by the tracking.</summary>
    private const int LeastGap = 4;

    /// <summary>The most and the fewest points that stand for a place, and their farthest in cells.</summary>
    private const int OutlinePoints = 200, FewestPoints = 20, OutlineCells = 120;

    private const int MostNarrowSearches = 3;
    private const int MostWideSearches = 12;

    /// <summary>A loop waits this many places for a second one that agrees with it.</summary>
    public const int Patience = 10;

    /// <summary>The graph is solved again once it has grown by this share, which keeps the total time linear.</summary>
    private const double GrowthBetweenSolves = 0.01;

    private readonly double cell = places.Cell;
    private readonly Pose2[] poses = new Pose2[places.Count];

    /// <summary>The covariance of each place along the world's axes, given the place that was last held.</summary>
    private readonly Matrix3[] covariances = new Matrix3[places.Count];
    private readonly List<Loop> trusted = [];
    private readonly List<Sighting> unconfirmed = [];
    private int held;

    /// <summary>The loops between places. A few may be false.</summary>
    public Loop[] Run(Action<int> onPlace)
    {
        poses[0] = places.TrackedPoseOf(0);
        for (int place = 1; place < places.Count; place++)
        {
            onPlace(place);
            UncertainPose here = new UncertainPose(poses[held], default) * places.Between(held, place);
            poses[place] = here.Mean;
            covariances[place] = here.Covariance.Rotated(here.Mean.Theta);
            foreach (Sighting sighting in Seek(place))
            {
                Weigh(sighting);
            }

            if (place - held >= GrowthBetweenSolves * place)
            {
                Solve(place);
            }
        }

        return [.. trusted, .. unconfirmed.Where(lone => lone.Score >= LoneScore).Select(lone => lone.Loop)];
    }

    private IEnumerable<Sighting> Seek(int place)
    {
        Candidate[] candidates = CandidatesFor(place);
        if (candidates.Length == 0)
        {
            return [];
        }

        SurfaceMap map = workshop.Own.MapOf(places.ViewsOf(place, Places.Spacing * 3 / 4));
        PointCloud outline = map.Outline(OutlinePoints, OutlineCells * cell);
        if (outline.Points.Length < FewestPoints)
        {
            return [];
        }

        // One loop from a narrow window is enough to keep the path on the map. The stitching joins the other visits.
        Sighting? nearby = candidates.Where(other => other.IsNarrow)
            .Select(other => Try(workshop.Own, place, outline, other))
            .FirstOrDefault(sighting => sighting is not null);
        Candidate[] wide = Array.FindAll(candidates, other => !other.IsNarrow);
        Sighting[] seen =
            [.. workshop.Select(wide, (bench, other) => Try(bench, place, outline, other)).OfType<Sighting>()];

        // Of two places that look alike, the one that fits clearly worse is the wrong one.
        Sighting? best = seen.MaxBy(sighting => sighting.Score);
        return seen.Where(other => other.Score > best!.Score - Margin || Agree(best.Loop, other.Loop))
            .Concat(nearby is null ? [] : [nearby]);
    }

    /// <summary>The earlier places that may be near this one: the likeliest of each visit first.</summary>
    private Candidate[] CandidatesFor(int place)
    {
        Symmetric2 near = NearCells * NearCells * cell * cell * new Symmetric2(1, 0, 1);
        List<Candidate> found = [];
        for (int other = 0; other <= place - LeastGap; other++)
        {
            Symmetric2 spread = Sigmas * Sigmas * Symmetric2.PositionBlock(covariances[place] + covariances[other]);
            double distance = (spread + near).Inverse().Form(poses[place].Position - poses[other].Position);
            if (distance < 1)
            {
                found.Add(CandidateOf(place, other, spread, distance));
            }
        }

        Dictionary<int, double> distances = found.ToDictionary(other => other.Place, other => other.Distance);
        return
        [
            .. found.Where(candidate => candidate.IsNarrow && IsNearestOfVisit(candidate)).Take(MostNarrowSearches),
            .. found.Where(other => !other.IsNarrow).OrderBy(other => other.Distance).Take(MostWideSearches),
        ];

        bool IsNearestOfVisit(Candidate candidate) =>
            candidate.Distance < distances.GetValueOrDefault(candidate.Place - 1, 1)
            && candidate.Distance <= distances.GetValueOrDefault(candidate.Place + 1, 1);
    }

    /// <summary>The window covers the poses that the marginals allow and at which the two places overlap.</summary>
    private Candidate CandidateOf(int place, int other, Symmetric2 spread, double distance)
    {
        Pose2 expected = poses[other].Between(poses[place]);
        Symmetric2 local = spread.Rotated(-poses[other].Theta);
        (double x, double reachX) = Overlap(expected.X, Math.Sqrt(local.XX));
        (double y, double reachY) = Overlap(expected.Y, Math.Sqrt(local.YY));
        double turn = Sigmas * Math.Sqrt(covariances[place].Z.Z + covariances[other].Z.Z) + 0.03;
        var window = new SearchWindow(new Pose2(x, y, expected.Theta), new Point2(reachX, reachY), turn);
        return new Candidate(other, distance, window, IsNarrow: Math.Sqrt(spread.Trace) < 15 * cell);

        (double Centre, double Reach) Overlap(double centre, double reach)
        {
            double low = Math.Max(centre - reach - 3 * cell, -NearCells * cell);
            double high = Math.Min(centre + reach + 3 * cell, NearCells * cell);
            return ((low + high) / 2, Math.Max(0, high - low) / 2);
        }
    }

    /// <summary>Null unless the outline fits the candidate well, and at one pose only.</summary>
    private Sighting? Try(Workbench bench, int place, PointCloud outline, Candidate candidate)
    {
        (PointCloud, Pose2)[] views = places.ViewsOf(candidate.Place, Places.Spacing * 3 / 2);
        bench.Grid.Draw(views);
        var search = new CorrelativeSearch(bench.Grid, outline, candidate.Window);
        if (search.Best(LeastScore) is not { } peak || search.Exceeds(peak.Score - Margin))
        {
            return null;
        }

        var prior = new UncertainPose(peak.Pose, Covariances.Diagonal(25 * cell * cell, 25 * cell * cell, 0.01));
        Match match = bench.Matcher.Align(bench.MapOf(views), outline, peak.Pose, prior);
        Matrix3 covariance = (match.Information + prior.Covariance.Inverse()).Inverse();
        if (!match.IsClose)
        {
            return null;
        }

        var loop = new Loop(candidate.Place, place, new UncertainPose(match.Pose, covariance));
        return new Sighting(loop, peak.Score, candidate.IsNarrow);
    }

    /// <summary>
    /// A false loop would shrink the marginals round a wrong pose, and hide the true loops. So one from a wide search
    /// is trusted only when a loop from another place agrees with it.
    /// </summary>
    private void Weigh(Sighting sighting)
    {
        Predicate<Sighting> agrees = earlier => Agree(earlier.Loop, sighting.Loop);
        bool isConfirmed = unconfirmed.Exists(earlier => earlier.Loop.To != sighting.Loop.To && agrees(earlier));
        if (!sighting.IsNarrow && !isConfirmed)
        {
            unconfirmed.Add(sighting);
            return;
        }

        trusted.AddRange(unconfirmed.FindAll(agrees).Select(earlier => earlier.Loop));
        trusted.Add(sighting.Loop);
        unconfirmed.RemoveAll(agrees);
    }

    /// <summary>Whether two loops put the later one's place at the same pose.</summary>
    private bool Agree(Loop earlier, Loop later)
    {
        if (later.To - earlier.To > Patience)
        {
            return false;
        }

        UncertainPose byEarlier =
            new UncertainPose(poses[earlier.From], default) * earlier.Seen * places.Between(earlier.To, later.To);
        UncertainPose byLater = new UncertainPose(poses[later.From], default) * later.Seen;
        return byEarlier.SquaredDistanceTo(byLater) < 2 * Sigmas * Sigmas;
    }

    /// <summary>Solves the graph up to a place, which is held so that the marginals are relative to it.</summary>
    private void Solve(int place)
    {
        Graph graph = LoopGraph.Of(poses.AsSpan(0, place + 1), places.StepTo, trusted, held: place);
        var options = new SolverOptions { Start = graph.Vertices, Tolerance = 1e-4, Threads = 1 };
        Estimate estimate = Optimizer.Solve(graph, options).Estimate;
        if (Marginals.Of(graph, estimate, threads: 1) is not { } marginals)
        {
            return;
        }

        estimate.Poses.Planar.CopyTo(poses);
        for (int other = 0; other <= place; other++)
        {
            covariances[other] = Covariances.FromTriangle(marginals.OfPose(other));
        }

        held = place;
    }

    /// <summary>An earlier place to search. A narrow window leaves no room for a false loop.</summary>
    private readonly record struct Candidate(int Place, double Distance, SearchWindow Window, bool IsNarrow);

    private sealed record Sighting(Loop Loop, double Score, bool IsNarrow);
}
