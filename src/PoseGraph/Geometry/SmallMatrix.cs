using System.Runtime.CompilerServices;

namespace PoseGraph.Geometry;

/// <summary>Works on small matrices that are stored by rows, in loops that must not allocate.</summary>
internal static class SmallMatrix
{
    public static void Set(Span<double> matrix, params ReadOnlySpan<double> entries) => entries.CopyTo(matrix);

    /// <summary>Sets a 6×6 matrix whose lower left block is zero.</summary>
    public static void SetBlocks(
        Span<double> matrix, in Matrix3 upperLeft, in Matrix3 upperRight, in Matrix3 lowerRight)
    {
        upperLeft.CopyTo(matrix, stride: 6);
        upperRight.CopyTo(matrix[3..], stride: 6);
        default(Matrix3).CopyTo(matrix[18..], stride: 6);
        lowerRight.CopyTo(matrix[21..], stride: 6);
    }

    /// <summary>Sets a multiple of the product of two square matrices, with its rows a stride apart.</summary>
    public static void Multiply(
        int order, double scale, ReadOnlySpan<double> left, ReadOnlySpan<double> right, Span<double> product,
        int stride)
    {
        for (int row = 0; row < order; row++)
        {
            for (int column = 0; column < order; column++)
            {
                double sum = 0;
                for (int inner = 0; inner < order; inner++)
                {
                    sum += left[row * order + inner] * right[inner * order + column];
                }
                product[row * stride + column] = scale * sum;
            }
        }
    }

    public static void FromTriangle(int order, ReadOnlySpan<double> triangle, Span<double> matrix)
    {
        for (int row = 0; row < order; row++)
        {
            for (int column = 0; column < order; column++)
            {
                matrix[row * order + column] = triangle[UpperTriangle.Index(order, row, column)];
            }
        }
    }

    /// <summary>Replaces a symmetric matrix by its Cholesky factor L. False if it is not positive definite.</summary>
    public static bool Factorize(int order, Span<double> matrix)
    {
        for (int row = 0; row < order; row++)
        {
            Span<double> own = matrix.Slice(row * order, order);
            for (int column = 0; column <= row; column++)
            {
                double rest = own[column] - Dot(own[..column], matrix[(column * order)..]);
                if (column == row && !(rest > 0))
                {
                    return false;
                }

                own[column] = column == row ? Math.Sqrt(rest) : rest / matrix[column * order + column];
            }

            own[(row + 1)..].Clear();
        }

        return true;
    }

    /// <summary>Replaces b by L⁻¹b.</summary>
    public static void SolveLower(int order, ReadOnlySpan<double> factor, Span<double> vector)
    {
        for (int row = 0; row < order; row++)
        {
            vector[row] = (vector[row] - Dot(vector[..row], factor[(row * order)..])) / factor[row * order + row];
        }
    }

    /// <summary>The logarithm of a triangular matrix's determinant.</summary>
    public static double LogDeterminant(int order, ReadOnlySpan<double> factor)
    {
        double product = 1;
        for (int row = 0; row < order; row++)
        {
            product *= factor[row * order + row];
        }

        return Math.Log(product);
    }

    /// <summary>Adds <paramref name="scale"/> · A Bᵀ to <paramref name="sum"/>.</summary>
    public static void AddProduct(
        int order, ReadOnlySpan<double> left, ReadOnlySpan<double> right, Span<double> sum, double scale = 1)
    {
        for (int row = 0; row < order; row++)
        {
            for (int column = 0; column < order; column++)
            {
                sum[row * order + column] += scale * Dot(left.Slice(row * order, order), right[(column * order)..]);
            }
        }
    }

    /// <summary>Adds A S Aᵀ to <paramref name="sum"/>, for a symmetric S.</summary>
    public static void AddCongruent(
        int order, ReadOnlySpan<double> map, ReadOnlySpan<double> symmetric, Span<double> sum)
    {
        Span<double> half = stackalloc double[order * order];
        AddProduct(order, map, symmetric, half);
        AddProduct(order, half, map, sum);
    }

    /// <summary>Over the length of the first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot(ReadOnlySpan<double> first, ReadOnlySpan<double> second)
    {
        double sum = 0;
        for (int index = 0; index < first.Length; index++)
        {
            sum += first[index] * second[index];
        }

        return sum;
    }
}
