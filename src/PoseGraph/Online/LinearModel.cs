using PoseGraph.Geometry;

namespace PoseGraph.Online;

/// <summary>
/// The edges that count, each linearized at the bases of its ends, and the estimates that this gives.
/// </summary>
internal sealed class LinearModel
{
    private readonly List<OnlineEdge> outdated = [];
    private double[] steps = [];
    private bool hasLostTerms;

    public BayesTree Tree { get; } = new();

    public List<Vertex> Vertices { get; } = [];

    public List<OnlineEdge> Edges { get; } = [];

    /// <summary>The edges that the next solve linearizes. The list grows as vertices are rebased.</summary>
    public IReadOnlyList<OnlineEdge> Outdated => outdated;

    public Vertex AddVertex(Key key)
    {
        Vertices.Add(new Vertex(key, Tree.Unknowns.Add(key.Kind.TangentSize)));
        return Vertices[^1];
    }

    public void Add(OnlineEdge edge)
    {
        edge.Index = Edges.Count;
        Edges.Add(edge);
        foreach (Vertex end in edge.Ends)
        {
            end.Edges.Add(edge);
        }
        Outdate(edge);
    }

    public void Remove(OnlineEdge edge)
    {
        Edges[edge.Index] = Edges[^1];
        Edges[edge.Index].Index = edge.Index;
        Edges.RemoveAt(Edges.Count - 1);
        edge.Index = -1;
        foreach (Vertex end in edge.Ends)
        {
            end.Edges.Remove(edge);
            Rebase(end);
        }
        DropTerm(edge);
    }

    /// <summary>Brings a vertex's estimate up to date, and gives it.</summary>
    public ReadOnlySpan<double> EstimateOf(Vertex vertex)
    {
        if (vertex.EstimatedAt != Tree.Version)
        {
            vertex.EstimatedAt = Tree.Version;
            if (!vertex.IsStill && Tree.Unknowns[vertex.Unknown].Clique is not null)
            {
                vertex.Retract(Tree.StepOf(vertex.Unknown));
            }
        }
        return vertex.Estimate;
    }

    public void EstimateEnds(OnlineEdge edge)
    {
        foreach (Vertex end in edge.Ends)
        {
            EstimateOf(end);
        }
    }

    public double CostOf(OnlineEdge edge)
    {
        EstimateEnds(edge);
        return edge.Evaluator.Evaluate(edge);
    }

    public bool IsRebased(Vertex vertex) => vertex.RebasedAt == Tree.Version;

    /// <summary>Moves a vertex's base to its estimate.</summary>
    public void Rebase(Vertex vertex)
    {
        if (!IsRebased(vertex))
        {
            EstimateOf(vertex);
            Settle(vertex);
        }
    }

    /// <summary>Moves a vertex's base and its estimate to a value.</summary>
    public void MoveTo(Vertex vertex, ReadOnlySpan<double> value)
    {
        vertex.SetEstimate(value);
        Settle(vertex);
    }

    /// <summary>Moves a vertex's base and its estimate by a share of its step.</summary>
    public void Advance(Vertex vertex, double share)
    {
        if (!vertex.IsStill)
        {
            Scratch.Reserve(ref steps, vertex.Kind.TangentSize);
            ReadOnlySpan<double> step = Tree.StepOf(vertex.Unknown);
            for (int axis = 0; axis < step.Length; axis++)
            {
                steps[axis] = share * step[axis];
            }
            vertex.Retract(steps.AsSpan(0, step.Length));
        }
        Settle(vertex);
    }

    /// <summary>Stops a vertex where it is, or lets it go.</summary>
    public void SetStill(Vertex vertex, bool isStill)
    {
        if (vertex.IsStill != isStill)
        {
            Rebase(vertex);
            vertex.IsStill = isStill;
            foreach (OnlineEdge edge in vertex.Edges)
            {
                DropTerm(edge);
                Outdate(edge);
            }
        }
    }

    /// <summary>Gives a term for an edge at the bases of its ends. The tree must discard it in the end.</summary>
    public Term TermOf(OnlineEdge edge)
    {
        Span<int> unknowns = stackalloc int[edge.Ends.Length];
        int count = 0;
        foreach (Vertex end in edge.Ends)
        {
            unknowns[count] = end.Unknown;
            count += end.IsStill ? 0 : 1;
        }
        Term term = Tree.CreateTerm(unknowns[..count].ToArray(), edge.Given.Kind.ResidualSize);
        edge.Evaluator.Linearize(edge, term);
        return term;
    }

    public void Linearize(OnlineEdge edge)
    {
        if (edge.Term is null)
        {
            edge.Term = TermOf(edge);
        }
        else
        {
            edge.Evaluator.Linearize(edge, edge.Term);
        }
    }

    /// <summary>Gives the cost of the gap between an edge's residual and that of its term, at the estimates.</summary>
    public double StalenessOf(OnlineEdge edge)
    {
        CostOf(edge);
        Term term = edge.Term!;
        Scratch.Reserve(ref steps, term.Width + 1);
        int place = 0;
        foreach (Vertex end in edge.Ends)
        {
            if (!end.IsStill)
            {
                bool isRebased = IsRebased(end);
                foreach (double step in Tree.StepOf(end.Unknown))
                {
                    steps[place++] = isRebased ? 0 : step;
                }
            }
        }
        steps[place] = 1;
        ReadOnlySpan<double> residual = edge.Evaluator.Residual;
        double staleness = 0;
        for (int row = 0; row < residual.Length; row++)
        {
            double gap = residual[row] - SmallMatrix.Dot(term.Row(row), steps);
            staleness += gap * gap;
        }
        return double.IsNaN(staleness) ? double.PositiveInfinity : staleness;
    }

    /// <summary>Takes all changes into the tree.</summary>
    /// <param name="last">The next edges are likely to join these vertices, and so they go near the root.</param>
    public void Solve(ReadOnlySpan<Vertex> last)
    {
        if (outdated.Count == 0 && !hasLostTerms)
        {
            return;
        }
        foreach (Vertex vertex in last)
        {
            Tree.PutLast(vertex.Unknown);
        }
        foreach (OnlineEdge edge in outdated)
        {
            edge.IsOutdated = false;
            if (edge.Index >= 0)
            {
                Linearize(edge);
                Tree.Put(edge.Term!);
            }
        }
        outdated.Clear();
        hasLostTerms = false;
        Tree.Update();
    }

    private void Settle(Vertex vertex)
    {
        vertex.Estimate.CopyTo(vertex.Base);
        vertex.EstimatedAt = Tree.Version;
        vertex.RebasedAt = Tree.Version;
        foreach (OnlineEdge edge in vertex.Edges)
        {
            Outdate(edge);
        }
    }

    private void Outdate(OnlineEdge edge)
    {
        if (!edge.IsOutdated)
        {
            edge.IsOutdated = true;
            outdated.Add(edge);
        }
    }

    private void DropTerm(OnlineEdge edge)
    {
        if (edge.Term is not null)
        {
            Tree.Discard(edge.Term);
            edge.Term = null;
            hasLostTerms = true;
        }
    }
}
