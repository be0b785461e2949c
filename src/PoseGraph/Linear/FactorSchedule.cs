using System.Runtime.CompilerServices;
using PoseGraph.Linear.Kernels;

namespace PoseGraph.Linear;

/// <summary>
/// Shares a factorization among threads, and plans where each update matrix waits for its parent. Whole subtrees go
/// to single threads; the trunk above them is taken in order, with threads sharing each of its large fronts.
/// </summary>
internal sealed class FactorSchedule
{
    /// <summary>Below about a third of a millisecond, waking a thread costs more than it saves.</summary>
    private const double LeastParallelWork = 4e6;

    private readonly BlockLayout layout;
    private readonly Supernode[] supernodes;
    private readonly long[] updateStarts;
    private readonly bool[] isSubtreeRoot;

    public FactorSchedule(BlockLayout layout, int threads)
    {
        this.layout = layout;
        supernodes = layout.Symbolic.Supernodes;
        updateStarts = new long[supernodes.Length];
        isSubtreeRoot = new bool[supernodes.Length];
        var split = new TreeSplit(layout, WorkOf, threads, LeastParallelWork);
        (Threads, Subtrees, Trunk) = (split.Shares, split.Subtrees, split.Trunk);
        foreach (int root in Subtrees)
        {
            (isSubtreeRoot[root], updateStarts[root]) = (true, SharedLength);
            SharedLength += layout.Panels[root].UpdateLength;
        }

        StackLength = PlanStacks();
    }

    public int Threads { get; }

    /// <summary>The roots of the subtrees, heaviest first.</summary>
    public int[] Subtrees { get; }

    /// <summary>The supernodes above the subtrees, rising.</summary>
    public int[] Trunk { get; }

    /// <summary>
    /// Numbers of workspace for all threads: the updates of the subtrees' roots, a stack each, and room for each to
    /// pack its strips.
    /// </summary>
    public long WorkspaceLength => StripsStart(Threads);

    private long SharedLength { get; }

    private long StackLength { get; }

    public long StripsStart(int worker) =>
        SharedLength + Threads * StackLength + worker * (long)RankUpdate.RoomFor(layout.TallestPanel);

    /// <summary>Where in the workspace a supernode's update is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long UpdateStart(int supernode, int worker)
    {
        long start = updateStarts[supernode];
        return isSubtreeRoot[supernode]
            ? start
            : SharedLength + (start < 0 ? worker + 1 : worker) * StackLength + start;
    }

    /// <summary>In units of the time of one operation in a large front.</summary>
    private static double WorkOf(in Panel panel) => panel.IsSmall
        ? 1000 + 300 * panel.Width + 2 * panel.Operations + 8 * panel.UpdateLength
        : 4000 + panel.Operations + 12 * panel.UpdateLength;

    /// <summary>
    /// Two stacks grow toward each other, one for supernodes at even depth and one for odd. A parent's update is then
    /// pushed on one while its children's are popped from the other, and nothing is ever moved.
    /// </summary>
    private long PlanStacks()
    {
        var isOdd = new bool[supernodes.Length];
        for (int index = supernodes.Length - 1; index >= 0; index--)
        {
            isOdd[index] = supernodes[index].Parent != Supernode.None && !isOdd[supernodes[index].Parent];
        }

        long even = 0, odd = 0, most = 0;
        foreach (int root in Subtrees)
        {
            for (int index = supernodes[root].FirstDescendant; index <= root; index++)
            {
                Visit(index);
            }
        }

        Array.ForEach(Trunk, Visit);
        return most;

        void Visit(int index)
        {
            if (!isSubtreeRoot[index])
            {
                long length = layout.Panels[index].UpdateLength;
                (isOdd[index] ? ref odd : ref even) += length;
                updateStarts[index] = isOdd[index] ? -odd : even - length;
                most = Math.Max(most, even + odd);
            }

            int lowest = supernodes[index].FirstDescendant;
            for (int child = index - 1; child >= lowest; child = supernodes[child].FirstDescendant - 1)
            {
                (isOdd[child] ? ref odd : ref even) -= isSubtreeRoot[child] ? 0 : layout.Panels[child].UpdateLength;
            }
        }
    }
}
