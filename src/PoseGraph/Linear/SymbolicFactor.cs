using System.Runtime.CompilerServices;
using PoseGraph.Linear.Ordering;

namespace PoseGraph.Linear;

/// <summary>
/// The shape of a block matrix and of its Cholesky factor, in elimination order. It holds no numbers and no block
/// sizes, so one analysis serves every matrix on the same graph, on any thread.
/// </summary>
internal sealed class SymbolicFactor
{
    private readonly long entries;

    private SymbolicFactor(BlockPattern pattern, EliminationTree tree, int blockSize)
    {
        (Supernodes, Order) = Amalgamation.Group(tree, blockSize);
        ColumnOf = EliminationTree.Invert(Order);
        (Operations, entries) = (tree.Operations, tree.Entries);
        EntryStarts = new int[pattern.Count + 1];
        EntryRows = new int[pattern.Count + pattern.LinkEnds / 2];
        Rows = new int[Supernodes.Length == 0 ? 0 : Supernodes[^1].EndRow];
        CountEntries(pattern);
        ListRows(pattern);
    }

    /// <summary>The node in each column.</summary>
    public int[] Order { get; }

    /// <summary>The column of each node.</summary>
    public int[] ColumnOf { get; }

    /// <summary>Children come before their parents.</summary>
    public Supernode[] Supernodes { get; }

    /// <summary>The block rows below each supernode, rising.</summary>
    public int[] Rows { get; }

    /// <summary>
    /// Where each column's blocks of the matrix's lower triangle begin. The first is the diagonal one.
    /// </summary>
    public int[] EntryStarts { get; }

    /// <summary>The block row of each entry, rising within a column.</summary>
    public int[] EntryRows { get; }

    /// <inheritdoc cref="EliminationTree.Operations"/>
    public double Operations { get; }

    public int Count => Order.Length;

    /// <summary>Chooses an ordering and lays out the factor.</summary>
    /// <param name="pattern">The coupled blocks.</param>
    /// <param name="blockSize">The usual size of a block, which steers the trade-offs.</param>
    /// <exception cref="FactorTooLargeException">The factor would pass the memory limit.</exception>
    public static SymbolicFactor Analyse(BlockPattern pattern, int blockSize)
    {
        var tree = new EliminationTree(pattern, SeriesReduction.Order(pattern));
        FactorTooLargeException.ThrowIfOver((double)tree.Entries * blockSize * blockSize);
        return new SymbolicFactor(pattern, tree, blockSize);
    }

    /// <summary>The sum of the squared column heights of the scalar factor, for blocks of one size.</summary>
    public double ScalarOperations(double size) =>
        size * size * (size * Operations - (size - 1) * entries) + Count * (size - 1) * size * (2 * size - 1) / 6;

    /// <summary>The entry that couples two columns, given in either order.</summary>
    public int EntryOf(int first, int second)
    {
        int row = Math.Max(first, second), column = Math.Min(first, second);
        int start = EntryStarts[column];
        return start + EntryRows.AsSpan(start, EntryStarts[column + 1] - start).IndexOf(row);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> RowsBelow(in Supernode supernode) =>
        Rows.AsSpan(supernode.FirstRow, supernode.EndRow - supernode.FirstRow);

    private void CountEntries(BlockPattern pattern)
    {
        for (int column = 0; column < Count; column++)
        {
            int blocks = 1;
            foreach (int neighbour in pattern[Order[column]])
            {
                blocks += ColumnOf[neighbour] > column ? 1 : 0;
            }

            EntryStarts[column + 1] = EntryStarts[column] + blocks;
        }
    }

    /// <summary>
    /// Takes the rows in turn, so every list comes out sorted. A row fills the tree path above each entry.
    /// </summary>
    private void ListRows(BlockPattern pattern)
    {
        int[] nextEntry = EntryStarts[..^1];
        var owners = new int[Count];
        for (int index = 0; index < Supernodes.Length; index++)
        {
            ref Supernode supernode = ref Supernodes[index];
            supernode.EndRow = supernode.FirstRow;
            for (int row = supernode.FirstColumn; row < supernode.EndColumn; row++)
            {
                owners[row] = index;
                EntryRows[nextEntry[row]++] = row;
                foreach (int neighbour in pattern[Order[row]])
                {
                    int column = ColumnOf[neighbour];
                    if (column < row)
                    {
                        EntryRows[nextEntry[column]++] = row;
                        AddRowToPath(row, owners[column], index);
                    }
                }
            }
        }
    }

    private void AddRowToPath(int row, int from, int top)
    {
        while (from != top)
        {
            ref Supernode supernode = ref Supernodes[from];
            if (supernode.EndRow > supernode.FirstRow && Rows[supernode.EndRow - 1] == row)
            {
                return;
            }

            Rows[supernode.EndRow++] = row;
            from = supernode.Parent;
        }
    }
}
