namespace PoseGraph.Linear;

/// <summary>
/// The tree of supernodes, cut into subtrees that threads can take independently and the trunk above them.
/// </summary>
internal sealed class TreeSplit
{
    /// <param name="layout">The tree and its panels.</param>
    /// <param name="workOf">What a panel costs.</param>
    /// <param name="shares">How many even loads the subtrees should make.</param>
    /// <param name="leastWork">Below this total the tree is left whole.</param>
    public TreeSplit(BlockLayout layout, Work workOf, int shares, double leastWork)
    {
        Supernode[] supernodes = layout.Symbolic.Supernodes;
        var work = new float[supernodes.Length];
        List<int> roots = [], trunk = [];
        double total = 0;
        for (int index = 0; index < supernodes.Length; index++)
        {
            work[index] += (float)workOf(layout.Panels[index]);
            if (supernodes[index].Parent == Supernode.None)
            {
                roots.Add(index);
                total += work[index];
            }
            else
            {
                work[supernodes[index].Parent] += work[index];
            }
        }

        // The heaviest root moves to the trunk. A tree that is one long branch never balances, so that is cut off.
        Shares = total < leastWork ? 1 : shares;
        Comparer<int> heaviestFirst = Comparer<int>.Create(
            (left, right) => work[left] == work[right] ? left - right : work[right].CompareTo(work[left]));
        roots.Sort(heaviestFirst);
        while (trunk.Count < 40 * (Shares - 1) && !IsBalanced(roots, work))
        {
            int top = roots[0];
            trunk.Add(top);
            roots.RemoveAt(0);
            int lowest = supernodes[top].FirstDescendant;
            for (int child = top - 1; child >= lowest; child = supernodes[child].FirstDescendant - 1)
            {
                roots.Insert(~roots.BinarySearch(child, heaviestFirst), child);
            }
        }

        trunk.Sort();
        (Subtrees, Trunk) = ([.. roots], [.. trunk]);
    }

    public delegate double Work(in Panel panel);

    /// <summary>1 if the work is too small to share.</summary>
    public int Shares { get; }

    /// <summary>The roots of the subtrees, heaviest first.</summary>
    public int[] Subtrees { get; }

    /// <summary>The supernodes above the subtrees, rising.</summary>
    public int[] Trunk { get; }

    private bool IsBalanced(List<int> subtrees, float[] work)
    {
        Span<double> loads = stackalloc double[Shares];
        double total = 0;
        foreach (int subtree in subtrees)
        {
            // The loads stay in rising order, and the least takes the subtree.
            double load = loads[0] + work[subtree];
            int place = 0;
            for (; place + 1 < loads.Length && loads[place + 1] < load; place++)
            {
                loads[place] = loads[place + 1];
            }
            loads[place] = load;
            total += work[subtree];
        }

        return loads[^1] * Shares <= 1.06 * total;
    }
}
