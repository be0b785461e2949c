using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace PoseGraph.Linear.Kernels;

/// <summary>
/// Assembles and eliminates a front of a few blocks, a block at a time. Most fronts of a pose graph are like that, and
/// the tiles of a dense kernel cost them more than their arithmetic. The front is a lower triangle of stored blocks by
/// columns, and its last columns are the update in that same form.
/// </summary>
internal sealed unsafe class SmallFront(
    BlockLayout layout, FactorStorage storage, FactorSchedule schedule, int worker, int[] places)
{
    private const int MostBlocks = BlockLayout.SmallFrontBlocks;

    private readonly SymbolicFactor symbolic = layout.Symbolic;

    /// <inheritdoc cref="FrontFactorizer.Factorize"/>
    [SkipLocalsInit]
    public bool Factorize<TSize>(int index, BlockMatrix matrix, double[]? shift)
        where TSize : struct, IBlockSize
    {
        const int LongestBlock = 16, Alignment = 32;
        byte* room = stackalloc byte[MostBlocks * (MostBlocks + 1) / 2 * LongestBlock * sizeof(double) + Alignment];

        // Block row r of column c lies r blocks after columns[c].
        double** columns = stackalloc double*[MostBlocks];
        ref Supernode supernode = ref symbolic.Supernodes[index];
        ref Panel panel = ref layout.Panels[index];
        nint width = supernode.EndColumn - supernode.FirstColumn;
        nint height = width + supernode.EndRow - supernode.FirstRow;
        Prepare<TSize>(columns, (double*)(((nint)room + Alignment - 1) & -Alignment), 0, width, height);
        Prepare<TSize>(columns, storage.Workspace + schedule.UpdateStart(index, worker), width, height, height);
        fixed (double* values = &matrix.Values[panel.Start])
        {
            Assemble<TSize>(index, values, columns);
        }

        // The panel may take the place of the matrix, which has been read by now.
        double* factor = storage.Factor + panel.Start;
        nint stride = panel.Stride;
        for (double* next = factor, end = factor + stride * panel.Width; next < end; next += BlockLayout.Tile)
        {
            Vector256<double>.Zero.Store(next);
        }
        for (nint column = 0; column < width; column++, factor += TSize.Size * (stride + 1))
        {
            nint first = panel.FirstColumn + column * TSize.Size;
            double* diagonal = columns[column] + column * TSize.Length;
            for (int axis = 0; shift is not null && axis < TSize.Size; axis++)
            {
                diagonal[axis * (TSize.Stride + 1)] += shift[first + axis];
            }
            if (!Divide<TSize>(diagonal, height - column, factor, stride, storage.InverseDiagonal + first))
            {
                return false;
            }
            Subtract<TSize>(columns, column, height);
        }
        return true;
    }

    /// <summary>Lays a range of block columns out one after another, and clears them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Prepare<TSize>(double** columns, double* start, nint first, nint end, nint height)
        where TSize : struct, IBlockSize
    {
        double* next = start;
        for (nint column = first; column < end; column++)
        {
            columns[column] = next - column * TSize.Length;
            next += (height - column) * TSize.Length;
        }
        for (; start < next; start += TSize.Length)
        {
            Vector256<double>.Zero.Store(start);
            if (TSize.Size > 2)
            {
                Vector256<double>.Zero.Store(start + 4);
                Vector256<double>.Zero.Store(start + 8);
            }
            if (TSize.Size > 3)
            {
                Vector256<double>.Zero.Store(start + 12);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddBlock<TSize>(double* from, double* to)
        where TSize : struct, IBlockSize
    {
        (Vector256.Load(to) + Vector256.Load(from)).Store(to);
        if (TSize.Size > 2)
        {
            (Vector256.Load(to + 4) + Vector256.Load(from + 4)).Store(to + 4);
            (Vector256.Load(to + 8) + Vector256.Load(from + 8)).Store(to + 8);
        }
        if (TSize.Size > 3)
        {
            (Vector256.Load(to + 12) + Vector256.Load(from + 12)).Store(to + 12);
        }
    }

    /// <summary>
    /// Turns a block column into that of L, in place and in the panel. Elimination uses reciprocals of the pivots,
    /// which keeps the slow square roots out of the chain that each column waits on.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static bool Divide<TSize>(double* block, nint count, double* panel, nint stride, double* inverses)
        where TSize : struct, IBlockSize
    {
        double* second = block + TSize.Stride, third = second + TSize.Stride, fourth = third + TSize.Stride;
        double negative0 = -1 / block[0], share10 = block[1] * negative0;
        double pivot1 = second[1] + share10 * block[1], negative1 = -1 / pivot1;
        double share20 = 0, share21 = 0, share30 = 0, share31 = 0, share32 = 0, pivot2 = 1, pivot3 = 1;
        if (TSize.Size > 2)
        {
            double entry21 = second[2] + share10 * block[2];
            share20 = block[2] * negative0;
            share21 = entry21 * negative1;
            pivot2 = third[2] + share20 * block[2] + share21 * entry21;
            if (TSize.Size > 3)
            {
                double entry31 = second[3] + share10 * block[3];
                double entry32 = third[3] + share20 * block[3] + share21 * entry31;
                share30 = block[3] * negative0;
                share31 = entry31 * negative1;
                share32 = -entry32 / pivot2;
                pivot3 = fourth[3] + share30 * block[3] + share31 * entry31 + share32 * entry32;
            }
        }
        Vector256<double> pivots = Vector256.Create(block[0], pivot1, pivot2, pivot3);
        Vector256<double> scales = Vector256.Sqrt(pivots) * (Vector256<double>.One / pivots);
        BlockColumn<TSize>.StoreRows(scales, inverses);

        for (; count > 0; count--, block += TSize.Length, panel += TSize.Size)
        {
            Vector256<double> column0 = BlockColumn<TSize>.Load(block);
            Vector256<double> column1 = AddMultiple<TSize>(block + TSize.Stride, column0, share10);
            Keep<TSize>(column0 * scales[0], block, panel);
            Keep<TSize>(column1 * scales[1], block + TSize.Stride, panel + stride);
            if (TSize.Size > 2)
            {
                Vector256<double> column2 = AddMultiple<TSize>(block + 2 * TSize.Stride, column0, share20);
                column2 = BlockColumn<TSize>.AddMultiple(column2, column1, share21);
                Keep<TSize>(column2 * scales[2], block + 2 * TSize.Stride, panel + 2 * stride);
                if (TSize.Size > 3)
                {
                    Vector256<double> column3 = AddMultiple<TSize>(block + 3 * TSize.Stride, column0, share30);
                    column3 = BlockColumn<TSize>.AddMultiple(column3, column1, share31);
                    column3 = BlockColumn<TSize>.AddMultiple(column3, column2, share32);
                    Keep<TSize>(column3 * scales[3], block + 3 * TSize.Stride, panel + 3 * stride);
                }
            }
        }
        return Vector256.GreaterThanAll(scales, Vector256<double>.Zero);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> AddMultiple<TSize>(double* stored, Vector256<double> column, double scale)
        where TSize : struct, IBlockSize =>
        BlockColumn<TSize>.AddMultiple(BlockColumn<TSize>.Load(stored), column, scale);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Keep<TSize>(Vector256<double> column, double* inFront, double* inPanel)
        where TSize : struct, IBlockSize
    {
        BlockColumn<TSize>.Store(column, inFront);
        BlockColumn<TSize>.StoreRows(column, inPanel);
    }

    /// <summary>Subtracts the products of a finished block column from the columns to its right.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Subtract<TSize>(double** columns, nint finished, nint height)
        where TSize : struct, IBlockSize
    {
        double* source = columns[finished];
        for (nint row = finished + 1; row < height; row++)
        {
            double* left = source + row * TSize.Length;
            Vector256<double> first = -BlockColumn<TSize>.Load(left);
            Vector256<double> second = -BlockColumn<TSize>.Load(left + TSize.Stride);
            Vector256<double> third = TSize.Size > 2 ? -BlockColumn<TSize>.Load(left + 2 * TSize.Stride) : default;
            Vector256<double> fourth = TSize.Size > 3 ? -BlockColumn<TSize>.Load(left + 3 * TSize.Stride) : default;
            double** column = columns + finished + 1;
            for (double* right = source + (finished + 1) * TSize.Length; right <= left; right += TSize.Length)
            {
                double* target = *column++ + row * TSize.Length;
                AddProduct<TSize>(first, second, third, fourth, right, target);
                AddProduct<TSize>(first, second, third, fourth, right + 1, target + TSize.Stride);
                if (TSize.Size > 2)
                {
                    AddProduct<TSize>(first, second, third, fourth, right + 2, target + 2 * TSize.Stride);
                }
                if (TSize.Size > 3)
                {
                    AddProduct<TSize>(first, second, third, fourth, right + 3, target + 3 * TSize.Stride);
                }
            }
        }
    }

    /// <summary>Adds a block, given by its columns, times one row of a stored block to a stored column.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddProduct<TSize>(
        Vector256<double> first, Vector256<double> second, Vector256<double> third, Vector256<double> fourth,
        double* row, double* column)
        where TSize : struct, IBlockSize
    {
        Vector256<double> sum = BlockColumn<TSize>.Load(column);
        sum = Vector256.MultiplyAddEstimate(first, Vector256.Create(row[0]), sum);
        sum = Vector256.MultiplyAddEstimate(second, Vector256.Create(row[TSize.Stride]), sum);
        if (TSize.Size > 2)
        {
            sum = Vector256.MultiplyAddEstimate(third, Vector256.Create(row[2 * TSize.Stride]), sum);
        }
        if (TSize.Size > 3)
        {
            sum = Vector256.MultiplyAddEstimate(fourth, Vector256.Create(row[3 * TSize.Stride]), sum);
        }
        BlockColumn<TSize>.Store(sum, column);
    }

    /// <summary>Adds the supernode's blocks of the matrix, and its children's updates.</summary>
    private void Assemble<TSize>(int index, double* values, double** columns)
        where TSize : struct, IBlockSize
    {
        fixed (Supernode* supernodes = symbolic.Supernodes)
        fixed (int* place = places, rows = symbolic.Rows, starts = symbolic.EntryStarts, entries = symbolic.EntryRows)
        {
            Supernode own = supernodes[index];
            int next = 0;
            for (int column = own.FirstColumn; column < own.EndColumn; column++)
            {
                place[column] = next++;
            }
            for (int row = own.FirstRow; row < own.EndRow; row++)
            {
                place[rows[row]] = next++;
            }

            for (int column = own.FirstColumn; column < own.EndColumn; column++)
            {
                double* target = columns[column - own.FirstColumn];
                for (int entry = starts[column], end = starts[column + 1]; entry < end; entry++, values += TSize.Length)
                {
                    AddBlock<TSize>(values, target + place[entries[entry]] * TSize.Length);
                }
            }

            for (int child = index - 1; child >= own.FirstDescendant; child = supernodes[child].FirstDescendant - 1)
            {
                double* update = storage.Workspace + schedule.UpdateStart(child, worker);
                int* end = rows + supernodes[child].EndRow;
                for (int* column = rows + supernodes[child].FirstRow; column < end; column++)
                {
                    double* target = columns[place[*column]];
                    for (int* row = column; row < end; row++, update += TSize.Length)
                    {
                        AddBlock<TSize>(update, target + place[*row] * TSize.Length);
                    }
                }
            }
        }
    }
}
