using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace PoseGraph.Linear.Kernels;

/// <summary>A matrix stored by columns.</summary>
internal readonly unsafe struct Columns(double* start, nint stride)
{
    public readonly double* Start = start;
    public readonly nint Stride = stride;

    /// <summary>The part that begins at a row and column.</summary>
    public Columns From(nint row, nint column = 0) => new(Start + row + column * Stride, Stride);
}

/// <summary>
/// The inner kernel, C −= A Bᵀ for up to four columns of C. A tile of three vectors by four columns stays in twelve
/// registers for the whole depth. That is 12 rows with AVX2, and 6 with SSE2 or NEON.
/// </summary>
internal static unsafe class TileProduct
{
    private interface IHeight
    {
        static abstract int Vectors { get; }
    }

    /// <param name="target">C.</param>
    /// <param name="left">A, <paramref name="rows"/> by <paramref name="depth"/>.</param>
    /// <param name="right">B, of which four rows are read.</param>
    /// <param name="rows">A multiple of four.</param>
    /// <param name="columns">Of C to write, at most four.</param>
    /// <param name="depth">Columns of A and B.</param>
    /// <param name="overwrite">Treats C as zero.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Subtract(
        Columns target, Columns left, Columns right, int rows, int columns, int depth, bool overwrite)
    {
        if (Vector256.IsHardwareAccelerated)
        {
            Subtract<FourLanes, Vector256<double>>(target, left, right, rows, columns, depth, overwrite);
        }
        else
        {
            Subtract<TwoLanes, Vector128<double>>(target, left, right, rows, columns, depth, overwrite);
        }
    }

    /// <summary>Does the same at a chosen width. Rows that do not fill a vector are done two lanes at a time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Subtract<TLanes, TVector>(
        Columns target, Columns left, Columns right, int rows, int columns, int depth, bool overwrite)
        where TLanes : struct, ILanes<TVector>
        where TVector : unmanaged
    {
        int lanes = sizeof(TVector) / sizeof(double);
        int row = 0;
        for (; row + 3 * lanes <= rows; row += 3 * lanes)
        {
            Tile<Three, TLanes, TVector>(target.From(row), left.From(row), right, columns, depth, overwrite);
        }

        if (rows - row >= 2 * lanes)
        {
            Tile<Two, TLanes, TVector>(target.From(row), left.From(row), right, columns, depth, overwrite);
            row += 2 * lanes;
        }
        else if (rows - row >= lanes)
        {
            Tile<One, TLanes, TVector>(target.From(row), left.From(row), right, columns, depth, overwrite);
            row += lanes;
        }

        for (; lanes > BlockLayout.Tile && row < rows; row += BlockLayout.Tile)
        {
            Tile<Two, TwoLanes, Vector128<double>>(target.From(row), left.From(row), right, columns, depth, overwrite);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private static void Tile<THeight, TLanes, TVector>(
        Columns target, Columns left, Columns right, int columns, int depth, bool overwrite)
        where THeight : struct, IHeight
        where TLanes : struct, ILanes<TVector>
        where TVector : unmanaged
    {
        TVector top0 = default, top1 = default, top2 = default, top3 = default;
        TVector middle0 = default, middle1 = default, middle2 = default, middle3 = default;
        TVector bottom0 = default, bottom1 = default, bottom2 = default, bottom3 = default;
        double* down = left.Start, across = right.Start;
        nint leftStride = left.Stride, rightStride = right.Stride;
        for (; depth > 0; depth--, down += leftStride, across += rightStride)
        {
            TVector top = Unsafe.ReadUnaligned<TVector>(down);
            TVector middle = THeight.Vectors > 1 ? Unsafe.ReadUnaligned<TVector>((TVector*)down + 1) : default;
            TVector bottom = THeight.Vectors > 2 ? Unsafe.ReadUnaligned<TVector>((TVector*)down + 2) : default;
            TVector scale = TLanes.Broadcast(across[0]);
            top0 = TLanes.MultiplyAdd(top, scale, top0);
            middle0 = THeight.Vectors > 1 ? TLanes.MultiplyAdd(middle, scale, middle0) : default;
            bottom0 = THeight.Vectors > 2 ? TLanes.MultiplyAdd(bottom, scale, bottom0) : default;
            scale = TLanes.Broadcast(across[1]);
            top1 = TLanes.MultiplyAdd(top, scale, top1);
            middle1 = THeight.Vectors > 1 ? TLanes.MultiplyAdd(middle, scale, middle1) : default;
            bottom1 = THeight.Vectors > 2 ? TLanes.MultiplyAdd(bottom, scale, bottom1) : default;
            scale = TLanes.Broadcast(across[2]);
            top2 = TLanes.MultiplyAdd(top, scale, top2);
            middle2 = THeight.Vectors > 1 ? TLanes.MultiplyAdd(middle, scale, middle2) : default;
            bottom2 = THeight.Vectors > 2 ? TLanes.MultiplyAdd(bottom, scale, bottom2) : default;
            scale = TLanes.Broadcast(across[3]);
            top3 = TLanes.MultiplyAdd(top, scale, top3);
            middle3 = THeight.Vectors > 1 ? TLanes.MultiplyAdd(middle, scale, middle3) : default;
            bottom3 = THeight.Vectors > 2 ? TLanes.MultiplyAdd(bottom, scale, bottom3) : default;
        }

        Store<THeight, TLanes, TVector>(target.Start, top0, middle0, bottom0, overwrite);
        if (columns > 1)
        {
            Store<THeight, TLanes, TVector>(target.Start + target.Stride, top1, middle1, bottom1, overwrite);
        }

        if (columns > 2)
        {
            Store<THeight, TLanes, TVector>(target.Start + 2 * target.Stride, top2, middle2, bottom2, overwrite);
        }

        if (columns > 3)
        {
            Store<THeight, TLanes, TVector>(target.Start + 3 * target.Stride, top3, middle3, bottom3, overwrite);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store<THeight, TLanes, TVector>(
        double* column, TVector top, TVector middle, TVector bottom, bool overwrite)
        where THeight : struct, IHeight
        where TLanes : struct, ILanes<TVector>
        where TVector : unmanaged
    {
        var vectors = (TVector*)column;
        vectors[0] = TLanes.Subtract(overwrite ? default : vectors[0], top);
        if (THeight.Vectors > 1)
        {
            vectors[1] = TLanes.Subtract(overwrite ? default : vectors[1], middle);
        }

        if (THeight.Vectors > 2)
        {
            vectors[2] = TLanes.Subtract(overwrite ? default : vectors[2], bottom);
        }
    }

    private struct One : IHeight
    {
        public static int Vectors => 1;
    }

    private struct Two : IHeight
    {
        public static int Vectors => 2;
    }

    private struct Three : IHeight
    {
        public static int Vectors => 3;
    }
}
