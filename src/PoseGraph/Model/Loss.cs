namespace PoseGraph;

/// <summary>The curves that turn c = rᵀΩr into a cost, each with a width w in units of cost.</summary>
internal enum LossKind
{
    /// <summary>The cost is wc / (w + c). A switchable edge has this cost once its switch is solved for.</summary>
    Switch,

    /// <summary>The cost is c up to w, and then 2√(wc) − w.</summary>
    Huber,

    /// <summary>The cost is w log(1 + c / w).</summary>
    Cauchy,

    /// <summary>
    /// The cost is c up to w, and then w (3c − w) / (w + c). Its slope is dynamic covariance scaling (Agarwal et al.,
    /// 2013).
    /// </summary>
    Dcs,
}

/// <summary>
/// Makes a large residual count for less than its square c = rᵀΩr. Each curve gives way near c = δ², so δ counts
/// standard deviations. The default leaves c as it is.
/// </summary>
public readonly record struct Loss
{
    internal Loss(LossKind kind, double width)
    {
        Kind = width > 0 ? kind : default;
        Width = width;
    }

    internal LossKind Kind { get; }

    /// <summary>It is in units of cost, and 0 for a plain square.</summary>
    internal double Width { get; }

    /// <summary>The cost is c up to δ², and then 2δ√c − δ².</summary>
    public static Loss Huber(double delta) => Of(LossKind.Huber, delta);

    /// <summary>The cost is δ² log(1 + c / δ²).</summary>
    public static Loss Cauchy(double delta) => Of(LossKind.Cauchy, delta);

    /// <summary>The cost is δ²c / (δ² + c), which never passes δ².</summary>
    public static Loss GemanMcClure(double delta) => Of(LossKind.Switch, delta);

    /// <summary>Gives the cost, and its first and second derivatives by <paramref name="square"/>.</summary>
    internal (double Cost, double Slope, double Bend) Apply(double square)
    {
        if (Width == 0 || (square <= Width && Kind is LossKind.Huber or LossKind.Dcs))
        {
            return (square, 1, 0);
        }
        double sum = Width + square;
        double share = Kind == LossKind.Huber ? Math.Sqrt(Width / square) : Width / sum;
        return Kind switch
        {
            LossKind.Switch => (share * square, share * share, -2 * share * share / sum),
            LossKind.Cauchy => (Width * double.LogP1(square / Width), share, -share / sum),
            LossKind.Huber => (2 * share * square - Width, share, -share / (2 * square)),
            _ => (share * (3 * square - Width), 4 * share * share, -8 * share * share / sum),
        };
    }

    private static Loss Of(LossKind kind, double delta) => delta > 0 && double.IsFinite(delta * delta)
        ? new Loss(kind, delta * delta)
        : throw new ArgumentOutOfRangeException(nameof(delta), delta, "The width of a loss must be above 0.");
}
