using PoseGraph.Geometry;

namespace PoseGraph.Online;

/// <summary>
/// The edges that weigh far more than the usual one. A move that no other edge feels makes them stale.
/// </summary>
internal sealed class StiffEdges
{
    private const int MostEdges = 64;

    /// <summary>An edge is stiff if it weighs this many times the geometric mean so far.</summary>
    private const double LeastRatio = 100;

    private readonly List<double> weights = [];
    private double sumOfLogs;
    private int count;

    public List<OnlineEdge> Edges { get; } = [];

    public void Offer(OnlineEdge edge)
    {
        double weight = SmallMatrix.Dot(edge.Root, edge.Root);
        if (weight == 0)
        {
            return;
        }
        sumOfLogs += Math.Log(weight);
        count++;
        if (weight > LeastRatio * Math.Exp(sumOfLogs / count))
        {
            weights.Add(weight);
            Edges.Add(edge);
        }
        if (Edges.Count > MostEdges)
        {
            int softest = weights.IndexOf(weights.Min());
            weights.RemoveAt(softest);
            Edges.RemoveAt(softest);
        }
    }
}
