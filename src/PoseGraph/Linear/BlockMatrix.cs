using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using PoseGraph.Linear.Kernels;

namespace PoseGraph.Linear;

/// <summary>
/// A sparse symmetric matrix in elimination order: the whole diagonal blocks and the blocks below them, each by columns
/// that are <see cref="BlockLayout.ColumnStride"/> apart.
/// </summary>
/// <param name="layout">The shape.</param>
/// <param name="numbers">Storage that never moves.</param>
internal sealed class BlockMatrix(BlockLayout layout, double[] numbers)
{
    private readonly int origin = LargeArray.AlignedIndex(numbers);

    /// <summary>With storage of its own.</summary>
    public BlockMatrix(BlockLayout layout)
        : this(layout, LargeArray.Reuse(null, layout.FactorLength))
    {
    }

    public BlockLayout Layout { get; } = layout;

    /// <summary>The blocks are undefined until they are cleared, and the gaps between them always.</summary>
    public Span<double> Values => numbers.AsSpan(origin);

    public void Clear() => Clear(0, Layout.Symbolic.Count);

    /// <summary>Clears a range of block columns.</summary>
    public void Clear(int first, int end)
    {
        if (Layout.BlockSize is not (2 or 3 or 4 or 6))
        {
            for (int column = first; column < end; column++)
            {
                ColumnOf(column).Clear();
            }
            return;
        }

        // A column is too short to be worth a call, and its blocks are whole vectors.
        Span<Vector256<double>> vectors = MemoryMarshal.Cast<double, Vector256<double>>(Values);
        int length = Layout.BlockSize * BlockLayout.ColumnStride(Layout.BlockSize) / BlockLayout.Tile;
        int[] entryStarts = Layout.Symbolic.EntryStarts;
        foreach (int start in Layout.ValueStarts.AsSpan(entryStarts[first]..entryStarts[end]))
        {
            foreach (ref Vector256<double> vector in vectors.Slice(start / BlockLayout.Tile, length))
            {
                vector = default;
            }
        }
    }

    public double LargestMagnitude() => Enumerable.Range(0, Layout.Symbolic.Count)
        .Aggregate(0.0, (largest, column) => Math.Max(largest, Vectors.LargestMagnitude(ColumnOf(column))));

    /// <summary>
    /// Adds a block, given by rows, at a block row and column in either triangle. Off the diagonal its mirror image is
    /// implied; on it the block must be symmetric.
    /// </summary>
    public void Add(int blockRow, int blockColumn, ReadOnlySpan<double> block)
    {
        int rows = Layout.SizeOf(blockRow), columns = Layout.SizeOf(blockColumn);
        Span<double> stored = Values[Layout.ValueStarts[Layout.Symbolic.EntryOf(blockRow, blockColumn)]..];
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

    public void CopyDiagonalTo(Span<double> diagonal) => CopyDiagonalTo(diagonal, 0, Layout.Symbolic.Count);

    /// <summary>Copies the diagonal of a range of block columns to its place in a whole vector.</summary>
    public void CopyDiagonalTo(Span<double> diagonal, int first, int end)
    {
        ReadOnlySpan<double> values = Values;
        int[] offsets = Layout.Offsets;
        for (int block = first; block < end; block++)
        {
            int at = Layout.DiagonalStart(block), step = BlockLayout.ColumnStride(Layout.SizeOf(block)) + 1;
            for (int row = offsets[block]; row < offsets[block + 1]; row++, at += step)
            {
                diagonal[row] = values[at];
            }
        }
    }

    /// <summary>Sets <paramref name="product"/> to this matrix times <paramref name="vector"/>.</summary>
    public void Multiply(ReadOnlySpan<double> vector, Span<double> product)
    {
        product.Clear();
        ReadOnlySpan<double> values = Values;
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
                        product[firstRow + row] += values[start + row] * vector[column];
                        mirrored += values[start + row] * vector[firstRow + row];
                    }

                    product[column] += blockRow == block ? 0 : mirrored;
                    start += BlockLayout.ColumnStride(rows);
                }
            }
        }
    }

    private Span<double> ColumnOf(int column) => Values[Layout.DiagonalStart(column)..Layout.ColumnEnd(column)];
}
