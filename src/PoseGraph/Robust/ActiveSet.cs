namespace PoseGraph.Robust;

/// <summary>
/// The loops that are in a growing map, and the rules by which they come and go. Each says if any did.
/// </summary>
/// <param name="isKept">For each of <see cref="Screening.Loops"/>. It is changed in place.</param>
internal sealed class ActiveSet(bool[] isKept)
{
    /// <summary>A loop that was dropped this often stays out, which ends any cycle.</summary>
    private const int MostDrops = 2;

    private readonly int[] drops = new int[isKept.Length];
    private int[] barred = [];

    public bool[] IsKept => isKept;

    public IEnumerable<int> Kept => Enumerable.Range(0, isKept.Length).Where(loop => isKept[loop]);

    public IEnumerable<int> Others => Enumerable.Range(0, isKept.Length).Where(loop => !isKept[loop]);

    public int DropsOf(int loop) => drops[loop];

    /// <summary>Drops these loops until no other wants in.</summary>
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
    /// Adds all that are sure, or failing that the likeliest: few enough for the kept ones to outvote.
    /// </summary>
    public bool Add(Odds odds)
    {
        int[] likely = [.. Others.Where(loop => drops[loop] < MostDrops && odds.Of(loop) > 0)];
        int[] chosen = Array.FindAll(likely, odds.IsSure);
        if (chosen.Length == 0 && likely.Length > 0)
        {
            double best = likely.Max(odds.Of);
            chosen =
            [
                .. likely.Where(loop => odds.Of(loop) > best - 2).OrderByDescending(odds.Of).Take(1 + Kept.Count() / 4),
            ];
        }

        Array.ForEach(chosen, loop => isKept[loop] = true);
        return chosen.Length > 0;
    }

    /// <summary>A false loop makes its neighbours fit badly too, though less so. Only the worst therefore go.</summary>
    public bool DropRefuted(Misfit[] misfits, double gate)
    {
        double worst = Kept.Select(loop => misfits[loop].Square).DefaultIfEmpty().Max();
        return Drop(Kept.Where(loop => misfits[loop].Square > Math.Max(gate, worst / 3)));
    }

    /// <summary>The same for loops that pass the gate, yet are likelier false than true.</summary>
    public bool DropUnlikely(Misfit[] misfits, Odds odds)
    {
        int[] unlikely = [.. Kept.Where(loop => misfits[loop].IsTestable && odds.Of(loop) < 0)];
        double least = unlikely.Select(odds.Of).DefaultIfEmpty().Min();
        return Drop(unlikely.Where(loop => odds.Of(loop) <= least / 2));
    }

    private bool Drop(IEnumerable<int> loops)
    {
        int[] bad = [.. loops];
        Array.ForEach(bad, loop => (isKept[loop], drops[loop]) = (false, drops[loop] + 1));
        return bad.Length > 0;
    }
}
