using PoseGraph.Linear;
using PoseGraph.Solving;

namespace PoseGraph.Analysis;

/// <summary>Where JᵀΩJ and its factor have blocks, on a grid coarse enough to draw.</summary>
internal sealed class Sparsity
{
    private const int MostCells = 150;

    public Sparsity(ProblemStructure structure)
    {
        SymbolicFactor symbolic = structure.Layout.Symbolic;
        (Order, Cells) = (symbolic.Count, Math.Min(MostCells, symbolic.Count));
        (ById, Ordered, Factor) = (new bool[Cells * Cells], new bool[Cells * Cells], new bool[Cells * Cells]);
        int[] columns = [.. Enumerable.Range(0, Order).SelectMany(
            column => Enumerable.Repeat(column, symbolic.EntryStarts[column + 1] - symbolic.EntryStarts[column]))];
        foreach ((int row, int column) in symbolic.EntryRows.Zip(columns))
        {
            Mark(ById, symbolic.Order[row], symbolic.Order[column]);
            Mark(ById, symbolic.Order[column], symbolic.Order[row]);
            Mark(Ordered, row, column);
            Mark(Ordered, column, row);
        }

        var pattern = BlockPattern.FromPairs(Order, symbolic.EntryRows, columns);
        MatrixBlocks = columns.Length;
        FactorBlocksById = new EliminationTree(pattern, symbolic.ColumnOf).Entries;
        FactorBlocks = MarkFactor(pattern);
    }

    /// <summary>Block rows.</summary>
    public int Order { get; }

    /// <summary>The side of the grids, which are stored by rows.</summary>
    public int Cells { get; }

    /// <summary>The matrix with poses by rising id, and then landmarks.</summary>
    public bool[] ById { get; }

    /// <summary>The matrix in elimination order.</summary>
    public bool[] Ordered { get; }

    /// <summary>L in that order.</summary>
    public bool[] Factor { get; }

    /// <summary>In the lower triangle, with the diagonal.</summary>
    public int MatrixBlocks { get; }

    public long FactorBlocks { get; }

    /// <summary>What L would have with no ordering.</summary>
    public long FactorBlocksById { get; }

    private void Mark(bool[] grid, long row, long column) =>
        grid[row * Cells / Order * Cells + column * Cells / Order] = true;

    /// <summary>A row of L is the union of the paths in the elimination tree from its entries in the matrix.</summary>
    private long MarkFactor(BlockPattern pattern)
    {
        int[] parents = new int[Order], visitors = new int[Order];
        long blocks = Order;
        for (int row = 0; row < Order; row++)
        {
            visitors[row] = row;
            Mark(Factor, row, row);
            foreach (int neighbour in pattern[row])
            {
                for (int column = neighbour; column < row && visitors[column] != row; column = parents[column])
                {
                    blocks++;
                    (visitors[column], parents[column]) = (row, parents[column] == 0 ? row : parents[column]);
                    Mark(Factor, row, column);
                }
            }
        }

        return blocks;
    }
}
