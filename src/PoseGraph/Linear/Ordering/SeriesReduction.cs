namespace PoseGraph.Linear.Ordering;

/// <summary>
/// Eliminates the nodes that have at most two neighbours, until none is left. Minimum degree would take them first too,
/// at several times the cost, and stretches of odometry make them most of many pose graphs.
/// </summary>
internal sealed class SeriesReduction
{
    /// <summary>A node beside a hub stays, since each change would search the hub's whole list.</summary>
    private const int MostSearched = 32;

    private const int Eliminated = -1;

    private readonly int[] starts;
    private readonly int[] neighbours;
    private readonly int[] degrees;
    private readonly int[] order;
    private int ordered;

    private SeriesReduction(BlockPattern pattern)
    {
        starts = pattern.Starts;
        neighbours = pattern.Neighbours[..pattern.LinkEnds];
        order = GC.AllocateUninitializedArray<int>(pattern.Count);
        degrees = GC.AllocateUninitializedArray<int>(pattern.Count);
        for (int node = 0; node < degrees.Length; node++)
        {
            degrees[node] = starts[node + 1] - starts[node];
        }
    }

    /// <summary>Gives the nodes in elimination order: first these, and then the rest by minimum degree.</summary>
    public static int[] Order(BlockPattern pattern)
    {
        var reduction = new SeriesReduction(pattern);

        // Leaves go first, since a tree then makes no fill at all.
        reduction.Reduce(mostNeighbours: 1);
        reduction.Reduce(mostNeighbours: 2);
        reduction.OrderRest();
        return reduction.order;
    }

    /// <summary>
    /// An elimination can lower its neighbours' degrees, so those that were passed already are tried again.
    /// </summary>
    private void Reduce(int mostNeighbours)
    {
        Stack<int> again = [];
        for (int next = 0; next < degrees.Length; next++)
        {
            if ((uint)degrees[next] > mostNeighbours)
            {
                continue;
            }
            int node = next;
            do
            {
                (int first, int second) = TryEliminate(node);
                foreach (int neighbour in (ReadOnlySpan<int>)[first, second])
                {
                    if ((uint)neighbour < next && degrees[neighbour] <= mostNeighbours)
                    {
                        again.Push(neighbour);
                    }
                }
            }
            while (again.TryPop(out node));
        }
    }

    /// <summary>Returns the neighbours that the node had if it went, with −1 for any that is missing.</summary>
    private (int First, int Second) TryEliminate(int node)
    {
        int degree = degrees[node];
        int first = degree is 1 or 2 ? neighbours[starts[node]] : -1;
        int second = degree == 2 ? neighbours[starts[node] + 1] : -1;
        if (degree == Eliminated || IsHub(first) || IsHub(second))
        {
            return (-1, -1);
        }
        Relink(first, node, second);
        Relink(second, node, first);
        degrees[node] = Eliminated;
        order[ordered++] = node;
        return (first, second);
    }

    private bool IsHub(int node) => node >= 0 && degrees[node] > MostSearched;

    /// <summary>
    /// Takes one neighbour out of a node's list, and puts another in unless it is missing or there already.
    /// </summary>
    private void Relink(int node, int lost, int gained)
    {
        if (node < 0)
        {
            return;
        }
        Span<int> list = neighbours.AsSpan(starts[node], degrees[node]);
        bool isNew = gained >= 0;
        int place = 0;
        for (int index = 0; index < list.Length; index++)
        {
            place = list[index] == lost ? index : place;
            isNew &= list[index] != gained;
        }
        list[place] = isNew ? gained : list[^1];
        degrees[node] -= isNew ? 0 : 1;
    }

    private void OrderRest()
    {
        int[] rest = GC.AllocateUninitializedArray<int>(degrees.Length - ordered);
        int[] restStarts = new int[rest.Length + 1];
        int[] numbers = degrees;
        for (int node = 0, count = 0; node < degrees.Length; node++)
        {
            if (degrees[node] != Eliminated)
            {
                rest[count] = node;
                restStarts[count + 1] = restStarts[count] + degrees[node];
                numbers[node] = count++;
            }
        }

        // The lists only shrink, so they can move forward within their own array.
        for (int index = 0; index < rest.Length; index++)
        {
            for (int to = restStarts[index], from = starts[rest[index]]; to < restStarts[index + 1]; to++, from++)
            {
                neighbours[to] = numbers[neighbours[from]];
            }
        }
        foreach (int index in MinimumDegree.Order(new BlockPattern(restStarts, neighbours)))
        {
            order[ordered++] = rest[index];
        }
    }
}
