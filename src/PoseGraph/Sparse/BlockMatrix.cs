using PoseGraph.Sparse.Kernels;

namespace PoseGraph.Sparse;

/// <summary>
/// A sparse symmetric matrix in elimination order: the whole diagonal blocks and the blocks below them, each by columns
/// that are <see cref="BlockLayout.ColumnStride"/> apart.
/// </summary>
/// <param name="layout">The shape.</param>
/// <param name="donor">A matrix whose storage is borrowed if large enough; its numbers are then lost.</param>
internal sealed class BlockMatrix(BlockLayout layout, BlockMatrix? donor = null)
{
    public BlockLayout Layout { get; } = layout;

    /// <summary>Undefined until <see cref="Clear"/> is called.</summary>
    public double[] Values { get; } = LargeArray.Reuse(donor?.Values, layout.ValueStarts[^1]);

    public void Clear() => Values.AsSpan(0, Layout.ValueStarts[^1]).Clear();

    /// <summary>
    /// Adds a block, given by rows, at a block row and column in either triangle. Off the diagonal its mirror image is
    /// implied; on it the block must be symmetric.
    /// </summary>
    public void Add(int blockRow, int blockColumn, ReadOnlySpan<double> block)
    {
        int rows = Layout.SizeOf(blockRow), columns = Layout.SizeOf(blockColumn);
        Span<double> stored = Values.AsSpan(Layout.ValueStarts[Layout.Symbolic.EntryOf(blockRow, blockColumn)]);
        (int rowStep, int columnStep) =
            blockRow >= blockColumn ? (1, BlockLayout.ColumnStride(rows)) : (BlockLayout.ColumnStride(columns), 1);
        for (int row = 0; row < rows; row++)
        {
            for (int column = 0; column < columns; column++)
            {
                stored[row * rowStep + column * columnStep] += block[row * columns + column];
            }
        }
    }

    /// <summary>One number of a diagonal block.</summary>
    public ref double Diagonal(int block, int row, int column) =>
        ref Values[Layout.DiagonalStart(block) + column * BlockLayout.ColumnStride(Layout.SizeOf(block)) + row];

    public void CopyDiagonalTo(Span<double> diagonal)
    {
        for (int block = 0, next = 0; block < Layout.Symbolic.Count; block++)
        {
            for (int index = 0; index < Layout.SizeOf(block); index++)
            {
                diagonal[next++] = Diagonal(block, index, index);
            }
        }
    }

    /// <summary>Sets <paramref name="product"/> to this matrix times <paramref name="vector"/>.</summary>
    public void Multiply(ReadOnlySpan<double> vector, Span<double> product)
    {
        product.Clear();
        SymbolicFactor symbolic = Layout.Symbolic;
        for (int block = 0; block < symbolic.Count; block++)
        {
            for (int entry = symbolic.EntryStarts[block]; entry < symbolic.EntryStarts[block + 1]; entry++)
            {
                int blockRow = symbolic.EntryRows[entry];
                int firstRow = Layout.Offsets[blockRow], rows = Layout.SizeOf(blockRow);
                int start = Layout.ValueStarts[entry];
                for (int column = Layout.Offsets[block]; column < Layout.Offsets[block + 1]; column++)
                {
                    double mirrored = 0;
                    for (int row = 0; row < rows; row++)
                    {
                        product[firstRow + row] += Values[start + row] * vector[column];
                        mirrored += Values[start + row] * vector[firstRow + row];
                    }

                    product[column] += blockRow == block ? 0 : mirrored;
                    start += BlockLayout.ColumnStride(rows);
                }
            }
        }
    }
}
