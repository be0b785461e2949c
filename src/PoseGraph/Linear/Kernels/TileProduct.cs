using System.Numerics;
using System.Runtime.CompilerServices;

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
/// registers for the whole depth. <see cref="Vector{T}"/> makes that 12 rows with AVX2 and 6 with SSE2 or NEON.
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
        int lanes = Vector<double>.Count, row = 0;
        for (; row + 3 * lanes <= rows; row += 3 * lanes)
        {
            Tile<Three>(target.From(row), left.From(row), right, columns, depth, overwrite);
        }

        if (rows - row == 2 * lanes)
        {
            Tile<Two>(target.From(row), left.From(row), right, columns, depth, overwrite);
        }
        else if (rows > row)
        {
            Tile<One>(target.From(row), left.From(row), right, columns, depth, overwrite);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private static void Tile<THeight>(
        Columns target, Columns left, Columns right, int columns, int depth, bool overwrite)
        where THeight : struct, IHeight
    {
        Vector<double> top0 = default, top1 = default, top2 = default, top3 = default;
        Vector<double> middle0 = default, middle1 = default, middle2 = default, middle3 = default;
        Vector<double> bottom0 = default, bottom1 = default, bottom2 = default, bottom3 = default;
        double* down = left.Start, across = right.Start;
        nint leftStride = left.Stride, rightStride = right.Stride;
        for (; depth > 0; depth--, down += leftStride, across += rightStride)
        {
            Vector<double> top = Vector.Load(down);
            Vector<double> middle = THeight.Vectors > 1 ? Vector.Load(down + Vector<double>.Count) : default;
            Vector<double> bottom = THeight.Vectors > 2 ? Vector.Load(down + 2 * Vector<double>.Count) : default;
            var scale = new Vector<double>(across[0]);
            top0 = Vector.MultiplyAddEstimate(top, scale, top0);
            middle0 = THeight.Vectors > 1 ? Vector.MultiplyAddEstimate(middle, scale, middle0) : default;
            bottom0 = THeight.Vectors > 2 ? Vector.MultiplyAddEstimate(bottom, scale, bottom0) : default;
            scale = new Vector<double>(across[1]);
            top1 = Vector.MultiplyAddEstimate(top, scale, top1);
            middle1 = THeight.Vectors > 1 ? Vector.MultiplyAddEstimate(middle, scale, middle1) : default;
            bottom1 = THeight.Vectors > 2 ? Vector.MultiplyAddEstimate(bottom, scale, bottom1) : default;
            scale = new Vector<double>(across[2]);
            top2 = Vector.MultiplyAddEstimate(top, scale, top2);
            middle2 = THeight.Vectors > 1 ? Vector.MultiplyAddEstimate(middle, scale, middle2) : default;
            bottom2 = THeight.Vectors > 2 ? Vector.MultiplyAddEstimate(bottom, scale, bottom2) : default;
            scale = new Vector<double>(across[3]);
            top3 = Vector.MultiplyAddEstimate(top, scale, top3);
            middle3 = THeight.Vectors > 1 ? Vector.MultiplyAddEstimate(middle, scale, middle3) : default;
            bottom3 = THeight.Vectors > 2 ? Vector.MultiplyAddEstimate(bottom, scale, bottom3) : default;
        }

        Store<THeight>(target.Start, top0, middle0, bottom0, overwrite);
        if (columns > 1)
        {
            Store<THeight>(target.Start + target.Stride, top1, middle1, bottom1, overwrite);
        }

        if (columns > 2)
        {
            Store<THeight>(target.Start + 2 * target.Stride, top2, middle2, bottom2, overwrite);
        }

        if (columns > 3)
        {
            Store<THeight>(target.Start + 3 * target.Stride, top3, middle3, bottom3, overwrite);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store<THeight>(
        double* column, Vector<double> top, Vector<double> middle, Vector<double> bottom, bool overwrite)
        where THeight : struct, IHeight
    {
        var vectors = (Vector<double>*)column;
        vectors[0] = (overwrite ? Vector<double>.Zero : vectors[0]) - top;
        if (THeight.Vectors > 1)
        {
            vectors[1] = (overwrite ? Vector<double>.Zero : vectors[1]) - middle;
        }

        if (THeight.Vectors > 2)
        {
            vectors[2] = (overwrite ? Vector<double>.Zero : vectors[2]) - bottom;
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
