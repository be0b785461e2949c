using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace PoseGraph.Linear.Kernels;

/// <summary>One column of a block of up to four rows, as a vector. Lanes beyond its rows mean nothing.</summary>
internal static unsafe class BlockColumn<TSize>
    where TSize : struct, IBlockSize
{
    /// <summary>Reads a whole stride, which for three rows takes in the next number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Load(double* from) =>
        TSize.Size == 2 ? Vector128.Load(from).ToVector256() : Vector256.Load(from);

    /// <summary>Writes a whole stride.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Vector256<double> column, double* to)
    {
        if (TSize.Size == 2)
        {
            column.GetLower().Store(to);
        }
        else
        {
            column.Store(to);
        }
    }

    /// <summary>
    /// Reads the rows alone, in the pieces that <see cref="StoreRows"/> writes, so that it never stalls.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> LoadRows(double* from) =>
        TSize.Size == 3 ? Vector256.Create(Vector128.Load(from), Vector128.CreateScalar(from[2])) : Load(from);

    /// <summary>Writes the rows alone.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void StoreRows(Vector256<double> column, double* to)
    {
        if (TSize.Size == 3)
        {
            column.GetLower().Store(to);
            to[2] = column.GetUpper().ToScalar();
        }
        else
        {
            Store(column, to);
        }
    }

    /// <summary>Gives the sum plus a multiple of a column.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> AddMultiple(Vector256<double> sum, Vector256<double> column, double scale) =>
        Vector256.MultiplyAddEstimate(column, Vector256.Create(scale), sum);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Sum(Vector256<double> column) =>
        TSize.Size == 2 ? Vector128.Sum(column.GetLower())
        : TSize.Size == 3 ? Vector128.Sum(column.GetLower()) + column.GetUpper().ToScalar()
        : Vector128.Sum(column.GetLower() + column.GetUpper());
}
