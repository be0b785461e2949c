using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.Model;
using PoseGraph.Online;

namespace PoseGraph;

/// <summary>
/// Keeps a graph near its optimum while it grows. Add the edges of a step, call <see cref="Update"/>, and read what you
/// need. Each update redoes only the part of the solution that the step has changed. Only one thread may use it at a
/// time, even to read.
/// </summary>
public sealed class IncrementalOptimizer : EdgeCollector<EdgeHandle>
{
    private readonly Smoother smoother = new();

    /// <summary>This is the kind of the poses so far.</summary>
    private VariableKind? poses;

    /// <summary>Starts with no variables.</summary>
    public IncrementalOptimizer()
        : base("graph")
    {
    }

    /// <summary>Resumes from a graph, such as one that was saved. The first update takes it in.</summary>
    public IncrementalOptimizer(FactorGraph graph)
        : base(graph.Name)
    {
        smoother.Frame = graph.Graph.Frame;
        poses = graph.Graph.PoseCount > 0 ? graph.Graph.Space.Pose : null;
        new Replay(graph.Graph, smoother).FeedAll();
    }

    /// <summary>
    /// Whether a doubtful loop closure is held back until others confirm it, and taken back when later ones contradict
    /// it.
    /// </summary>
    public bool Robust
    {
        get => smoother.IsRobust;
        init => smoother.IsRobust = value;
    }

    /// <summary>
    /// Gives a variable its starting value. Variables of your own types need one before their first update. A pose or a
    /// landmark keeps it only if it is held, if it is the first of its run, or if no built-in edge places it.
    /// </summary>
    public void SetStart<TValue>(ulong id, TValue value)
        where TValue : unmanaged, IVariable<TValue>
    {
        double[] numbers = PackStart(id, value);
        poses = PosesWith([VariableKind.Of<TValue>()]);
        smoother.SetStart(Key.Of<TValue>(id), numbers);
    }

    /// <summary>
    /// Keeps a variable at its starting value, or else where the next update finds it. If nothing else fixes the frame
    /// of a run, its first pose is held.
    /// </summary>
    /// <exception cref="KeyNotFoundException">No edge and no start has named the variable.</exception>
    public void Hold(Key key) => smoother.Hold(Require(key).Key);

    /// <summary>
    /// Takes an edge out at the next update. Its variables stay. Returns false if it was removed before.
    /// </summary>
    /// <exception cref="ArgumentException">The edge belongs to another optimizer.</exception>
    public bool Remove(EdgeHandle edge) => edge.Owner == smoother
        ? smoother.Remove(edge.Edge)
        : throw new ArgumentException("The edge belongs to another optimizer.", nameof(edge));

    /// <summary>
    /// Takes in all changes since the last update. A direction that no edge determines yet stays as it is.
    /// </summary>
    /// <exception cref="InputException">
    /// A variable lacks its start. Nothing has changed, so give it one and go on.
    /// </exception>
    public void Update()
    {
        RequireStarts();
        smoother.Update();
    }

    /// <summary>Whether an edge or a start has named this variable.</summary>
    public bool Contains(Key key) => key.Kind is not null && smoother.Find(key) is not null;

    /// <summary>Gives the estimate of a variable of any type, as of the last update.</summary>
    /// <exception cref="KeyNotFoundException">There is no variable of this type with this id.</exception>
    public TValue Get<TValue>(ulong id)
        where TValue : unmanaged, IVariable<TValue> =>
        VariableKind.Read<TValue>(smoother.EstimateOf(Require(Key.Of<TValue>(id))));

    /// <summary>
    /// Gives the marginal covariance of one variable, or the joint covariance of several, as of the last update. The
    /// rows are those of <see cref="OptimizeResult.Covariance"/>. A direction that no edge determines has a huge
    /// variance.
    /// </summary>
    /// <exception cref="KeyNotFoundException">A key names no variable.</exception>
    public double[,] Covariance(params ReadOnlySpan<Key> keys) =>
        smoother.Covariance(Array.ConvertAll(keys.ToArray(), Require));

    /// <summary>
    /// Adds up the costs of the active edges at the present estimates, which takes a pass over all of them.
    /// </summary>
    public double ComputeCost() => smoother.Cost();

    /// <summary>
    /// Gives the graph so far, with the estimates as its starting values, to optimize to the last digit and to save.
    /// Loop closures that are held back are in it too.
    /// </summary>
    /// <exception cref="InputException">There is no edge, or a variable lacks its start.</exception>
    public FactorGraph ToGraph()
    {
        RequireStarts();
        var diagnostics = new Diagnostics();
        return new FactorGraph(smoother.ToGraph(Name, diagnostics), diagnostics);
    }

    private protected override EdgeHandle Take(GivenEdge edge)
    {
        if (edge.Kind.Welds && edge.Ids is [ulong from, ulong to] && from == to)
        {
            throw Refusal($"the edge joins pose {from} to itself", "check its ids");
        }
        poses = PosesWith(edge.Kind.Ends);
        return new EdgeHandle(smoother, smoother.Add(edge.Repaired()));
    }

    private VariableKind? PosesWith(ReadOnlySpan<VariableKind> kinds)
    {
        VariableKind? found = poses;
        foreach (VariableKind kind in kinds)
        {
            if (kind == VariableKind.PlanarPose || kind == VariableKind.SpatialPose)
            {
                found = found is null || found == kind
                    ? kind
                    : throw Refusal("the graph has both 2D and 3D poses", "keep them in separate graphs");
            }
        }
        return found;
    }

    private void RequireStarts()
    {
        if (smoother.FindUnstarted() is { } vertex)
        {
            throw new InputException(Name, 0, $"{vertex.Key} has no starting value", "give it one with SetStart");
        }
    }

    private Vertex Require(Key key) =>
        Contains(key) ? smoother.Find(key)! : throw new KeyNotFoundException($"The graph has no {key}.");
}
