using PoseGraph.Model;

namespace PoseGraph.Solving;

/// <summary>What one edge costs in a solution.</summary>
/// <param name="Edges">Its set.</param>
/// <param name="Edge">Its index there.</param>
/// <param name="Cost">rᵀΩr, with γ but before any switch or robust weight.</param>
/// <param name="Weight">What the solution multiplied its Ω by: 1 for a plain edge, 0 for a rejected one.</param>
internal readonly record struct EdgeCost(EdgeSet Edges, int Edge, double Cost, double Weight)
{
    /// <summary>Every edge; ties keep the order of the file.</summary>
    public static IEnumerable<EdgeCost> WorstFirst(Graph graph, Solution solution) => graph.EdgeSets
        .SelectMany(edges => Residuals.Squares(edges, graph.Frame, solution.Estimate)
            .Select((square, edge) => new EdgeCost(
                edges,
                edge,
                square,
                edges.Kind == graph.Space.Relative && solution.Robust is { } robust
                    ? robust.Weights[edge]
                    : BatchLoss.Of(edges).Apply(edge, square).Slope)))
        .OrderByDescending(edge => edge.Cost)
        .ThenBy(edge => edge.Edges.Lines[edge.Edge]);
}
