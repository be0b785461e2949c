using PoseGraph.Geometry;
using PoseGraph.Model;
using PoseGraph.Robust;

namespace PoseGraph.Online;

/// <summary>
/// Measures a loop closure against the map and against other loops, and learns how noisy the true ones are.
/// </summary>
internal sealed class LoopEvidence(LinearModel model, PoseSpace space)
{
    /// <summary>Loops whose ends are further apart than this many poses in all cannot vouch for each other.</summary>
    public const int MostHops = 40;

    /// <summary>The cycle of two true loops this close shows the noise of an edge.</summary>
    private const int FewHops = 4;

    /// <summary>A cycle with a false loop closes to within this angle, in radians, at most one time in ten.</summary>
    private const double SmallAngle = Math.PI / 10;

    /// <summary>Data without noise must still leave room for the errors of linearization.</summary>
    private const double LeastScale = 1e-3;

    private const int FewestSamples = 5;

    private readonly List<double> squares = [];
    private readonly List<double> cycles = [];
    private readonly double[] lowest = [.. Enumerable.Repeat(double.PositiveInfinity, space.Dimension)];
    private readonly double[] highest = [.. Enumerable.Repeat(double.NegativeInfinity, space.Dimension)];
    private double reach;
    private int pairs;
    private int samplesUsed;
    private int verticesSeen;

    /// <summary>Until loops have shown otherwise, the weights are believed.</summary>
    public InlierNoise Noise { get; private set; } = new(new ChiSquare(space.TangentSize, tests: 1), 1, 1, Stages.All);

    /// <summary>Gives the poses between the earlier ends of two loops, and between their later ends.</summary>
    public static int HopsBetween(OnlineEdge one, OnlineEdge other) =>
        Math.Abs(Earlier(one).Ordinal - Earlier(other).Ordinal) + Math.Abs(Later(one).Ordinal - Later(other).Ordinal);

    public static Vertex Later(OnlineEdge loop) => loop.Ends[LaterEnd(loop)];

    /// <summary>
    /// Tests a loop that does not count against what the map predicts, and against how sure the map is.
    /// </summary>
    public Misfit MisfitOf(OnlineEdge loop)
    {
        if (!Frames.AreJoined(loop.Ends[0], loop.Ends[1]))
        {
            return Misfit.Untestable;
        }
        model.Solve(loop.Ends);
        Term term = model.TermOf(loop);
        Projection projection = model.Tree.Project(term);
        model.Tree.Discard(term);
        double[] covariance = projection.CovarianceWith(projection);
        int size = space.TangentSize;
        double ownVolume = space.RotationSize * Math.Log(space.RadiansPerResidual);
        for (int axis = 0; axis < size; axis++)
        {
            covariance[axis * size + axis]++;
            ownVolume -= Math.Log(loop.Root[UpperTriangle.Index(size, axis, axis)]);
        }
        model.CostOf(loop);
        var whitened = Misfit.Of(loop.Evaluator.Residual.ToArray(), covariance);
        return new Misfit(whitened.Square, whitened.LogVolume + ownVolume, Dilution: whitened.LogVolume);
    }

    /// <summary>
    /// Gives the log of how much likelier a misfit is for a true loop than for one between any two poses.
    /// </summary>
    public double OddsOf(OnlineEdge loop, Misfit misfit)
    {
        reach = Math.Max(reach, Point3.Of(loop.Given.Measurement.AsSpan(0, space.Dimension)).Length);
        for (; verticesSeen < model.Vertices.Count; verticesSeen++)
        {
            Vertex vertex = model.Vertices[verticesSeen];
            for (int axis = 0; vertex.IsPose && axis < lowest.Length; axis++)
            {
                lowest[axis] = Math.Min(lowest[axis], vertex.Base[axis]);
                highest[axis] = Math.Max(highest[axis], vertex.Base[axis]);
            }
        }
        double logVolume = Math.Log(space == PoseSpace.Planar ? Math.Tau : 8 * Math.PI * Math.PI);
        for (int axis = 0; axis < lowest.Length; axis++)
        {
            logVolume += Math.Log(highest[axis] - lowest[axis] + 2 * reach);
        }
        return Noise.Evidence(misfit, logVolume);
    }

    /// <summary>
    /// Whether two loops nearby close a cycle with the short stretches of the map between their ends.
    /// </summary>
    public bool Agree(OnlineEdge loop, OnlineEdge other) =>
        HopsBetween(loop, other) <= MostHops && CycleOf(loop, other).Cost <= Noise.Gate;

    /// <summary>Learns from two loops that came one soon after the other, whether or not they are believed.</summary>
    public void NotePair(OnlineEdge loop, OnlineEdge other)
    {
        if (HopsBetween(loop, other) > FewHops)
        {
            return;
        }
        pairs++;
        (double cost, double angle) = CycleOf(loop, other);
        if (angle <= SmallAngle)
        {
            cycles.Add(cost);
            Refit();
        }
    }

    public void NoteTrue(Misfit misfit)
    {
        squares.Add(misfit.Square);
        Refit();
    }

    private static int LaterEnd(OnlineEdge loop) => loop.Ends[1].Ordinal > loop.Ends[0].Ordinal ? 1 : 0;

    private static Vertex Earlier(OnlineEdge loop) => loop.Ends[1 - LaterEnd(loop)];

    /// <summary>
    /// Moves a loop's later end as the other asks, and gives its cost for each edge and its miss in angle.
    /// </summary>
    private (double Cost, double Angle) CycleOf(OnlineEdge loop, OnlineEdge other)
    {
        model.EstimateEnds(loop);
        model.EstimateEnds(other);
        Vertex moved = Later(loop);
        Pose3 from = Frames.FrameOf(space.Pose, Later(other).Estimate);
        Pose3 to = Frames.FrameOf(space.Pose, other.Evaluator.Place(other, LaterEnd(other)));
        double[] kept = moved.Estimate.ToArray();
        space.Pose.Move(moved.Estimate, from, to);
        moved.SetEstimate(moved.Estimate);
        double cost = loop.Evaluator.Evaluate(loop);
        Pose3 wanted = Frames.FrameOf(space.Pose, loop.Evaluator.Place(loop, LaterEnd(loop)));
        double angle = wanted.Between(Frames.FrameOf(space.Pose, moved.Estimate)).Rotation.Log().Length;
        kept.CopyTo(moved.Estimate);
        return (cost / (2 + HopsBetween(loop, other)), angle);
    }

    /// <summary>
    /// The cycles set a floor, so that weights that claim too much cannot shut out every loop. They count once far more
    /// of them have closed than chance would close.
    /// </summary>
    private void Refit()
    {
        int samples = squares.Count + cycles.Count;
        if (4 * samples > 5 * samplesUsed)
        {
            samplesUsed = samples;
            bool areTrue = cycles.Count >= FewestSamples && 3 * cycles.Count >= pairs;
            double floor = areTrue ? Noise.Learn([.. cycles], LeastScale).Scale : LeastScale;

            // A few loops may fit well by luck, so the belief in the weights fades only as they grow in number.
            double belief = Math.Pow(FewestSamples / (double)Math.Max(FewestSamples, squares.Count), 2);
            Noise = Noise.Learn(squares.Count < FewestSamples ? [0] : [.. squares], Math.Max(floor, belief));
        }
    }
}
