namespace PoseGraph.Model;

/// <summary>How an edge's cost follows from c = rᵀΩr and its width w.</summary>
internal enum LossKind
{
    /// <summary>wc / (w + c): a switchable edge, once its switch is solved for.</summary>
    Switch,

    /// <summary>c up to w, then 2√(wc) − w.</summary>
    Huber,

    /// <summary>w log(1 + c / w).</summary>
    Cauchy,

    /// <summary>
    /// c up to w, then w (3c − w) / (w + c), whose slope is dynamic covariance scaling (Agarwal et al., 2013).
    /// </summary>
    Dcs,
}

/// <summary>What turns each rᵀΩr of an edge set into its cost. The default leaves it as it is.</summary>
/// <param name="Kind">The curve.</param>
/// <param name="Widths">For each edge, in units of cost; 0 leaves that edge quadratic.</param>
/// <param name="Scales">A further multiplier for each edge. Its owner may change it between solves.</param>
internal readonly record struct Loss(LossKind Kind, double[]? Widths, double[]? Scales = null)
{
    public bool IsQuadratic => Widths is null && Scales is null;

    /// <summary>The loss that the file asks for.</summary>
    public static Loss Of(EdgeSet edges) => new(LossKind.Switch, edges.SwitchWeights);

    /// <summary>The cost, and its first and second derivatives by <paramref name="square"/>.</summary>
    public (double Cost, double Slope, double Bend) Apply(int edge, double square)
    {
        double scale = Scales?[edge] ?? 1, width = Widths?[edge] ?? 0;
        (double cost, double slope, double bend) = width == 0 ? (square, 1, 0) : Curve(square, width);
        return (scale * cost, scale * slope, scale * bend);
    }

    private (double Cost, double Slope, double Bend) Curve(double square, double width)
    {
        double share = width / (width + square);
        return Kind switch
        {
            LossKind.Switch => (share * square, share * share, -2 * share * share / (width + square)),
            LossKind.Cauchy => (width * double.LogP1(square / width), share, -share / (width + square)),
            _ when square <= width => (square, 1, 0),
            LossKind.Huber when Math.Sqrt(width / square) is var slope =>
                (2 * slope * square - width, slope, -slope / (2 * square)),
            _ => (share * (3 * square - width), 4 * share * share, -8 * share * share / (width + square)),
        };
    }
}
