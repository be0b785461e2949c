namespace PoseGraph.Model;

/// <summary>Union-find with path halving. A set is named by its lowest member.</summary>
internal readonly struct DisjointSets
{
    private readonly int[] parents;

    public DisjointSets(int count)
    {
        parents = new int[count];
        for (int member = 0; member < count; member++)
        {
            parents[member] = member;
        }
    }

    public int Find(int member)
    {
        while (parents[member] != member)
        {
            member = parents[member] = parents[parents[member]];
        }

        return member;
    }

    /// <summary>False if the two were in one set already.</summary>
    public bool Join(int first, int second)
    {
        (first, second) = (Find(first), Find(second));
        parents[Math.Max(first, second)] = Math.Min(first, second);
        return first != second;
    }
}
