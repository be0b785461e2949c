namespace PoseGraph.Robust;

/// <summary>The log odds that each loop is true, given its misfit against some map.</summary>
internal sealed class Odds(Screening screening, Misfit[] misfits, InlierNoise noise)
{
    /// <summary>Where a loop may join a map without waiting to see what the other newcomers do to it.</summary>
    private const double Sure = 5;

    /// <summary>So few loops say little of their noise: unless one is refuted outright, all are believed.</summary>
    private const int FewLoops = 30;

    /// <summary>A whole group can be one mistake, so only this many of a loop's fellows count.</summary>
    private const int MostWitnesses = 3;

    /// <summary>
    /// True loops come in runs, so one that no other agrees with is judged by the record of its like.
    /// </summary>
    private readonly double lonePrior =
        PriorOf([.. misfits.Where((_, loop) => screening.GroupSizes[loop] == 1)], misfits.Length, noise);

    /// <summary>Before a loop's own misfit is known, from the share of loops that the map refutes.</summary>
    public double Prior { get; } = PriorOf(misfits, misfits.Length, noise);

    /// <summary>With the word of the loops that agree with it.</summary>
    public double Of(int loop) =>
        EvidenceOf(loop) + PriorOf(loop)
        + Screening.Agreement * Math.Min(MostWitnesses, screening.GroupSizes[loop] - 1);

    /// <summary>
    /// A vague map refutes nothing and so flatters the prior, which therefore counts only against a loop.
    /// </summary>
    public bool IsSure(int loop) => EvidenceOf(loop) + Math.Min(0, PriorOf(loop))
        > (screening.GroupSizes[loop] > MostWitnesses ? Sure - Screening.Agreement : Sure);

    private static double PriorOf(Misfit[] some, int all, InlierNoise noise) =>
        some.Count(misfit => !noise.Admits(misfit)) is var refuted && (refuted > 0 || all >= FewLoops)
            ? Math.Log((some.Length - refuted + 1) / (refuted + 0.01))
            : 10 * Sure;

    private double PriorOf(int loop) => screening.GroupSizes[loop] == 1 ? Math.Min(Prior, lonePrior) : Prior;

    private double EvidenceOf(int loop) =>
        noise.Admits(misfits[loop]) ? noise.Evidence(misfits[loop], screening.LogVolume) : double.NegativeInfinity;
}
