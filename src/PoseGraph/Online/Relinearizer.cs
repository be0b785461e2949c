using System.Runtime.InteropServices;

namespace PoseGraph.Online;

/// <summary>
/// Decides when and where to linearize anew. An edge is stale by the cost of the gap between its residual and the
/// linear one, and all is well while those add up to a small share of the cost. That holds for any units, weights and
/// factors. Each update looks at its own edges and at the stiffest ones. The others are reviewed in turn, a slice at a
/// time, so that reviews take a fixed share of the work.
/// </summary>
internal sealed class Relinearizer(LinearModel model)
{
    /// <summary>Staleness up to this share of the cost is left alone.</summary>
    private const double Tolerance = 1e-4;

    /// <summary>Staleness beyond this share of the cost cannot wait for the next step.</summary>
    private const double Urgent = 1e-3;

    /// <summary>An edge that has this share of the cost at its bases goes stale with the least rotation.</summary>
    private const double FarOff = 0.05;

    /// <summary>The tree does this much work between reviews for each edge that one looks at.</summary>
    private const int WorkPerReviewedEdge = 8;

    /// <summary>A cost below this for each edge counts as a perfect fit.</summary>
    private const double LeastCost = 1e-12;

    private const int MostIterations = 12;
    private const int Slices = 16;
    private const int LeastSlice = 64;

    /// <summary>
    /// A step that solves nothing still brings the next review nearer, by the time of this many edges.
    /// </summary>
    private const int WorkOfRest = 50;

    private readonly StiffEdges stiff = new();
    private readonly List<OnlineEdge> news = [];

    /// <summary>These are the ends of the news.</summary>
    private readonly List<Vertex> last = [];

    /// <summary>These edges are inspected next.</summary>
    private readonly List<OnlineEdge> suspects = [];

    /// <summary>These edges were linearized since the last review, which is where the map moves most.</summary>
    private readonly List<OnlineEdge> fresh = [];
    private double reviewedAt;
    private double scout;
    private int cursor;

    /// <summary>This many of the fresh edges have had a first look.</summary>
    private int inspected;

    /// <summary>This many edges have not been reviewed since the last news.</summary>
    private int unreviewed;

    /// <summary>Whether the last iterations did not settle.</summary>
    public bool IsStuck { get; private set; }

    private double Cost => Math.Max(model.Tree.Cost, LeastCost * model.Edges.Count);

    private int Slice => Math.Min(model.Edges.Count, Math.Max(LeastSlice, model.Edges.Count / Slices));

    private bool IsDue => unreviewed > 0 && model.Tree.Work - reviewedAt >= WorkPerReviewedEdge * (Slice + fresh.Count);

    /// <summary>Takes note of an edge that has joined the model.</summary>
    /// <param name="edge">It is not linearized yet.</param>
    /// <param name="hasNews">Whether it does more than place a new vertex.</param>
    public void Note(OnlineEdge edge, bool hasNews)
    {
        stiff.Offer(edge);
        fresh.Add(edge);
        if (hasNews)
        {
            news.Add(edge);
            last.AddRange(edge.Ends);
        }
    }

    /// <summary>Solves with the news, and iterates if they call for it.</summary>
    /// <param name="reviewsAll">Whether to look at every edge.</param>
    public void Update(bool reviewsAll)
    {
        model.Solve(CollectionsMarshal.AsSpan(last));
        unreviewed = model.Edges.Count;
        ChooseWitnesses();
        if (reviewsAll || IsDue || LooksStale())
        {
            Review(reviewsAll ? model.Edges.Count : Slice);
        }
        inspected = fresh.Count;
        news.Clear();
        last.Clear();
    }

    /// <summary>Stands for <see cref="Update"/> in a step that has no news.</summary>
    public void Rest()
    {
        reviewedAt -= WorkOfRest;
        if (IsDue)
        {
            model.Solve([]);
            suspects.Clear();
            Review(Slice);
        }
    }

    /// <summary>
    /// Chooses the edges that speak for all: the oldest at each end of the news. If there is a sign that distant parts
    /// have moved, edges from all over the map join them.
    /// </summary>
    private void ChooseWitnesses()
    {
        suspects.Clear();
        foreach (Vertex end in last)
        {
            suspects.AddRange(CollectionsMarshal.AsSpan(end.Edges)[..Math.Min(1, end.Edges.Count)]);
        }
        if (news.Exists(IsFarOff) || ScoutIsStale())
        {
            for (int index = 0; index < model.Edges.Count; index += 1 + model.Edges.Count / Slices)
            {
                suspects.Add(model.Edges[index]);
            }
        }
    }

    /// <summary>Looks at one edge anywhere. Steps of the golden ratio spread those evenly.</summary>
    private bool ScoutIsStale()
    {
        scout = (scout + 0.6180339887498949) % 1;
        return model.Edges.Count > 0
            && Extrapolated(model.StalenessOf(model.Edges[(int)(scout * model.Edges.Count)]) / Cost, 1) > Urgent;
    }

    private bool IsFarOff(OnlineEdge edge) => edge.Term?.CostAtBase() > FarOff * Cost;

    private bool LooksStale() =>
        Extrapolated(Inspect(suspects), suspects.Count) + Inspect(stiff.Edges) + Inspect(
            fresh, from: inspected) > Urgent;

    /// <summary>A sample leans towards the edges that move, so it stands for a quarter of all.</summary>
    private double Extrapolated(double staleness, int count) =>
        staleness * model.Edges.Count / (4 * Math.Max(1, count));

    /// <summary>
    /// Takes Gauss-Newton steps where they are needed. One that can wait is left for the next solve to take along. A
    /// stiff edge makes the staleness leap on the way to the optimum, so steps are shortened only once it has risen
    /// twice.
    /// </summary>
    private void Review(int count)
    {
        int witnesses = suspects.Count;
        double witnessed = Extrapolated(Inspect(suspects), witnesses);
        for (int taken = 0; taken < count; taken++)
        {
            cursor = (cursor + 1) % model.Edges.Count;
            suspects.Add(model.Edges[cursor]);
        }
        unreviewed -= count;
        int sampled = suspects.Count;
        double sample = Inspect(suspects, from: witnesses);
        suspects.AddRange(fresh);
        suspects.AddRange(stiff.Edges);
        fresh.Clear();
        inspected = 0;
        double staleness = Math.Max(witnessed, Math.Max(sample, Extrapolated(sample, count)));
        staleness += Inspect(suspects, from: sampled);
        double previous = double.PositiveInfinity;
        int rises = 0;
        int iteration = 0;
        for (; iteration < MostIterations && staleness > Tolerance; iteration++)
        {
            rises += staleness < previous ? 0 : 1;
            previous = staleness;
            if (rises < 2)
            {
                RebaseStale();
            }
            else
            {
                double length = Math.ScaleB(1, 1 - rises);
                model.Vertices.ForEach(vertex => model.Advance(vertex, length));
            }
            unreviewed = Math.Max(unreviewed, 1);
            if (staleness <= Urgent)
            {
                break;
            }
            suspects.Clear();
            suspects.AddRange(model.Outdated);
            model.Solve(CollectionsMarshal.AsSpan(last));
            bool isSettled = SampleSuspects() + Inspect(stiff.Edges) + Inspect(news) <= Urgent;
            suspects.AddRange(stiff.Edges);
            staleness = isSettled ? 0 : Inspect(suspects);
        }
        IsStuck = iteration == MostIterations;
        reviewedAt = model.Tree.Work;
    }

    /// <summary>Estimates the staleness of all suspects from a few that are evenly spread.</summary>
    private double SampleSuspects()
    {
        int stride = 1 + suspects.Count / LeastSlice;
        double staleness = 0;
        for (int index = 0; index < suspects.Count; index += stride)
        {
            staleness += suspects[index].Index < 0 ? 0 : model.StalenessOf(suspects[index]);
        }
        return stride * staleness / Cost;
    }

    /// <summary>Gives their staleness as a share of the cost.</summary>
    private double Inspect(List<OnlineEdge> edges, int from = 0)
    {
        double staleness = 0;
        foreach (OnlineEdge edge in CollectionsMarshal.AsSpan(edges)[from..])
        {
            edge.Staleness = edge.Index < 0 ? 0 : model.StalenessOf(edge);
            staleness += edge.Staleness;
        }
        return staleness > 0 ? staleness / Cost : 0;
    }

    /// <summary>
    /// Rebases the ends of each suspect that has well over its share of the staleness. An edge with one end rebased can
    /// be staler than before, so the region grows until its border is sound. Once it is large, it takes the whole map.
    /// </summary>
    private void RebaseStale()
    {
        double limit = 3 * Tolerance * Cost / model.Edges.Count;
        foreach (OnlineEdge edge in suspects)
        {
            if (edge.Staleness > limit)
            {
                RebaseEnds(edge);
            }
        }
        for (int next = 0; next < model.Outdated.Count; next++)
        {
            if (3 * model.Outdated.Count > model.Edges.Count)
            {
                model.Vertices.ForEach(model.Rebase);
                return;
            }
            OnlineEdge edge = model.Outdated[next];
            if (IsOnBorder(edge))
            {
                model.Linearize(edge);
                if (model.StalenessOf(edge) > limit || IsFarOff(edge))
                {
                    RebaseEnds(edge);
                }
            }
        }
    }

    private bool IsOnBorder(OnlineEdge edge)
    {
        foreach (Vertex end in edge.Ends)
        {
            if (!model.IsRebased(end))
            {
                return true;
            }
        }
        return false;
    }

    private void RebaseEnds(OnlineEdge edge)
    {
        foreach (Vertex end in edge.Ends)
        {
            model.Rebase(end);
        }
    }
}
