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
    public TreeSplit(BlockLayout layout, Func<Panel, double> workOf, int shares, double leastWork)
    {
        Supernode[] supernodes = layout.Symbolic.Supernodes;
        var work = new double[supernodes.Length];
        List<int> roots = [], trunk = [];
        double total = 0;
        for (int index = 0; index < supernodes.Length; index++)
        {
            work[index] += workOf(layout.Panels[index]);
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
        Comparison<int> heaviestFirst = (left, right) => (work[right], left).CompareTo((work[left], right));
        for (roots.Sort(heaviestFirst);
            trunk.Count < 40 * (Shares - 1) && !IsBalanced(roots, work);
            roots.Sort(heaviestFirst))
        {
            int top = roots[0];
            trunk.Add(top);
            roots.RemoveAt(0);
            int lowest = supernodes[top].FirstDescendant;
            for (int child = top - 1; child >= lowest; child = supernodes[child].FirstDescendant - 1)
            {
                roots.Add(child);
            }
        }

        trunk.Sort();
        (Subtrees, Trunk) = ([.. roots], [.. trunk]);
    }

    /// <summary>1 if the work is too small to share.</summary>
    public int Shares { get; }

    /// <summary>The roots of the subtrees, heaviest first.</summary>
    public int[] Subtrees { get; }

    /// <summary>The supernodes above the subtrees, rising.</summary>
    public int[] Trunk { get; }

    private bool IsBalanced(List<int> subtrees, double[] work)
    {
        Span<double> loads = stackalloc double[Shares];
        double total = 0;
        foreach (int subtree in subtrees)
        {
            loads[0] += work[subtree];
            total += work[subtree];
            loads.Sort();
        }

        return loads[^1] * Shares <= 1.06 * total;
    }
}
