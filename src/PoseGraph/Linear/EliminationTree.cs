namespace PoseGraph.Linear;

/// <summary>The dependencies among the columns of a Cholesky factor, and their heights, for one ordering.</summary>
internal sealed class EliminationTree
{
    public const int NoParent = -1;

    /// <summary>
    /// Keeps the fill of <paramref name="order"/>, but renumbers so that every subtree is contiguous.
    /// </summary>
    public EliminationTree(BlockPattern pattern, int[] order)
    {
        int[] position = Invert(order);
        int[] parents = FindParents(pattern, order, position);
        int[] renumbered = Postorder(parents);
        Order = new int[order.Length];
        Parents = new int[order.Length];
        for (int column = 0; column < order.Length; column++)
        {
            Order[renumbered[column]] = order[column];
            position[order[column]] = renumbered[column];
            Parents[renumbered[column]] = parents[column] == NoParent ? NoParent : renumbered[parents[column]];
        }

        Heights = CountColumns(pattern, position);
        foreach (int height in Heights)
        {
            Entries += height;
            Operations += (double)height * height;
        }
    }

    /// <summary>The node in each column.</summary>
    public int[] Order { get; }

    public int[] Parents { get; }

    /// <summary>Blocks in each column of the factor, with the diagonal one.</summary>
    public int[] Heights { get; }

    /// <summary>Blocks in the factor.</summary>
    public long Entries { get; }

    /// <summary>
    /// Floating-point operations to factorize, for blocks of size 1; size b takes about b³ times as many.
    /// </summary>
    public double Operations { get; }

    public static int[] Invert(int[] permutation)
    {
        var inverse = new int[permutation.Length];
        for (int index = 0; index < permutation.Length; index++)
        {
            inverse[permutation[index]] = index;
        }

        return inverse;
    }

    /// <summary>Liu's algorithm, with path compression.</summary>
    private static int[] FindParents(BlockPattern pattern, int[] order, int[] position)
    {
        var parents = new int[order.Length];
        var shortcuts = new int[order.Length];
        for (int row = 0; row < order.Length; row++)
        {
            (parents[row], shortcuts[row]) = (NoParent, row);
            foreach (int neighbour in pattern[order[row]])
            {
                for (int column = position[neighbour]; column < row;)
                {
                    int next = shortcuts[column];
                    shortcuts[column] = row;
                    parents[column] = next == column ? row : parents[column];
                    column = next == column ? row : next;
                }
            }
        }

        return parents;
    }

    /// <summary>Each column's place in a depth-first order. Parents follow children, so two sweeps do it.</summary>
    private static int[] Postorder(int[] parents)
    {
        var sizes = new int[parents.Length];
        for (int column = 0; column < parents.Length; column++)
        {
            sizes[column]++;
            if (parents[column] != NoParent)
            {
                sizes[parents[column]] += sizes[column];
            }
        }

        // Once a column is placed, its size gives way to the end of the room left for its children.
        var places = new int[parents.Length];
        for (int column = parents.Length - 1, rootsEnd = parents.Length; column >= 0; column--)
        {
            ref int end = ref parents[column] == NoParent ? ref rootsEnd : ref sizes[parents[column]];
            places[column] = end - 1;
            end -= sizes[column];
            sizes[column] = places[column];
        }

        return places;
    }

    /// <summary>
    /// After Gilbert, Ng and Peyton (1994). A row occupies the tree paths from its entries up to itself. Adding 1 at
    /// each entry, and taking 1 where its path meets that of the entry before, makes each height a sum over a subtree.
    /// </summary>
    private int[] CountColumns(BlockPattern pattern, int[] position)
    {
        var heights = new int[Order.Length];
        var lastEntry = new int[Order.Length];
        var ancestors = new int[Order.Length];
        Array.Fill(lastEntry, NoParent);
        Array.Fill(ancestors, NoParent);
        for (int column = 0; column < Order.Length; column++)
        {
            heights[column] += lastEntry[column] == NoParent ? 1 : 0;
            foreach (int neighbour in pattern[Order[column]])
            {
                int row = position[neighbour];
                if (row > column)
                {
                    heights[column]++;
                    if (lastEntry[row] != NoParent)
                    {
                        heights[FirstUnfinished(ancestors, lastEntry[row])]--;
                    }

                    lastEntry[row] = column;
                }
            }

            ancestors[column] = Parents[column];
            if (Parents[column] != NoParent)
            {
                heights[Parents[column]] += heights[column] - 1;
            }
        }

        return heights;
    }

    private static int FirstUnfinished(int[] ancestors, int column)
    {
        int top = column;
        while (ancestors[top] != NoParent)
        {
            top = ancestors[top];
        }

        while (column != top)
        {
            int next = ancestors[column];
            ancestors[column] = top;
            column = next;
        }

        return top;
    }
}
