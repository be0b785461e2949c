namespace PoseGraph.Robust;

/// <summary>The log odds that each loop is true, given its misfit against some map.</summary>
internal sealed class Odds(Screening screening, Misfit[] misfits, InlierNoise noise)
{
    /// <summary>At these odds a loop may join a map without waiting to see what the other newcomers do to it.</summary>
    private const double Sure = 5;

    /// <summary>So few loops say little of their noise. Unless one is refuted outright, all are believed.</summary>
    private const int FewLoops = 30;

    /// <summary>
    /// True loops come in runs, so one that no other agrees with is judged by the record of its like.
    /// </summary>
    private readonly double lonePrior = screening.Uses(Stages.LoneLoops)
        ? PriorOf([.. misfits.Where((_, loop) => screening.GroupSizes[loop] == 1)], misfits.Length, noise)
        : double.PositiveInfinity;

    /// <summary>These are the odds before a loop's own misfit is known, from the share that the map refutes.</summary>
    public double Prior { get; } = PriorOf(misfits, misfits.Length, noise);

    /// <summary>Gives a loop's odds. A whole group can be one mistake, so only a few of its fellows count.</summary>
    public double Of(int loop) => EvidenceOf(loop) + PriorOf(loop)
        + Screening.Agreement * Math.Min(Screening.LeastGroup, screening.GroupSizes[loop] - 1);

    /// <summary>A vague map refutes nothing and so flatters the prior, which here counts only against a loop.</summary>
    public bool IsSure(int loop)
    {
        double support = screening.GroupSizes[loop] > Screening.LeastGroup ? Screening.Agreement : 0;
        return EvidenceOf(loop) + Math.Min(0, PriorOf(loop)) + support > Sure;
    }

    private static double PriorOf(Misfit[] some, int all, InlierNoise noise)
    {
        int refuted = some.Count(misfit => !noise.Admits(misfit));
        return refuted == 0 && all < FewLoops ? 10 * Sure : Math.Log((some.Length - refuted + 1) / (refuted + 0.01));
    }

    private double PriorOf(int loop) => screening.GroupSizes[loop] == 1 ? Math.Min(Prior, lonePrior) : Prior;

    private double EvidenceOf(int loop) =>
        noise.Admits(misfits[loop]) ? noise.Evidence(misfits[loop], screening.LogVolume) : double.NegativeInfinity;
}
