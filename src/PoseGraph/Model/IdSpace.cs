namespace PoseGraph.Model;

/// <summary>
/// Turns 64-bit ids into indices by rising id. Each mention of an id gets a 32-bit handle, which is
/// the id itself when that fits; <see cref="Rank"/> then overwrites the handles with indices.
/// </summary>
internal sealed class IdSpace
{
    /// <summary>Ids up to this are their own handles.</summary>
    public const ulong LargestOwnHandle = int.MaxValue;

    private readonly List<ulong> largeIds = [];
    private ulong lowest = ulong.MaxValue;
    private ulong highest;
    private int mentions;

    /// <summary>Takes note of ids that the caller has used as their own handles.</summary>
    public void Note(ulong lowestId, ulong highestId, int count) =>
        (lowest, highest, mentions) = (Math.Min(lowest, lowestId), Math.Max(highest, highestId), mentions + count);

    public int HandleOf(ulong id)
    {
        Note(id, id, 1);
        if (id <= LargestOwnHandle)
        {
            return (int)id;
        }

        largeIds.Add(id);
        return -largeIds.Count;
    }

    /// <summary>Replaces handles by indices and returns the ids, rising. The columns must hold every handle.</summary>
    public ulong[] Rank(List<int[]> columns) =>
        mentions == 0 ? [] : highest - lowest < 4UL * (ulong)mentions ? RankByTable(columns) : RankBySorting(columns);

    private ulong IdOf(int handle) => handle >= 0 ? (ulong)handle : largeIds[~handle];

    private ulong[] RankByTable(List<int[]> columns)
    {
        var used = new bool[highest - lowest + 1];
        foreach (int[] column in columns)
        {
            foreach (ref int handle in column.AsSpan())
            {
                handle = (int)(IdOf(handle) - lowest);
                used[handle] = true;
            }
        }

        var ids = new ulong[used.AsSpan().Count(true)];
        for (int offset = 0, index = 0; offset < used.Length; offset++)
        {
            if (used[offset])
            {
                ids[index++] = lowest + (ulong)offset;
            }
        }

        if (ids.Length < used.Length)
        {
            CloseGaps(columns, ids);
        }

        return ids;
    }

    private void CloseGaps(List<int[]> columns, ulong[] ids)
    {
        var indices = new int[highest - lowest + 1];
        for (int index = 0; index < ids.Length; index++)
        {
            indices[ids[index] - lowest] = index;
        }

        foreach (int[] column in columns)
        {
            foreach (ref int offset in column.AsSpan())
            {
                offset = indices[offset];
            }
        }
    }

    private ulong[] RankBySorting(List<int[]> columns)
    {
        var distinct = new HashSet<ulong>();
        foreach (int[] column in columns)
        {
            foreach (int handle in column)
            {
                distinct.Add(IdOf(handle));
            }
        }

        ulong[] ids = [.. distinct];
        Array.Sort(ids);
        foreach (int[] column in columns)
        {
            foreach (ref int handle in column.AsSpan())
            {
                handle = Array.BinarySearch(ids, IdOf(handle));
            }
        }

        return ids;
    }
}
