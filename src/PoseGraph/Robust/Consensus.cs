using PoseGraph.Model;

namespace PoseGraph.Robust;

/// <summary>A set of loops in which each fits the others, and no further one does.</summary>
/// <param name="IsKept">For each of <see cref="Screening.Loops"/>.</param>
/// <param name="Misfits">Likewise: each against the map of all the other kept ones.</param>
/// <param name="Estimate">Roughly the optimum with those loops.</param>
/// <param name="Cost">Of that estimate.</param>
/// <param name="LogStiffness">See <see cref="TrialMap.LogStiffness"/>.</param>
/// <param name="Noise">Of the kept loops.</param>
internal sealed record Consensus(
    bool[] IsKept, Misfit[] Misfits, Estimate Estimate, double Cost, double LogStiffness, InlierNoise Noise)
{
    /// <summary>The log posterior of this choice of loops, under the noise and the odds of another.</summary>
    public double Score(Screening screening, Consensus judge)
    {
        double scale = judge.Noise.TailScale, prior = new Odds(screening, judge.Misfits, judge.Noise).Prior;
        int kept = IsKept.Count(true);
        return LogLikelihood(screening, scale, (double)kept * Noise.Size) + kept * (prior + screening.LogVolume);
    }

    /// <summary>
    /// The log likelihood of all measurements at the likeliest noise scale, with each rejected loop anywhere in a
    /// volume. It compares different readings of one file.
    /// </summary>
    public double Likelihood(Screening screening, double logVolume)
    {
        (int kept, int all) = (IsKept.Count(true), IsKept.Length);
        double checks = Math.Max(1, screening.TrustedChecks + kept * Noise.Size), share = (kept + 1.0) / (all + 2);
        return LogLikelihood(screening, Math.Max(Cost / checks, screening.LeastScale), checks)
            + kept * Math.Log(share) + (all - kept) * (Math.Log(1 - share) - logVolume);
    }

    /// <summary>Of the map's edges, with the poses integrated out.</summary>
    private double LogLikelihood(Screening screening, double scale, double checks)
    {
        Span<double> root = stackalloc double[Noise.Size * Noise.Size];
        double sum = -Cost / (2 * scale) - checks / 2 * Math.Log(Math.Tau * scale) - LogStiffness;
        foreach ((int edge, bool isIn) in screening.EdgesOf(IsKept).Index())
        {
            sum -= isIn ? screening.EdgeNoise.RootOf(edge, root) : 0;
        }

        return sum;
    }
}
