using PoseGraph.Analysis;
using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.IO.Graphs;
using PoseGraph.IO.Trajectories;
using PoseGraph.Model;
using PoseGraph.Solving;
using PoseGraph.Workflows;

namespace PoseGraph;

/// <summary>
/// The best values that a solve found, and what can be said of them. Threads may read it at the same time.
/// </summary>
public sealed class OptimizeResult
{
    private readonly Lazy<Marginals?> marginals;
    private readonly Lazy<EdgeResult[]> edges;

    internal OptimizeResult(WeightedSolve solve, SolverOptions options, IReadOnlyList<Fault> warnings)
    {
        Solve = solve;
        Warnings = warnings;
        marginals = new(() => Analysis.Marginals.Of(solve.Problem, Solution.Estimate, options.Threads));
        edges = new(ListEdges);
    }

    /// <summary>This is Σ rᵀΩr, with γ on the loop closures, with any losses, and without the rejected edges.</summary>
    public double Cost => Solution.Cost;

    /// <summary>The same cost at <see cref="Odometry"/>.</summary>
    public double OdometryCost => Solve.OdometryCost;

    /// <summary>It is false if the search ended early. The values are then the best that it had met.</summary>
    public bool Converged => Solution.Converged;

    /// <summary>Why the search ended.</summary>
    public StopReason StopReason => Solution.StopReason;

    /// <summary>The steps taken.</summary>
    public int Iterations => Solution.Iterations;

    /// <summary>
    /// Whether this is the global optimum, of the kept edges. It is null if the options asked for no proof.
    /// </summary>
    public OptimalityProof? Proof => Solution.Proof is { } proof ? new OptimalityProof(proof) : null;

    /// <summary>
    /// The doubts about the graph or the options that the solve met, such as parts that no edge joins.
    /// </summary>
    public IReadOnlyList<Fault> Warnings { get; }

    /// <summary>The ids of the poses, rising.</summary>
    public IReadOnlyList<ulong> PoseIds => Graph.PoseIds.AsReadOnly();

    /// <summary>The ids of the landmarks, rising.</summary>
    public IReadOnlyList<ulong> LandmarkIds => Graph.LandmarkIds.AsReadOnly();

    /// <summary>The solved poses, with their ids.</summary>
    public Trajectory Trajectory => new(Solution.Estimate.Poses, Graph.PoseIds);

    /// <summary>The poses that the odometry alone gives.</summary>
    public Trajectory Odometry => new(Solve.Odometry.Poses, Graph.PoseIds);

    /// <summary>Every edge with its residual, in the order of the file or of the builder.</summary>
    public IReadOnlyList<EdgeResult> Edges => edges.Value.AsReadOnly();

    /// <summary>The ends of the loop closures that a robust solve left out.</summary>
    public IReadOnlyList<(ulong From, ulong To)> RejectedLoops => Array.ConvertAll(
        Solution.RejectedLoops,
        edge => (Graph.PoseIds[Graph.Relative.From[edge]], Graph.PoseIds[Graph.Relative.To[edge]]));

    /// <summary>The diagonal of the Ω that was estimated. It is null if none was asked for, or none could be.</summary>
    public IReadOnlyList<double>? EstimatedOmega => Solve.Noise?.Omega;

    /// <summary>The program's writers and pictures work on this, which saves them a copy.</summary>
    internal WeightedSolve Solve { get; }

    /// <summary>It is null if JᵀΩJ is singular to working precision.</summary>
    internal Marginals? Marginals => marginals.Value;

    private Graph Graph => Solve.Graph;

    private Solution Solution => Solve.Solution;

    /// <summary>Gives the value of a variable of any type.</summary>
    /// <exception cref="KeyNotFoundException">There is no variable of this type with this id.</exception>
    public TValue Get<TValue>(ulong id)
        where TValue : unmanaged, IVariable<TValue> =>
            Solution.Estimate.Get<TValue>(Graph.RequireVertex(Key.Of<TValue>(id)));

    /// <summary>Gives a pose in the plane. That of a 3D graph is seen from above.</summary>
    /// <exception cref="KeyNotFoundException">There is no such pose.</exception>
    public Pose2 GetPose2(ulong id) => Trajectory.Pose2At(Graph.RequireVertex(new Key(Graph.Space.Pose, id)));

    /// <summary>Gives a pose in space. That of a 2D graph has z = 0.</summary>
    /// <exception cref="KeyNotFoundException">There is no such pose.</exception>
    public Pose3 GetPose3(ulong id) => Trajectory.Pose3At(Graph.RequireVertex(new Key(Graph.Space.Pose, id)));

    /// <summary>Gives the position of a landmark. That of a 3D graph is seen from above.</summary>
    /// <exception cref="KeyNotFoundException">There is no such landmark.</exception>
    public Point2 GetLandmark(ulong id) =>
        Solution.Estimate.Get<Point2>(Graph.RequireVertex(new Key(Graph.Space.Point, id)));

    /// <summary>
    /// Gives the marginal covariance of one variable, or the joint covariance of several, given the held ones. A pose's
    /// rows are its position and then its rotation, along the world's axes. Any other variable's are those of its step.
    /// </summary>
    /// <exception cref="KeyNotFoundException">A key names no variable of the graph.</exception>
    /// <exception cref="InputException">JᵀΩJ is singular to working precision.</exception>
    public double[,] Covariance(params ReadOnlySpan<Key> keys)
    {
        int[] vertices = Array.ConvertAll(keys.ToArray(), Graph.RequireVertex);
        Marginals found = Marginals ?? throw new InputException(Analysis.Marginals.Singular(Graph.Name));
        if (vertices is not [int lone])
        {
            return found.Joint(vertices);
        }

        // One inversion serves every single block, where the joint form would take solves for each.
        double[] triangle = found.OfVertex(lone);
        return UpperTriangle.ToMatrix(triangle).ToArray();
    }

    /// <summary>
    /// Writes the whole graph to a <c>.g2o</c> file, or the poses to a <c>.csv</c>, <c>.tum</c> or <c>.kitti</c>.
    /// </summary>
    /// <exception cref="InputException">The name has another ending, or g2o has no record for some factor.</exception>
    public void Save(string path)
    {
        PoseFormat format = PoseFormats.Require(path);
        if (format == PoseFormat.G2o)
        {
            GraphWriter.RequireRecords(Graph, path);
        }
        using FileStream stream = File.Create(path);
        Save(stream, format);
    }

    /// <summary>Writes the same to a stream, which stays open.</summary>
    /// <exception cref="InputException">The format is g2o, which has no record for some factor.</exception>
    public void Save(Stream stream, PoseFormat format)
    {
        if (format != PoseFormat.G2o)
        {
            Trajectory.Save(stream, format);
            return;
        }
        GraphWriter.RequireRecords(Graph, Graph.Name);
        GraphWriter.Write(stream, Graph, Solution.Estimate);
    }

    private EdgeResult[] ListEdges()
    {
        Dictionary<FactorKind, double[]> residuals =
            Graph.EdgeSets.ToDictionary(set => set.Kind, set => Residuals.Of(set, Graph.Frame, Solution.Estimate));
        return [.. EdgeCost.WorstFirst(Graph, Solution).Select(Describe).OrderBy(edge => edge.Line)];

        EdgeResult Describe(EdgeCost cost)
        {
            int size = cost.Edges.ResidualSize;
            double[] residual = residuals[cost.Edges.Kind].AsSpan(cost.Edge * size, size).ToArray();
            return new EdgeResult(Graph, cost, residual, isRejected: Solution.Robust is not null && cost.Weight == 0);
        }
    }
}
