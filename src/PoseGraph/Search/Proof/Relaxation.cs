using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.Linear;
using PoseGraph.Linear.Threading;
using PoseGraph.Model;
using PoseGraph.Model.Factors;
using PoseGraph.Solving;

namespace PoseGraph.Search.Proof;

/// <summary>The least chordal cost that was found, and a proved bound on the least that there is.</summary>
internal sealed record ChordalOptimum(Graph Graph, Estimate Estimate, double Cost, double Bound)
{
    /// <summary>The gap up to which the cost counts as proved.</summary>
    public const double CertifiedGap = 1e-4;

    public double Gap => Relaxation.Gap(Graph, Estimate, Cost, Bound);

    public bool IsCertified => Gap <= CertifiedGap;
}

/// <summary>
/// Solves and bounds chordal costs on the edges of one graph. Nothing in it depends on a start or a vertex.
/// </summary>
internal sealed class Relaxation
{
    /// <summary>
    /// For the search alone, a weight of zero is raised to this share of the mean, so that no pose is left loose.
    /// </summary>
    private const double LeastWeight = 1e-8;

    private readonly ProblemStructure structure;
    private readonly BlockLayout layout;
    private readonly SolverOptions options;

    /// <param name="graph">One for which <see cref="Obstacle"/> is null.</param>
    /// <param name="options">Only the threads and the observer count.</param>
    public Relaxation(Graph graph, SolverOptions options)
    {
        this.options = options.Plain() with { Tolerance = 1e-13 };
        structure = new ProblemStructure(Freed(graph), Team.Size(options.Threads));
        layout = ChordalForm.LayOut(graph);
    }

    /// <summary>What a problem has that the argument does not cover, or null.</summary>
    public static string? Obstacle(Problem problem) =>
        Array.Exists(problem.Graph.OtherEdges, edges => edges.IsPrior) ? "priors"
        : Array.Exists(problem.Graph.OtherEdges, edges => edges.Kind == PlanarSightingKind.BearingRange)
            ? "bearing and range measurements"
        : Array.Find(problem.Graph.OtherEdges, edges => edges.Kind != PlanarSightingKind.Position) is { } other
            ? $"{other.Kind.Role} edges"
        : problem.Graph.Relative.Offsets is not null ? "sensor offsets"
        : Array.Exists(problem.Batches, batch => !batch.Loss.IsQuadratic) ? "switchable edges"
        : null;

    /// <summary>(cost − bound) / cost, or 0 for a cost that is nothing but the rounding of the coordinates.</summary>
    public static double Gap(Graph graph, Estimate estimate, double cost, double bound)
    {
        double resolution = Descent.ResolutionOf(estimate.Poses);
        double weights = graph.EdgeSets.Sum(edges => edges.Information.Sum(Math.Abs));
        return cost <= weights * resolution * resolution ? 0 : Math.Max(0, cost - bound) / cost;
    }

    /// <summary>The chordal cost of an estimate.</summary>
    /// <param name="round">With <see cref="RoundWeights"/>.</param>
    /// <param name="estimate">Any.</param>
    public double Cost(Graph round, Estimate estimate) => ProblemOf(round).Cost(new State(estimate));

    /// <summary>One descent, and the search over more starts only if that one cannot be certified.</summary>
    /// <param name="round">With <see cref="RoundWeights"/>.</param>
    /// <param name="near">The minimum of a similar cost, in place of the chordal start.</param>
    public ChordalOptimum Solve(Graph round, ChordalOptimum? near = null)
    {
        ChordalOptimum first = Descend(round, options with { Init = StartKind.Chordal, Start = near?.Estimate });
        ChordalOptimum second = first.IsCertified ? first : Descend(round, options);
        return (second.Cost < first.Cost ? second : first) with { Bound = Math.Max(first.Bound, second.Bound) };
    }

    private ChordalOptimum Descend(Graph round, SolverOptions how)
    {
        Graph firm = Freed(round) with
        {
            Relative = Raised(round.Relative),
            OtherEdges = Array.ConvertAll(round.OtherEdges, Raised),
        };
        Estimate estimate;
        try
        {
            estimate = Optimizer.Solve(ProblemOf(firm), how).Estimate;
        }
        catch (InputException)
        {
            // Only held poses made the graph rigid. The bound holds for any estimate, though it will be loose.
            estimate = OdometryChain.Of(firm, structure.Forest);
        }

        double bound = DualBound.Of(new ChordalForm(round, layout, estimate), Team.Size(options.Threads));
        return new ChordalOptimum(round, estimate, Cost(round, estimate), bound);
    }

    /// <summary>Letting go of the held poses can only lower the least cost.</summary>
    private static Graph Freed(Graph graph) => graph with
    {
        FixedPoses = [],
        FixedOthers = [],
        Frame = ResidualFrame.Local,
        HasVertex = new bool[graph.HasVertex.Length],
        Vertices = new(PoseList.Identities(graph.Dimension, graph.PoseCount), new double[2 * graph.LandmarkCount]),
    };

    private static EdgeSet Raised(EdgeSet edges)
    {
        double[] information = [.. edges.Information];
        for (int row = 0; row < edges.ResidualSize && edges.Count > 0; row++)
        {
            int diagonal = UpperTriangle.Index(edges.ResidualSize, row, row);
            int[] places =
                [.. Enumerable.Range(0, edges.Count).Select(edge => edge * edges.InformationSize + diagonal)];
            double least = places.Average(place => information[place]) is > 0 and var mean
                ? LeastWeight * mean
                : LeastWeight;
            Array.ForEach(places, place => information[place] = information[place] > 0 ? information[place] : least);
        }

        return edges with { Information = information };
    }

    /// <summary>In 3D the usual residual is chordal already: ‖q‖² = ‖R − I‖² / 8.</summary>
    private Problem ProblemOf(Graph round) => Problem.Of(round, structure, ResidualFrame.Local).With(
        (batch, set) => set == 0 && round.Dimension == 2
            ? new KernelBatch<PlanarChordFactor>(batch.Edges, batch.MeasuredRotations)
            : batch);
}
