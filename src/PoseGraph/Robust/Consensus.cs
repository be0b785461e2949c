using PoseGraph.Model;

namespace PoseGraph.Robust;

/// <summary>A set of loops in which each fits the others, and no further one does.</summary>
/// <param name="IsKept">There is an entry for each of <see cref="Screening.Loops"/>.</param>
/// <param name="Misfits">They hold each of those loops against the map of all the other kept ones.</param>
/// <param name="Estimate">This is roughly the optimum with the kept loops.</param>
/// <param name="Cost">This is the cost of that estimate.</param>
/// <param name="LogStiffness">See <see cref="TrialMap.LogStiffness"/>.</param>
/// <param name="Noise">It is that of the kept loops.</param>
internal sealed record Consensus(
    bool[] IsKept, Misfit[] Misfits, Estimate Estimate, double Cost, double LogStiffness, InlierNoise Noise)
{
    /// <summary>Gives the log posterior of this choice of loops, under the noise and the odds of another.</summary>
    public double Score(Screening screening, Consensus judge)
    {
        double prior = new Odds(screening, judge.Misfits, judge.Noise).Prior;
        double kept = IsKept.Count(true);
        return LogLikelihood(screening, judge.Noise.TailScale, kept * Noise.Law.Size)
            + kept * (prior + screening.LogVolume);
    }

    /// <summary>
    /// Gives the log likelihood of all measurements at the likeliest noise scale, with each rejected loop anywhere in a
    /// volume. It compares different readings of one file.
    /// </summary>
    public double Likelihood(Screening screening, double logVolume)
    {
        double kept = IsKept.Count(true);
        double checks = Math.Max(1, screening.TrustedChecks + kept * Noise.Law.Size);
        double share = (kept + 1) / (IsKept.Length + 2);
        return LogLikelihood(screening, Math.Max(Cost / checks, screening.LeastScale), checks)
            + kept * Math.Log(share) + (IsKept.Length - kept) * (Math.Log(1 - share) - logVolume);
    }

    /// <summary>Gives the log likelihood of the map's edges, with the poses integrated out.</summary>
    private double LogLikelihood(Screening screening, double scale, double checks)
    {
        Span<double> root = stackalloc double[Noise.Law.Size * Noise.Law.Size];
        double sum = -Cost / (2 * scale) - checks / 2 * Math.Log(Math.Tau * scale) - LogStiffness;
        foreach ((int edge, bool isIn) in screening.EdgesOf(IsKept).Index())
        {
            sum -= isIn ? screening.Measurements.RelativeNoise.RootOf(edge, root) : 0;
        }
        return sum;
    }
}
