using PoseGraph.Geometry;
using PoseGraph.Model;
using PoseGraph.Solving;

namespace PoseGraph.Robust;

/// <summary>
/// Decides which odometry edges are wrong. A cut in the odometry makes room for any one run of false loops or priors,
/// so a misfit alone is not enough. Either a second, separate run must agree, or the cut must replace an odd step by an
/// ordinary one.
/// </summary>
internal sealed class OdometryTest
{
    /// <summary>An ordinary-looking step must miss this many gates, since real odometry has heavy tails.</summary>
    private const double GrossFactor = 10;

    /// <summary>One step is odd beside another if it is this many times as novel.</summary>
    private const double OddFactor = 3;

    /// <summary>An edge must fit this much worse than another to be told from it.</summary>
    private const double Margin = 1.02;

    /// <summary>One search makes at most this many cuts, each at the price of a solve.</summary>
    private const int MostCuts = 16;

    /// <summary>No edge is rejected on a longer stretch of steps that are all as likely to be the wrong one.</summary>
    private const int MostAlternatives = 50;

    private readonly LoopSelection trusting;
    private readonly Measurements measurements;
    private readonly Priors priors;
    private readonly SolverOptions options;
    private readonly Steps steps;
    private readonly int[] odd;
    private int cuts;

    /// <param name="trusting">It was made with all the odometry.</param>
    /// <param name="priors">They are those of the same graph.</param>
    /// <param name="options">They give the threads and the observer.</param>
    public OdometryTest(LoopSelection trusting, Priors priors, SolverOptions options)
    {
        this.trusting = trusting;
        this.priors = priors;
        this.options = options;
        measurements = trusting.Screening.Measurements;
        steps = new Steps(measurements.Graph, trusting.Screening.StepLength);
        odd = steps.Odd(OddFactor);
    }

    public bool HasOddSteps => odd.Length > 0;

    /// <summary>Gives the odometry edge to leave out of a map next, if any.</summary>
    /// <param name="map">It is the latest of a search.</param>
    /// <param name="otherSquare">This is the worst misfit of the doubtful loops and priors.</param>
    public int? NextCut(TrialMap map, double otherSquare)
    {
        if (cuts == MostCuts)
        {
            return null;
        }
        double oddLimit = Math.Max(trusting.Noise.Gate, Snooping.WorstShare * otherSquare);
        double limit = Math.Max(GrossFactor * trusting.Noise.Gate, Margin * otherSquare);
        int? cut = WorstOf(odd, oddLimit) ?? WorstOf(steps.Edges, limit);
        cuts += cut is null ? 0 : 1;
        return cut;

        int? WorstOf(int[] edges, double least)
        {
            int? worst = edges is [] ? null : edges.MaxBy(SquareOf);
            return worst is { } edge && SquareOf(edge) > least ? worst : null;
        }

        double SquareOf(int edge) => map.Mask.Relative[edge] ? map.Test(edge).Square : 0;
    }

    /// <summary>Ends a search. It gives a fault for each cut that the map still contradicts.</summary>
    public OdometryFault[] Judge(TrialMap map)
    {
        cuts = 0;
        int[] cut = Array.FindAll(steps.Edges, edge => !map.Mask.Relative[edge]);
        if (cut is [])
        {
            return [];
        }
        double grossSquare = GrossFactor * Math.Max(trusting.Noise.Gate, GateOfOdometry(map));
        ulong[] signatures = Signatures(map.Mask);
        return [.. cut.Select(edge => Judge(map, edge, signatures, grossSquare)).OfType<OdometryFault>()];
    }

    private OdometryFault? Judge(TrialMap map, int cut, ulong[] signatures, double grossSquare)
    {
        // The gap takes the far side of the cut to where the odometry would put it, wherever on its stretch it is.
        PoseList poses = map.Estimate.Poses;
        Pose3 gap = poses[steps.EarlierEndOf(cut)] * steps[cut] * poses[steps.LaterEndOf(cut)].Inverse();
        (int Edge, double Improvement)[] stretch =
        [
            .. from edge in steps.Edges
               where edge == cut || (map.Mask.Relative[edge] && SignatureOf(edge) == SignatureOf(cut))
               let improvement = steps.Improvement(edge, ImpliedAt(edge))
               orderby improvement descending
               select (edge, improvement),
        ];
        (int likeliest, double best) = stretch[0];
        double square = map.Test(cut).Square;
        Pose3 error = steps[likeliest].Between(ImpliedAt(likeliest));
        int[] alternatives =
            [.. stretch.Skip(1).Where(other => 2 * other.Improvement > best).Select(other => other.Edge)];
        bool isMended = best > OddFactor && square > trusting.Noise.Gate && IsLarge(likeliest, error);
        int[] across = Array.FindAll(trusting.Screening.Loops, loop => steps.Spans(loop, cut));
        int[] witnesses = Array.FindAll(across, loop => map.Mask.Relative[loop] && !trusting.IsKept[loop]);

        // Places that look alike ask for a jump, as a lost track does. But they leave the true loops across it fitting.
        bool isPlausible = best > 1 / OddFactor || witnesses.Length >= across.Count(loop => trusting.IsKept[loop]);
        if (!isMended && !(isPlausible && square > grossSquare))
        {
            return null;
        }
        bool isCertain = isMended
            || (alternatives.Length <= MostAlternatives
                && WithoutStrongestRun(map, cut, witnesses).Test(cut).Square > grossSquare / GrossFactor);
        return new OdometryFault(likeliest, alternatives, error, witnesses.Length, isCertain);

        ulong SignatureOf(int edge) => signatures[steps.EarlierEndOf(edge)];

        Pose3 ImpliedAt(int edge)
        {
            Pose3 earlier = poses[steps.EarlierEndOf(edge)];
            Pose3 later = poses[steps.LaterEndOf(edge)];
            return edge == cut ? earlier.Between(later) : (gap * earlier).Between(later);
        }
    }

    /// <summary>Tells whether an error is well over a whole step, or more than the edge's own weights allow.</summary>
    private bool IsLarge(int edge, in Pose3 error)
    {
        PoseSpace space = measurements.Graph.Space;
        Span<double> residual = stackalloc double[space.TangentSize];
        Span<double> weighted = stackalloc double[space.TangentSize];
        space.SetTangent(error.Position, 1 / space.RadiansPerResidual * error.Rotation.Log(), residual);
        double cost = UpperTriangle.Weigh(measurements.Graph.Relative.InformationOf(edge), residual, weighted);
        return error.Position.Length / trusting.Screening.StepLength + error.Rotation.Angle > 1.5
            || cost > trusting.Noise.Law.Knee;
    }

    /// <summary>Gives the gate that the misfits of the odometry itself ask for.</summary>
    private double GateOfOdometry(TrialMap map)
    {
        double[] squares =
        [
            .. Sample.Evenly(steps.Edges.Length).Select(index => map.Test(steps.Edges[index]))
                .Where(misfit => misfit.IsTestable).Select(misfit => misfit.Square),
        ];
        return squares.Length < InlierNoise.LeastCount ? 0 : trusting.Noise.Learn(squares, 0).Gate;
    }

    /// <summary>
    /// Solves a map again without the largest group of witnesses, and without the priors around a cut.
    /// </summary>
    private TrialMap WithoutStrongestRun(TrialMap map, int cut, int[] witnesses)
    {
        Screening screening = trusting.Screening;
        HashSet<int> isWitness = [.. witnesses];
        IEnumerable<int> group = screening.Loops.Index()
            .Where(loop => isWitness.Contains(loop.Item))
            .GroupBy(loop => screening.Groups[loop.Index], loop => loop.Item)
            .OrderByDescending(loops => loops.Count())
            .Take(1)
            .SelectMany(loops => loops);
        IEnumerable<EdgeIndex> near = priors.All
            .GroupBy(prior => (prior.Set, IsLater: PoseOf(prior) > steps.EarlierEndOf(cut)))
            .SelectMany(side => side
                .OrderBy(prior => Math.Abs(PoseOf(prior) - steps.EarlierEndOf(cut)))
                .Take(Priors.LongestRun));
        return new TrialMap(
            measurements, map.Mask.With(group, kept: false).With(near, kept: false), map.Estimate, options);

        int PoseOf(EdgeIndex prior) => measurements.EdgesOf(prior.Set).From[prior.Edge];
    }

    /// <summary>
    /// Gives each pose a number that stands for the set of other edges that pass over the step after it. Steps with the
    /// same number lie on the same cycles, so the map cannot tell a fault in one from a fault in another.
    /// </summary>
    private ulong[] Signatures(EdgeMask mask)
    {
        Graph graph = measurements.Graph;
        var signatures = new ulong[graph.PoseCount];
        var random = new Random(1);
        foreach ((int set, EdgeSet edges) in graph.EdgeSets.Index())
        {
            for (int edge = 0; edge < edges.Count; edge++)
            {
                var index = new EdgeIndex(set, edge);
                ulong token = mask[index] && (set > 0 || edges.IsLoop[edge]) ? (ulong)random.NextInt64() : 0;
                foreach (int[] end in edges.Ends.Where(end => end[edge] < graph.PoseCount))
                {
                    signatures[end[edge]] ^= token;
                }
            }
        }

        // A gap in the odometry ends a stretch too.
        HashSet<int> reached = [.. steps.Edges.Select(steps.LaterEndOf)];
        for (int pose = 1; pose < signatures.Length; pose++)
        {
            signatures[pose] ^= signatures[pose - 1] ^ (reached.Contains(pose) ? 0 : (ulong)random.NextInt64());
        }
        return signatures;
    }
}
