using PoseGraph.Model;

namespace PoseGraph.Solving;

/// <summary>What one edge costs in a solution.</summary>
/// <param name="Edges">This is its set.</param>
/// <param name="Edge">This is its index there.</param>
/// <param name="Cost">This is rᵀΩr, with γ but before any switch or robust weight.</param>
/// <param name="Weight">The solution multiplied its Ω by this: 1 for a plain edge, and 0 for a rejected one.</param>
internal readonly record struct EdgeCost(EdgeSet Edges, int Edge, double Cost, double Weight)
{
    /// <summary>Gives every edge. Ties keep the order of the file.</summary>
    public static IEnumerable<EdgeCost> WorstFirst(Graph graph, Solution solution) => graph.EdgeSets
        .SelectMany((edges, set) => Residuals.Squares(edges, graph.Frame, solution.Estimate)
            .Select((square, edge) => new EdgeCost(
                edges,
                edge,
                square,
                solution.Robust?.Weights[set][edge] ?? BatchLoss.Of(edges).Apply(edge, square).Slope)))
        .OrderByDescending(edge => edge.Cost)
        .ThenBy(edge => edge.Edges.Lines[edge.Edge]);
}
