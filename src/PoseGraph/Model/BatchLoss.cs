namespace PoseGraph.Model;

/// <summary>Turns each rᵀΩr of an edge set into its cost. The default leaves it as it is.</summary>
/// <param name="Curves">There is one for each edge, unless it is null.</param>
/// <param name="Scales">Each edge's cost is multiplied by this. Its owner may change it between solves.</param>
internal readonly record struct BatchLoss(Loss[]? Curves, double[]? Scales = null)
{
    public bool IsQuadratic => Curves is null && Scales is null;

    /// <summary>Gives the losses that the edges came with.</summary>
    public static BatchLoss Of(EdgeSet edges) => new(edges.Losses);

    /// <inheritdoc cref="Loss.Apply"/>
    public (double Cost, double Slope, double Bend) Apply(int edge, double square)
    {
        double scale = Scales?[edge] ?? 1;
        (double cost, double slope, double bend) = (Curves?[edge] ?? default).Apply(square);
        return (scale * cost, scale * slope, scale * bend);
    }
}
