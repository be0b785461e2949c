namespace PoseGraph.Robust;

/// <summary>The log odds that each loop is true, given its misfit against some map.</summary>
internal sealed class Odds(Screening screening, Misfit[] misfits, InlierNoise noise)
{
    /// <summary>Where a loop may join a map without waiting to see what the other newcomers do to it.</summary>
    public const double Sure = 5;

    /// <summary>So few loops say little of their noise: unless one is refuted outright, all are believed.</summary>
    private const int FewLoops = 30;

    /// <summary>A whole group can be one mistake, so only this many of a loop's fellows count.</summary>
    private const int MostWitnesses = 3;

    /// <summary>Before a loop's own misfit is known, from the share of loops that the map refutes.</summary>
    public double Prior { get; } = misfits.Count(misfit => !noise.Admits(misfit)) is var refuted
        && (refuted > 0 || misfits.Length >= FewLoops)
        ? Math.Log((misfits.Length - refuted + 1) / (refuted + 0.01))
        : 10 * Sure;

    /// <summary>With the word of the loops that agree with it.</summary>
    public double Of(int loop) =>
        Alone(loop) + Screening.Agreement * Math.Min(MostWitnesses, screening.GroupSizes[loop] - 1);

    public double Alone(int loop) => noise.Admits(misfits[loop])
        ? Prior + noise.Evidence(misfits[loop], screening.LogVolume)
        : double.NegativeInfinity;
}
