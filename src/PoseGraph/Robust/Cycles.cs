using PoseGraph.Geometry;
using PoseGraph.Model;

namespace PoseGraph.Robust;

/// <summary>
/// Tests the cycles that one or two loop closures make with odometry, each in constant time and without a solve
/// (Mangelson et al., 2018). Along an unbroken run of odometry, covariances in the run's frame simply add up.
/// </summary>
internal sealed class Cycles
{
    private readonly EdgeSet edges;
    private readonly EdgeNoise noise;
    private readonly PoseList measured;
    private readonly Pose3[] chained;
    private readonly int[] runs;
    private readonly double[] drifts;
    private readonly int size;
    private readonly PoseSpace space;

    /// <param name="graph">It holds the odometry and the loops.</param>
    /// <param name="noise">It is that of its pose-to-pose edges.</param>
    /// <param name="isTrusted">It tells which of those edges may serve as odometry.</param>
    public Cycles(Graph graph, EdgeNoise noise, bool[] isTrusted)
    {
        edges = graph.Relative;
        this.noise = noise;
        size = noise.Size;
        space = graph.Space;
        measured = new PoseList(graph.Dimension, edges.Measurements);
        chained = new Pose3[graph.PoseCount];
        runs = new int[graph.PoseCount];
        drifts = new double[graph.PoseCount * size * size];
        int[] steps = StepsOf(graph, isTrusted);
        for (int pose = 0; pose < steps.Length; pose++)
        {
            chained[pose] = Pose3.Identity;
            runs[pose] = pose;
            if (steps[pose] >= 0)
            {
                chained[pose] = chained[pose - 1] * Forward(steps[pose]);
                runs[pose] = runs[pose - 1];
                DriftTo(pose - 1).CopyTo(DriftTo(pose));
                AddNoise(steps[pose], DriftTo(pose));
            }
        }
    }

    /// <summary>Gives the earlier and the later pose of an edge.</summary>
    public (int Early, int Late) EndsOf(int edge) =>
        (Math.Min(edges.From[edge], edges.To[edge]), Math.Max(edges.From[edge], edges.To[edge]));

    /// <summary>Tests a loop against the odometry between its ends.</summary>
    public Misfit Test(int loop)
    {
        (int early, int late) = EndsOf(loop);
        if (runs[early] != runs[late])
        {
            return Misfit.Untestable;
        }

        Span<double> covariance = stackalloc double[size * size], twist = stackalloc double[size];
        AddDrift(early, late, covariance);
        AddNoise(loop, covariance, late: chained[late]);
        space.Log(Correction(loop), twist);
        return Misfit.Of(twist, covariance);
    }

    /// <summary>
    /// Tests two loops against each other, through the odometry between their early ends and their late ones.
    /// </summary>
    public Misfit Test(int first, int second)
    {
        (int early, int late) = EndsOf(first);
        (int otherEarly, int otherLate) = EndsOf(second);
        if (runs[early] != runs[otherEarly] || runs[late] != runs[otherLate])
        {
            return Misfit.Untestable;
        }

        Span<double> covariance = stackalloc double[size * size], twist = stackalloc double[size];
        Span<double> lateDrift = stackalloc double[size * size], adjoint = stackalloc double[size * size];
        Pose3 correction = Correction(first);
        AddDrift(early, otherEarly, covariance);
        AddDrift(late, otherLate, lateDrift);
        space.Adjoint(correction, adjoint);
        SmallMatrix.AddCongruent(size, adjoint, lateDrift, covariance);
        AddNoise(first, covariance);
        AddNoise(second, covariance);
        space.Log(correction * Correction(second).Inverse(), twist);
        return Misfit.Of(twist, covariance);
    }

    /// <summary>Adds up the squared lengths of the four sides of two loops' cycle.</summary>
    public double SquaredSides(int first, int second)
    {
        (int early, int late) = EndsOf(first);
        (int otherEarly, int otherLate) = EndsOf(second);
        return (chained[early].Position - chained[otherEarly].Position).LengthSquared
            + (chained[late].Position - chained[otherLate].Position).LengthSquared
            + measured.Position(first).LengthSquared + measured.Position(second).LengthSquared;
    }

    /// <summary>Gives for each pose the odometry edge from the pose before, or −1.</summary>
    private static int[] StepsOf(Graph graph, bool[] isTrusted)
    {
        var steps = new int[graph.PoseCount];
        Array.Fill(steps, -1);
        EdgeSet edges = graph.Relative;
        for (int edge = edges.Count - 1; edge >= 0; edge--)
        {
            if (isTrusted[edge] && !edges.IsLoop[edge] && Math.Abs(edges.From[edge] - edges.To[edge]) == 1)
            {
                steps[Math.Max(edges.From[edge], edges.To[edge])] = edge;
            }
        }

        return steps;
    }

    private Span<double> DriftTo(int pose) => drifts.AsSpan(pose * size * size, size * size);

    private Pose3 Forward(int edge) => edges.From[edge] < edges.To[edge] ? measured[edge] : measured[edge].Inverse();

    /// <summary>
    /// Gives the motion that takes a loop's late end from where odometry has it to where the loop does.
    /// </summary>
    private Pose3 Correction(int loop) =>
        chained[EndsOf(loop).Early] * Forward(loop) * chained[EndsOf(loop).Late].Inverse();

    private void AddDrift(int first, int second, Span<double> sum)
    {
        Span<double> less = DriftTo(Math.Min(first, second)), more = DriftTo(Math.Max(first, second));
        for (int entry = 0; entry < sum.Length; entry++)
        {
            sum[entry] += more[entry] - less[entry];
        }
    }

    /// <summary>An edge's noise is in the frame of the pose, or of the sensor, that it measures.</summary>
    private void AddNoise(int edge, Span<double> sum, Pose3? late = null)
    {
        Span<double> adjoint = stackalloc double[size * size];
        Pose3 early = chained[EndsOf(edge).Early];
        Pose3 seen = edges.From[edge] < edges.To[edge] ? late ?? early * measured[edge] : early;
        space.Adjoint(edges.Offsets is null ? seen : seen * edges.Offsets[edge], adjoint);
        noise.AddCovariance(edge, adjoint, sum);
    }
}
