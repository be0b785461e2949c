namespace PoseGraph.Linear;

/// <summary>
/// Which blocks of a symmetric matrix are coupled: an undirected graph with no loops or repeated links.
/// </summary>
internal sealed class BlockPattern(int[] starts, int[] neighbours)
{
    /// <summary>Where each node's neighbours begin, and one more for the end.</summary>
    public int[] Starts { get; } = starts;

    /// <summary>May be longer than <see cref="LinkEnds"/>.</summary>
    public int[] Neighbours { get; } = neighbours;

    public int Count => Starts.Length - 1;

    /// <summary>Twice the number of links.</summary>
    public int LinkEnds => Starts[^1];

    public ReadOnlySpan<int> this[int node] => Neighbours.AsSpan(Starts[node], Starts[node + 1] - Starts[node]);

    /// <summary>
    /// Links <c>first[k]</c> with <c>second[k]</c>. A pair with a negative or twice the same node is skipped.
    /// </summary>
    public static BlockPattern FromPairs(int count, ReadOnlySpan<int> first, ReadOnlySpan<int> second)
    {
        var starts = new int[count + 1];
        for (int pair = 0; pair < first.Length; pair++)
        {
            if (IsLink(first[pair], second[pair]))
            {
                starts[first[pair]]++;
                starts[second[pair]]++;
            }
        }

        for (int node = 0; node < count; node++)
        {
            starts[node + 1] += starts[node];
        }

        int[] neighbours = GC.AllocateUninitializedArray<int>(starts[count]);
        for (int pair = first.Length - 1; pair >= 0; pair--)
        {
            if (IsLink(first[pair], second[pair]))
            {
                neighbours[--starts[first[pair]]] = second[pair];
                neighbours[--starts[second[pair]]] = first[pair];
            }
        }

        DropRepeats(starts, neighbours);
        return new BlockPattern(starts, neighbours);
    }

    private static bool IsLink(int first, int second) => (first | second) >= 0 && first != second;

    private static void DropRepeats(int[] starts, int[] neighbours)
    {
        var seenFrom = new int[starts.Length];
        int kept = 0;
        for (int node = 0, next = 0; node + 1 < starts.Length; node++)
        {
            for (int end = starts[node + 1]; next < end; next++)
            {
                int neighbour = neighbours[next];
                if (seenFrom[neighbour] != node + 1)
                {
                    seenFrom[neighbour] = node + 1;
                    neighbours[kept++] = neighbour;
                }
            }

            starts[node + 1] = kept;
        }
    }
}
