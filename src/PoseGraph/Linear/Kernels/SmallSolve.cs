using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace PoseGraph.Linear.Kernels;

/// <summary>
/// What <see cref="PanelSolve"/> does, for the panel of a small front. It works a block at a time, straight on the
/// whole vector. Each method takes the supernode, its panel and <see cref="SymbolicFactor.Rows"/>.
/// </summary>
internal static unsafe class SmallSolve<TSize>
    where TSize : struct, IBlockSize
{
    /// <inheritdoc cref="PanelSolve.Forward"/>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static void Forward(Supernode* supernode, Columns panel, int* rows, double* inverses, SplitVector* vector)
    {
        nint stride = panel.Stride;
        double* tile = panel.Start;
        for (nint column = supernode->FirstColumn; column < supernode->EndColumn; column++)
        {
            double* own = vector->Values + column * TSize.Size, inverse = inverses + column * TSize.Size;
            double first = own[0] * inverse[0];
            double second = (own[1] - tile[1] * first) * inverse[1];
            double third = TSize.Size > 2 ? (own[2] - tile[2] * first - tile[stride + 2] * second) * inverse[2] : 0;
            double fourth = TSize.Size > 3
                ? (own[3] - tile[3] * first - tile[stride + 3] * second - tile[2 * stride + 3] * third) * inverse[3]
                : 0;
            BlockColumn<TSize>.StoreRows(Vector256.Create(first, second, third, fourth), own);
            AddBelow(
                supernode, column, tile, stride, rows, vector, (-first, -second, -third, -fourth), isAbsolute: false);
            tile += TSize.Size * (stride + 1);
        }
    }

    /// <inheritdoc cref="PanelSolve.Backward"/>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static void Backward(Supernode* supernode, Columns panel, int* rows, double* inverses, double* vector)
    {
        nint stride = panel.Stride;
        for (nint column = supernode->EndColumn - 1; column >= supernode->FirstColumn; column--)
        {
            double* tile = panel.Start + (column - supernode->FirstColumn) * TSize.Size * (stride + 1);
            double* own = vector + column * TSize.Size, inverse = inverses + column * TSize.Size;
            (double first, double second, double third, double fourth) =
                SumBelow(supernode, column, tile, stride, rows, vector, isAbsolute: false);
            first = own[0] - first;
            second = own[1] - second;
            third = TSize.Size > 2 ? own[2] - third : 0;
            if (TSize.Size > 3)
            {
                fourth = (own[3] - fourth) * inverse[3];
                first -= tile[3] * fourth;
                second -= tile[stride + 3] * fourth;
                third -= tile[2 * stride + 3] * fourth;
            }
            if (TSize.Size > 2)
            {
                third *= inverse[2];
                first -= tile[2] * third;
                second -= tile[stride + 2] * third;
            }
            second *= inverse[1];
            first = (first - tile[1] * second) * inverse[0];
            BlockColumn<TSize>.StoreRows(Vector256.Create(first, second, third, fourth), own);
        }
    }

    /// <inheritdoc cref="PanelSolve.AddMagnitudes"/>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static void AddMagnitudes(Supernode* supernode, Columns panel, int* rows, double* weights, SplitVector* sums)
    {
        // The diagonal block is taken whole, like those below it. Above its diagonal it has rounding errors,
        // which can only raise the sums.
        double* above = panel.Start - TSize.Size;
        for (nint column = supernode->FirstColumn; column < supernode->EndColumn; column++)
        {
            (double, double, double, double) shares =
                SumBelow(supernode, column - 1, above, panel.Stride, rows, weights, isAbsolute: true);
            AddBelow(supernode, column - 1, above, panel.Stride, rows, sums, shares, isAbsolute: true);
            above += TSize.Size * (panel.Stride + 1);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Load(double* column, bool isAbsolute) =>
        isAbsolute ? Vector256.Abs(BlockColumn<TSize>.Load(column)) : BlockColumn<TSize>.Load(column);

    /// <summary>Adds each block below the one in a block row, times the shares, to its rows of the vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddBelow(
        Supernode* supernode, nint row, double* block, nint stride, int* rows, SplitVector* vector,
        (double First, double Second, double Third, double Fourth) shares, bool isAbsolute)
    {
        Vector256<double> first = Vector256.Create(shares.First), second = Vector256.Create(shares.Second);
        Vector256<double> third = Vector256.Create(shares.Third), fourth = Vector256.Create(shares.Fourth);

        // The supernode's own rows have negative numbers here, and those below it the numbers from 0 on.
        rows += supernode->FirstRow;
        nint end = supernode->EndRow - supernode->FirstRow;
        for (nint next = row + 1 - supernode->EndColumn; next < end; next++)
        {
            block += TSize.Size;
            row = next < 0 ? next + supernode->EndColumn : rows[next];
            double* target = vector->At(row, row * TSize.Size);
            Vector256<double> sum = Load(block, isAbsolute) * first + BlockColumn<TSize>.LoadRows(target);
            sum = Vector256.MultiplyAddEstimate(Load(block + stride, isAbsolute), second, sum);
            if (TSize.Size > 2)
            {
                sum = Vector256.MultiplyAddEstimate(Load(block + 2 * stride, isAbsolute), third, sum);
            }
            if (TSize.Size > 3)
            {
                sum = Vector256.MultiplyAddEstimate(Load(block + 3 * stride, isAbsolute), fourth, sum);
            }
            BlockColumn<TSize>.StoreRows(sum, target);
        }
    }

    /// <summary>
    /// Gives the product of each column with the vector, over the blocks below the one in a block row.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (double, double, double, double) SumBelow(
        Supernode* supernode, nint row, double* block, nint stride, int* rows, double* vector, bool isAbsolute)
    {
        Vector256<double> first = default, second = default, third = default, fourth = default;
        nint last = row - supernode->EndColumn, next = supernode->EndRow - supernode->FirstRow - 1;
        rows += supernode->FirstRow;

        // From the bottom, so that the unknowns found last are needed last.
        for (block += (next - last) * TSize.Size; next > last; next--, block -= TSize.Size)
        {
            row = next < 0 ? next + supernode->EndColumn : rows[next];
            Vector256<double> known = BlockColumn<TSize>.LoadRows(vector + row * TSize.Size);
            first = Vector256.MultiplyAddEstimate(Load(block, isAbsolute), known, first);
            second = Vector256.MultiplyAddEstimate(Load(block + stride, isAbsolute), known, second);
            if (TSize.Size > 2)
            {
                third = Vector256.MultiplyAddEstimate(Load(block + 2 * stride, isAbsolute), known, third);
            }
            if (TSize.Size > 3)
            {
                fourth = Vector256.MultiplyAddEstimate(Load(block + 3 * stride, isAbsolute), known, fourth);
            }
        }
        return (
            BlockColumn<TSize>.Sum(first),
            BlockColumn<TSize>.Sum(second),
            BlockColumn<TSize>.Sum(third),
            BlockColumn<TSize>.Sum(fourth));
    }
}
