using System.Runtime.InteropServices;
using PoseGraph.Linear.Kernels;

namespace PoseGraph.Online;

/// <summary>
/// Arranges loose unknowns into new cliques, and hangs the given nodes under them. It computes no number.
/// </summary>
internal sealed class CliquePlanner(Unknowns unknowns)
{
    /// <summary>
    /// A clique's upkeep takes as long as this many operations, and this many more for each entry it passes on.
    /// </summary>
    private const double Upkeep = 3000;
    private const double UpkeepPerEntry = 16;

    private readonly ConstrainedOrdering ordering = new();
    private readonly Stack<Clique> spare = [];
    private readonly List<Clique> planned = [];
    private Group[] groups = [];
    private int[] ranks = [];
    private int[] ranked = [];
    private long serial;

    public void Recycle(Clique clique) => spare.Push(clique);

    /// <summary>Gives the new cliques, children first.</summary>
    /// <param name="loose">
    /// They are sorted here, which keeps the rows of old and new fronts in much the same order.
    /// </param>
    /// <param name="nodes">These terms and kept subtrees involve only loose unknowns.</param>
    public ReadOnlySpan<Clique> Plan(Span<int> loose, List<TreeNode> nodes)
    {
        loose.Sort();
        Order(loose, nodes);
        Amalgamate(loose);
        Rank(loose);
        planned.Clear();
        for (int group = 0; group < ordering.GroupCount; group++)
        {
            if (groups[group].Host == group)
            {
                planned.Add(CliqueOf(group));
            }
        }
        foreach (Clique clique in planned)
        {
            clique.Parent = null;
            if (!clique.Separator.IsEmpty)
            {
                unknowns[clique.Separator[0]].Clique!.Adopt(clique);
            }
        }
        foreach (TreeNode node in nodes)
        {
            int first = int.MaxValue;
            foreach (int unknown in node.Separator)
            {
                first = Math.Min(first, ranks[unknowns[unknown].Place]);
            }
            unknowns[ranked[first]].Clique!.Adopt(node);
        }
        return CollectionsMarshal.AsSpan(planned);
    }

    private void Order(ReadOnlySpan<int> loose, List<TreeNode> nodes)
    {
        ordering.Begin(loose.Length);
        for (int place = 0; place < loose.Length; place++)
        {
            unknowns[loose[place]].Place = place;
            if (unknowns[loose[place]].IsAtHand)
            {
                ordering.PutLast(place);
            }
        }
        foreach (TreeNode node in nodes)
        {
            ReadOnlySpan<int> separator = node.Separator;
            Span<int> element = ordering.AddElement(separator.Length);
            for (int index = 0; index < element.Length; index++)
            {
                element[index] = unknowns[separator[index]].Place;
            }
        }
        ordering.Order();
    }

    /// <summary>
    /// Merges a group into its parent where the zeros that this adds cost less than a clique's upkeep.
    /// </summary>
    private void Amalgamate(ReadOnlySpan<int> loose)
    {
        int count = ordering.GroupCount;
        Scratch.Reserve(ref groups, count);
        groups.AsSpan(0, count).Clear();
        for (int place = 0; place < loose.Length; place++)
        {
            ref Group group = ref groups[ordering.GroupOf(place)];
            group.Count++;
            group.IsAtHand |= unknowns[loose[place]].IsAtHand;
            group.Width += unknowns[loose[place]].Size;
        }
        for (int index = 0; index < count; index++)
        {
            ref Group group = ref groups[index];
            group.Host = count;
            foreach (int place in ordering.SeparatorOf(index))
            {
                group.Separator += unknowns[loose[place]].Size;
                group.Host = Math.Min(group.Host, ordering.GroupOf(place));
            }
        }
        for (int index = 0; index < count; index++)
        {
            ref Group group = ref groups[index];
            if (group.Host < count && IsWorthMerging(group, groups[group.Host]))
            {
                groups[group.Host].Width += group.Width;
                groups[group.Host].Count += group.Count;
            }
            else
            {
                group.Host = index;
            }
        }
        for (int index = count - 1; index >= 0; index--)
        {
            groups[index].Host = groups[groups[index].Host].Host;
        }
    }

    private static bool IsWorthMerging(in Group child, in Group parent)
    {
        double apart = child.Separator;
        double merged = parent.Width + parent.Separator;
        double added = child.Width * (merged - apart) * (merged + apart + child.Width);
        return child.IsAtHand == parent.IsAtHand && added < Upkeep + UpkeepPerEntry * apart * apart / 2;
    }

    /// <summary>Numbers the unknowns in the order of their elimination.</summary>
    private void Rank(ReadOnlySpan<int> loose)
    {
        Scratch.Reserve(ref ranks, loose.Length);
        Scratch.Reserve(ref ranked, loose.Length);
        for (int index = 0, end = 0; index < ordering.GroupCount; index++)
        {
            end += groups[index].Host == index ? groups[index].Count : 0;
            groups[index].FirstRank = end;
        }
        for (int place = loose.Length - 1; place >= 0; place--)
        {
            ranks[place] = --groups[groups[ordering.GroupOf(place)].Host].FirstRank;
            ranked[ranks[place]] = loose[place];
        }
    }

    private Clique CliqueOf(int index)
    {
        Group group = groups[index];
        Span<int> separator = ordering.SeparatorOf(index);
        Clique clique = spare.Count > 0 ? spare.Pop() : new Clique();
        clique.FrontalCount = group.Count;
        clique.UnknownCount = group.Count + separator.Length;
        if (clique.Unknowns.Length < clique.UnknownCount)
        {
            clique.Unknowns = new int[2 * clique.UnknownCount];
        }
        for (int member = 0; member < group.Count; member++)
        {
            clique.Unknowns[member] = ranked[group.FirstRank + member];
            ref Unknown unknown = ref unknowns[clique.Unknowns[member]];
            unknown.Clique = clique;
            unknown.IsLoose = false;
        }
        foreach (ref int place in separator)
        {
            place = ranks[place];
        }
        separator.Sort();
        for (int member = 0; member < separator.Length; member++)
        {
            clique.Unknowns[group.Count + member] = ranked[separator[member]];
        }
        clique.Shape = new FrontShape(group.Width, group.Separator);
        clique.Serial = ++serial;
        clique.FirstChild = null;
        clique.IsDoomed = false;
        return clique;
    }

    private struct Group
    {
        public int Count;
        public int Width;
        public int Separator;
        public bool IsAtHand;

        /// <summary>
        /// This is first its parent, and in the end the group that it has merged into, which may be itself.
        /// </summary>
        public int Host;
        public int FirstRank;
    }
}
