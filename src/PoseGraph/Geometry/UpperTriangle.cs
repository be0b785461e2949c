using MathNet.Numerics.LinearAlgebra;

namespace PoseGraph.Geometry;

/// <summary>Symmetric matrices stored as their upper triangle by rows, as g2o files hold them.</summary>
internal static class UpperTriangle
{
    public static int Length(int order) => order * (order + 1) / 2;

    /// <summary>The inverse of <see cref="Length"/>.</summary>
    public static int OrderOf(ReadOnlySpan<double> triangle) => (int)Math.Sqrt(2 * triangle.Length);

    /// <summary>Where an entry is stored; either triangle may be named.</summary>
    public static int Index(int order, int row, int column) =>
        row <= column ? row * (2 * order - row - 1) / 2 + column : column * (2 * order - column - 1) / 2 + row;

    /// <summary>The diagonal, or null if any other entry is set.</summary>
    public static double[]? AsDiagonal(double[] triangle)
    {
        int order = OrderOf(triangle);
        double[] diagonal = [.. Enumerable.Range(0, order).Select(row => triangle[Index(order, row, row)])];
        return triangle.SequenceEqual(FromDiagonal(diagonal)) ? diagonal : null;
    }

    public static double[] FromDiagonal(params ReadOnlySpan<double> diagonal)
    {
        var triangle = new double[Length(diagonal.Length)];
        for (int row = 0; row < diagonal.Length; row++)
        {
            triangle[Index(diagonal.Length, row, row)] = diagonal[row];
        }

        return triangle;
    }

    public static Matrix<double> ToMatrix(ReadOnlySpan<double> triangle)
    {
        (int order, double[] entries) = (OrderOf(triangle), triangle.ToArray());
        return Matrix<double>.Build.Dense(order, order, (row, column) => entries[Index(order, row, column)]);
    }

    /// <summary>Sets <paramref name="weighted"/> to Ωr, and returns rᵀΩr.</summary>
    public static double Weigh(ReadOnlySpan<double> triangle, ReadOnlySpan<double> residual, Span<double> weighted)
    {
        double square = 0;
        for (int row = 0; row < residual.Length; row++)
        {
            weighted[row] = 0;
            for (int column = 0; column < residual.Length; column++)
            {
                weighted[row] += triangle[Index(residual.Length, row, column)] * residual[column];
            }
            square += weighted[row] * residual[row];
        }
        return square;
    }

    public static void SetIdentity(int order, Span<double> triangle)
    {
        triangle.Clear();
        for (int width = order, diagonal = 0; width > 0; diagonal += width--)
        {
            triangle[diagonal] = 1;
        }
    }

    /// <summary>Whether every pivot of the LDLᵀ factorization is positive.</summary>
    public static bool IsPositiveDefinite(int order, ReadOnlySpan<double> triangle) =>
        HasPositivePivots(order, triangle, margin: 0);

    /// <summary>Whether a triangle of order 6 has only zeros between its first three rows and its last three.</summary>
    public static bool HasSeparateHalves(ReadOnlySpan<double> triangle) =>
        triangle is [_, _, _, 0, 0, 0, _, _, 0, 0, 0, _, 0, 0, 0, _, _, _, _, _, _];

    /// <summary>
    /// The same, for pivots that must also stand clear of the rounding errors in their diagonal entries.
    /// </summary>
    public static bool IsClearlyPositiveDefinite(int order, ReadOnlySpan<double> triangle) =>
        HasPositivePivots(order, triangle, margin: 1e-14);

    private static bool HasPositivePivots(int order, ReadOnlySpan<double> triangle, double margin) =>
        order == 3 ? Symmetric3.BlockOf(triangle).IsPositiveDefinite(margin)
        : HasSeparateHalves(triangle)
            ? Symmetric3.BlockOf(triangle, order).IsPositiveDefinite(margin)
                && Symmetric3.BlockOf(triangle, order, first: 3).IsPositiveDefinite(margin)
        : Eliminate(order, triangle, margin);

    private static bool Eliminate(int order, ReadOnlySpan<double> triangle, double margin)
    {
        Span<double> rest = stackalloc double[triangle.Length];
        triangle.CopyTo(rest);
        for (int width = order; width > 0; width--)
        {
            if (!(rest[0] > margin * Math.Abs(triangle[^rest.Length])))
            {
                return false;
            }

            for (int row = 1, entry = width; row < width; entry += width - row++)
            {
                if (rest[row] != 0)
                {
                    double multiplier = rest[row] / rest[0];
                    for (int column = row; column < width; column++)
                    {
                        rest[entry + column - row] -= multiplier * rest[column];
                    }
                }
            }

            rest = rest[width..];
        }

        return true;
    }
}
