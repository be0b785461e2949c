namespace PoseGraph.Robust;

/// <summary>
/// The loops that are in a growing map, and the rules by which they come and go. Each rule tells whether any did.
/// </summary>
/// <param name="isKept">There is an entry for each of <see cref="Screening.Loops"/>. It is changed in place.</param>
/// <param name="stages">They choose the rules.</param>
internal sealed class ActiveSet(bool[] isKept, Stages stages = Stages.All)
{
    /// <summary>A loop that was dropped this often stays out, which ends any cycle.</summary>
    private const int MostDrops = 2;

    private readonly int[] drops = new int[isKept.Length];
    private int[] barred = [];

    public bool[] IsKept => isKept;

    public IEnumerable<int> Kept => Enumerable.Range(0, isKept.Length).Where(loop => isKept[loop]);

    public IEnumerable<int> Others => Enumerable.Range(0, isKept.Length).Where(loop => !isKept[loop]);

    public int DropsOf(int loop) => drops[loop];

    /// <summary>Keeps these loops out until <see cref="Readmit"/> is called.</summary>
    public ActiveSet Bar(int[] loops)
    {
        barred = loops;
        foreach (int loop in loops)
        {
            isKept[loop] = false;
            drops[loop] = MostDrops;
        }
        return this;
    }

    public bool Readmit(Odds odds)
    {
        Array.ForEach(barred, loop => drops[loop] = 0);
        barred = [];
        return Add(odds);
    }

    /// <summary>
    /// Adds all the loops that are sure. Failing that it adds the likeliest, few enough to be outvoted.
    /// </summary>
    public bool Add(Odds odds)
    {
        int[] likely = [.. Others.Where(loop => drops[loop] < MostDrops && odds.Of(loop) > 0)];
        int[] chosen = stages.HasFlag(Stages.SureFirst) ? Array.FindAll(likely, odds.IsSure) : likely;
        if (chosen is [] && likely is not [])
        {
            int batch = stages.HasFlag(Stages.SmallBatches) ? 1 + isKept.Count(true) / 4 : likely.Length;
            chosen = [.. likely.OrderByDescending(odds.Of).Take(batch)];
        }
        Array.ForEach(chosen, loop => isKept[loop] = true);
        return chosen.Length > 0;
    }

    /// <summary>
    /// Drops the loops that are past the gate. The true ones among them come back once the false are gone.
    /// </summary>
    public bool DropRefuted(Misfit[] misfits, double gate) =>
        Drop([.. Kept.Where(loop => misfits[loop].Square > gate)]);

    /// <summary>Drops the loops that are within the gate, yet likelier false than true.</summary>
    public bool DropUnlikely(Misfit[] misfits, Odds odds) =>
        stages.HasFlag(Stages.Odds) && Drop([.. Kept.Where(loop => misfits[loop].IsTestable && odds.Of(loop) < 0)]);

    private bool Drop(int[] loops)
    {
        foreach (int loop in loops)
        {
            isKept[loop] = false;
            drops[loop]++;
        }
        return loops.Length > 0;
    }
}
