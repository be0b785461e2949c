using PoseGraph.Model;

namespace PoseGraph.Solving;

/// <summary>Costs and residuals of any estimate, without a solver.</summary>
internal static class Residuals
{
    public static double Cost(Graph graph, Estimate estimate)
    {
        var state = new State(estimate);
        return graph.EdgeSets.Sum(edges => FactorBatch.For(edges, graph.Frame).Cost(state));
    }

    /// <summary>The rᵀΩr of each edge of a set, before any switch or kernel.</summary>
    public static double[] Squares(EdgeSet edges, ResidualFrame frame, Estimate estimate)
    {
        var squares = new double[edges.Count];
        FactorBatch.For(edges, frame).Cost(new State(estimate), squares);
        return squares;
    }

    /// <summary>The r of each edge of a set, <see cref="EdgeSet.ResidualSize"/> numbers an edge.</summary>
    public static double[] Of(EdgeSet edges, ResidualFrame frame, Estimate estimate)
    {
        var residuals = new double[edges.Count * edges.ResidualSize];
        FactorBatch.For(edges, frame).Cost(new State(estimate), residuals: residuals);
        return residuals;
    }


}
