namespace PoseGraph.Linear;

/// <summary>Groups columns into supernodes, storing some zeros where that saves more than it costs.</summary>
internal static class Amalgamation
{
    // Rough costs in processor cycles, over one factorization and a few solves. An entry also costs fresh memory.
    private const double CyclesPerOperation = 0.09;
    private const double CyclesPerStoredEntry = 40;
    private const double CyclesPerUpdateEntry = 1.5;
    private const double CyclesPerSupernode = 600;

    /// <summary>The supernodes, children first, and the node in each of their columns.</summary>
    /// <param name="tree">Of the chosen ordering.</param>
    /// <param name="blockSize">The usual size of a block.</param>
    public static (Supernode[] Supernodes, int[] Order) Group(EliminationTree tree, int blockSize)
    {
        int[] parents = tree.Parents;
        var widths = new int[parents.Length];
        var merged = new bool[parents.Length];
        int count = 0;
        for (int column = 0; column < parents.Length; column++)
        {
            widths[column]++;
            int parent = parents[column];
            merged[column] = parent != EliminationTree.NoParent && PaysToMerge(
                (double)blockSize * widths[column],
                (double)blockSize * (tree.Heights[column] - 1),
                (double)blockSize * (widths[parent] + tree.Heights[parent]));
            if (merged[column])
            {
                widths[parent] += widths[column];
            }
            else
            {
                count++;
            }
        }

        return Number(tree, widths, merged, count);
    }

    private static bool PaysToMerge(double width, double below, double parentHeight)
    {
        double zeros = width * (parentHeight - below);
        double cost = zeros * (CyclesPerStoredEntry + CyclesPerOperation * (width + parentHeight + below));
        return cost < CyclesPerSupernode + CyclesPerUpdateEntry * below * below / 2;
    }

    /// <summary>Supernodes take the order of their top columns, which keeps every subtree contiguous.</summary>
    private static (Supernode[] Supernodes, int[] Order) Number(
        EliminationTree tree, int[] widths, bool[] merged, int count)
    {
        var supernodes = new Supernode[count];
        var owners = new int[widths.Length];
        var order = new int[widths.Length];
        for (int column = widths.Length - 1, end = widths.Length; column >= 0; column--)
        {
            int above = tree.Parents[column];
            int parent = above == EliminationTree.NoParent ? Supernode.None : owners[above];
            owners[column] = merged[column] ? parent : --count;
            ref Supernode owner = ref supernodes[owners[column]];
            if (!merged[column])
            {
                owner = new Supernode { FirstColumn = end, EndColumn = end, Parent = parent, FirstDescendant = count };
                owner.EndRow = tree.Heights[column] - 1;
                end -= widths[column];
            }

            order[--owner.FirstColumn] = tree.Order[column];
        }

        int rows = 0;
        foreach (ref Supernode supernode in supernodes.AsSpan())
        {
            (supernode.FirstRow, supernode.EndRow) = (rows, rows + supernode.EndRow);
            rows = supernode.EndRow;
            if (supernode.Parent != Supernode.None)
            {
                ref int first = ref supernodes[supernode.Parent].FirstDescendant;
                first = Math.Min(first, supernode.FirstDescendant);
            }
        }

        return (supernodes, order);
    }
}
