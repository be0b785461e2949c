using PoseGraph.Model;
using PoseGraph.Solving;

namespace PoseGraph;

/// <summary>How one edge fares in a solution.</summary>
public sealed class EdgeResult
{
    internal EdgeResult(Graph graph, EdgeCost cost, double[] residual, bool isRejected)
    {
        Kind = cost.Edges.RoleOf(cost.Edge);
        Keys = Array.ConvertAll(cost.Edges.Ends, end => graph.KeyOf(end[cost.Edge]));
        Line = cost.Edges.Lines[cost.Edge];
        Residual = residual;
        Cost = cost.Cost;
        Weight = cost.Weight;
        IsRejected = isRejected;
    }

    /// <summary>
    /// A word such as <c>odometry</c>, <c>loop</c>, <c>prior</c> or <c>landmark</c>, or the name of a factor's class.
    /// </summary>
    public string Kind { get; }

    /// <summary>The variables that it joins.</summary>
    public IReadOnlyList<Key> Keys { get; }

    /// <summary>Its line in the file, or its place among the edges given to a builder, counted from 1.</summary>
    public int Line { get; }

    /// <summary>This is r, with translation first.</summary>
    public IReadOnlyList<double> Residual { get; }

    /// <summary>This is rᵀΩr, with γ but before any loss.</summary>
    public double Cost { get; }

    /// <summary>The solution multiplied its Ω by this. It is 1 for a plain edge, and 0 for a rejected one.</summary>
    public double Weight { get; }

    /// <summary>Whether a robust solve left it out.</summary>
    public bool IsRejected { get; }
}
