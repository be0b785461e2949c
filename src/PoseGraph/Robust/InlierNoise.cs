namespace PoseGraph.Robust;

/// <summary>
/// How noisy the true edges are beside what their weights claim, and so how badly a true loop may fit.
/// </summary>
/// <param name="Law">It is that of a misfit under fair weights.</param>
/// <param name="Scale">This is the typical variance over the one that Ω stands for.</param>
/// <param name="TailScale">This is the same, as the upper quartile shows it.</param>
/// <param name="Stages">They tell whether to allow for heavy tails.</param>
internal sealed record InlierNoise(ChiSquare Law, double Scale, double TailScale, Stages Stages)
{
    /// <summary>Fewer misfits than this give no scale.</summary>
    public const int LeastCount = 8;

    /// <summary>
    /// Scan matchers have heavy tails: the worst true loops of real graphs pass the Gaussian gate fourfold.
    /// </summary>
    private const double TailRoom = 5;

    /// <summary>A Student's t with so many degrees of freedom stands for those tails.</summary>
    private const double TailFreedom = 4;

    /// <summary>
    /// This is the largest <see cref="Misfit.Square"/> of a true loop. Tails get room only as far as the weights
    /// themselves allow.
    /// </summary>
    public double Gate { get; } =
        Law.Gate * Math.Min(Math.Max(1, Scale), Stages.HasFlag(Stages.HeavyTails) ? TailRoom * TailScale : Scale);

    /// <summary>This is the same gate at the 99% quantile, where a kernel should begin to give way.</summary>
    public double Knee => Gate * Law.Knee / Law.Gate;

    /// <summary>Gives the noise that the misfits of true edges show. It sorts them.</summary>
    public InlierNoise Learn(double[] squares, double leastScale)
    {
        double scale = Math.Max(leastScale, Sample.Quantile(squares, 0.5) / Law.Median);
        double tailScale = Math.Max(scale, Sample.Quantile(squares, 0.75) / Law.UpperQuartile);
        return new InlierNoise(Law, scale, tailScale, Stages);
    }

    public InlierNoise AtLeast(double scale) =>
        new(Law, Math.Max(Scale, scale), Math.Max(TailScale, scale), Stages);

    public bool Admits(Misfit misfit) => misfit.Square <= Gate;

    /// <summary>
    /// Gives the log of how much likelier a misfit is for a true loop than for one anywhere in a volume.
    /// </summary>
    public double Evidence(Misfit misfit, double logVolume)
    {
        if (!misfit.IsTestable)
        {
            return 0;
        }

        // The tails are those of single edges. The more edges share in a misfit, the nearer it is to Gaussian.
        double sharing = Stages.HasFlag(Stages.Dilution) ? Math.Min(misfit.Dilution / Law.Size, 2) : 0;
        double freedom = TailFreedom * Math.Exp(sharing);
        double square = misfit.Square / Scale;
        double penalty = Stages.HasFlag(Stages.HeavyTails)
            ? (freedom + Law.Size) / 2 * Math.Log(1 + square / freedom)
            : square / 2;
        return Math.Max(0, logVolume - misfit.LogVolume - Law.Size / 2.0 * Math.Log(Math.Tau * Scale)) - penalty;
    }
}
