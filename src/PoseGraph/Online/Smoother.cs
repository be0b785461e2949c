using PoseGraph.Input;
using PoseGraph.Model;
using PoseGraph.Search;
using PoseGraph.Solving;

namespace PoseGraph.Online;

/// <summary>Keeps the estimate of a changing graph near its optimum. Changes take effect at the next update.</summary>
internal sealed class Smoother
{
    /// <summary>Fewer edges than this with news are never worth the batch solver's search for a start.</summary>
    private const int ManyNews = 16;

    private readonly LinearModel model = new();
    private readonly Frames frames;
    private readonly Relinearizer relinearizer;
    private readonly LoopJury jury;
    private readonly Dictionary<VariableKind, Dictionary<ulong, Vertex>> vertices = [];
    private readonly Dictionary<FactorKind, EdgeEvaluator> plainEvaluators = [];
    private readonly Dictionary<FactorKind, EdgeEvaluator> offsetEvaluators = [];
    private readonly List<OnlineEdge> added = [];
    private readonly List<OnlineEdge> removed = [];
    private readonly List<Vertex> held = [];
    private int serial;
    private int edgesAtRestart;

    public Smoother()
    {
        frames = new Frames(model);
        relinearizer = new Relinearizer(model);
        jury = new LoopJury(model, frames, relinearizer);
    }

    /// <summary>Set it before the first pose-to-pose edge.</summary>
    public ResidualFrame Frame { get; set; } = ResidualFrame.Local;

    /// <summary>Whether each loop closure must convince the <see cref="LoopJury"/> before it counts.</summary>
    public bool IsRobust { get; set; }

    /// <summary>The loop closures that do not count at present.</summary>
    public int HeldBackCount => jury.HeldBack.Count;

    public Vertex? Find(Key key) => vertices.GetValueOrDefault(key.Kind)?.GetValueOrDefault(key.Id);

    /// <summary>Gives the vertex of a variable, which is created if it is new.</summary>
    public Vertex Declare(Key key)
    {
        if (!vertices.TryGetValue(key.Kind, out Dictionary<ulong, Vertex>? ofKind))
        {
            ofKind = [];
            vertices.Add(key.Kind, ofKind);
        }
        if (!ofKind.TryGetValue(key.Id, out Vertex? vertex))
        {
            vertex = model.AddVertex(key);
            vertex.Ordinal = ofKind.Count;
            ofKind.Add(key.Id, vertex);
        }
        return vertex;
    }

    /// <summary>Gives a variable a value, which counts until an edge places it, and for good if it is held.</summary>
    public void SetStart(Key key, double[] value)
    {
        Vertex vertex = Declare(key);
        vertex.Start = value;
        if (vertex.Edges.Count == 0)
        {
            model.MoveTo(vertex, value);
        }
        else if (vertex.IsHeld)
        {
            held.Add(vertex);
        }
    }

    public void Hold(Key key) => held.Add(Declare(key));

    /// <summary>Odometry joins consecutive ids, or poses that came one after the other with rising ids.</summary>
    public bool IsLoop(GivenEdge edge)
    {
        if (!edge.Kind.Welds || edge.Ids is not [ulong from, ulong to])
        {
            return false;
        }
        Vertex lower = Declare(new Key(edge.Kind.Ends[0], Math.Min(from, to)));
        Vertex higher = Declare(new Key(edge.Kind.Ends[0], Math.Max(from, to)));
        return edge.IsLoop ?? (higher.Key.Id != lower.Key.Id + 1 && higher.Ordinal != lower.Ordinal + 1);
    }

    /// <summary>Its Ω must be positive semidefinite, and it must name no variable twice.</summary>
    public OnlineEdge Add(GivenEdge given)
    {
        Dictionary<FactorKind, EdgeEvaluator> evaluators = given.Offset is null ? plainEvaluators : offsetEvaluators;
        if (!evaluators.TryGetValue(given.Kind, out EdgeEvaluator? evaluator))
        {
            evaluator = new EdgeEvaluator(given.Kind, given.Offset is not null, Frame);
            evaluators.Add(given.Kind, evaluator);
        }
        bool isLoop = IsLoop(given);
        var ends = new Vertex[given.Ids.Length];
        for (int end = 0; end < ends.Length; end++)
        {
            ends[end] = Declare(new Key(given.Kind.Ends[end], given.Ids[end]));
        }
        var edge = new OnlineEdge(given, ends, evaluator) { Serial = serial++, IsLoop = isLoop };
        evaluator.Prepare(edge);
        added.Add(edge);
        return edge;
    }

    /// <summary>Returns false if the edge is gone already.</summary>
    public bool Remove(OnlineEdge edge)
    {
        if (edge.IsRemoved)
        {
            return false;
        }
        edge.IsRemoved = true;
        if (!added.Remove(edge))
        {
            removed.Add(edge);
        }
        return true;
    }

    /// <summary>Gives a variable of the user's own type that a new edge names, and that has no value.</summary>
    public Vertex? FindUnstarted() => added.SelectMany(edge => edge.Ends).Concat(held)
        .FirstOrDefault(vertex => vertex.Start is null && !vertex.Kind.MovesWithMap);

    public void Update()
    {
        bool needsReview = TakeRemovals();
        int news = TakeAdditions();
        needsReview |= TakeHolds();
        if (news >= ManyNews && 2 * added.Count >= model.Edges.Count)
        {
            Restart();
        }
        added.Clear();
        if (news > 0 || needsReview)
        {
            relinearizer.Update(needsReview);
        }
        else
        {
            relinearizer.Rest();
        }
        jury.Deliberate();
        if (relinearizer.IsStuck && model.Edges.Count > 2 * edgesAtRestart)
        {
            Restart();
            relinearizer.Update(reviewsAll: true);
        }
    }

    public ReadOnlySpan<double> EstimateOf(Vertex vertex) => model.EstimateOf(vertex)[..vertex.Kind.Stride];

    /// <summary>Adds up the edges that count, at the present estimates.</summary>
    public double Cost() => model.Edges.Sum(model.CostOf);

    /// <inheritdoc cref="JointCovariance.Of"/>
    public double[,] Covariance(Vertex[] chosen) => JointCovariance.Of(model, chosen);

    /// <summary>Gives every edge, held back or not, with the present estimates as the vertices' values.</summary>
    /// <exception cref="InputException">There is no edge.</exception>
    public Graph ToGraph(string name, Diagnostics diagnostics) => GraphOf(
        name,
        model.Edges.Concat(jury.HeldBack).Concat(added).Where(edge => !edge.IsRemoved),
        vertex => vertex.Edges.Count > 0 || vertex.Start is not null ? EstimateOf(vertex).ToArray() : null,
        model.Vertices.Where(vertex => vertex.IsHeld).Concat(held),
        diagnostics);

    /// <summary>Odometry places new poses best, and sightings and priors worst.</summary>
    private static int RankOf(OnlineEdge edge) =>
        !edge.Given.Kind.Welds || edge.Ends.Length == 1 ? 2 : edge.IsLoop ? 1 : 0;

    private bool TakeRemovals()
    {
        bool splits = false;
        bool changes = false;
        foreach (OnlineEdge edge in removed)
        {
            jury.Forget(edge);
            if (edge.Index >= 0)
            {
                model.Remove(edge);
                splits |= edge.IsStructural;
                changes = true;
            }
        }
        removed.Clear();
        if (splits)
        {
            frames.Regroup();
        }
        return changes;
    }

    /// <summary>Returns how many of the new edges do more than place a new vertex.</summary>
    private int TakeAdditions()
    {
        int news = 0;
        for (int rank = 0; rank < 3; rank++)
        {
            foreach (OnlineEdge edge in added)
            {
                if (RankOf(edge) != rank || (IsRobust && jury.Takes(edge)))
                {
                    continue;
                }
                model.Add(edge);
                bool hasNews = !frames.Join(edge);
                relinearizer.Note(edge, hasNews);
                news += hasNews ? 1 : 0;
            }
        }
        return news;
    }

    private bool TakeHolds()
    {
        bool changes = false;
        foreach (Vertex vertex in held)
        {
            frames.Hold(vertex);
            changes |= vertex.Edges.Count > 0;
        }
        held.Clear();
        return changes;
    }

    /// <summary>
    /// Takes the batch solver's result. Its search for a start finds the optimum where steps from the last estimate
    /// would not: when most of the graph is new, or when they do not settle.
    /// </summary>
    private void Restart()
    {
        edgesAtRestart = model.Edges.Count;
        try
        {
            Graph graph = GraphOf(
                "graph",
                model.Edges,
                vertex => vertex.Edges.Count > 0 ? EstimateOf(vertex).ToArray() : null,
                model.Vertices.Where(vertex => vertex.IsStill),
                new Diagnostics());
            Estimate solved = Optimizer.Solve(graph, new SolverOptions { Threads = 1 }).Estimate;
            for (int vertex = 0; vertex < graph.VertexCount; vertex++)
            {
                model.MoveTo(Find(graph.KeyOf(vertex))!, solved.ValueOf(vertex));
            }
        }
        catch (InputException)
        {
            // The batch solver refuses a variable that the edges do not determine yet, which is usual while they
            // arrive.
        }
    }

    private Graph GraphOf(
        string name, IEnumerable<OnlineEdge> edges, Func<Vertex, double[]?> valueOf, IEnumerable<Vertex> still,
        Diagnostics diagnostics)
    {
        OrderedDictionary<Key, double[]> values = [];
        foreach (Vertex vertex in model.Vertices)
        {
            if (valueOf(vertex) is { } value)
            {
                values.Add(vertex.Key, value);
            }
        }
        List<GivenEdge> given = [.. edges.OrderBy(edge => edge.Serial).Select(edge => edge.Given)];
        Graph graph = GivenEdge.Assemble(name, given, values, diagnostics) with { Frame = Frame };
        return graph.Holding(still.Select(vertex => graph.VertexOf(vertex.Key)).Where(vertex => vertex >= 0));
    }
}
