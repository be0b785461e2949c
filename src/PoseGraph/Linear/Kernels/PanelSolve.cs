using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static PoseGraph.Linear.BlockLayout;

namespace PoseGraph.Linear.Kernels;

/// <summary>
/// Substitution with one dense panel, four columns at a time. The vector has a number for each row of the panel,
/// with zeros in the padding.
/// </summary>
internal static unsafe class PanelSolve
{
    /// <summary>Solves the square's part of L y = b, and subtracts the effect of y from the rows below.</summary>
    public static void Forward(Columns panel, int width, double* inverse, double* vector)
    {
        nint stride = panel.Stride;
        for (int column = 0; column < width; column += Tile)
        {
            // A missing column repeats the first, with a zero in place of its unknown.
            int columns = width - column;
            double* first = panel.From(0, column).Start;
            double* second = columns > 1 ? first + stride : first;
            double* third = columns > 2 ? second + stride : first;
            double* fourth = columns > 3 ? third + stride : first;
            double* known = vector + column;
            double value0 = known[0] * inverse[column], value1 = 0, value2 = 0, value3 = 0;
            double rest1 = known[1] - value0 * first[column + 1];
            double rest2 = known[2] - value0 * first[column + 2];
            double rest3 = known[3] - value0 * first[column + 3];
            if (columns > 1)
            {
                value1 = rest1 *= inverse[column + 1];
                rest2 -= value1 * second[column + 2];
                rest3 -= value1 * second[column + 3];
            }

            if (columns > 2)
            {
                value2 = rest2 *= inverse[column + 2];
                rest3 -= value2 * third[column + 3];
            }

            if (columns > 3)
            {
                value3 = rest3 *= inverse[column + 3];
            }

            Vector256.Create(value0, rest1, rest2, rest3).Store(known);
            Vector256<double> scale0 = Vector256.Create(value0), scale1 = Vector256.Create(value1);
            Vector256<double> scale2 = Vector256.Create(value2), scale3 = Vector256.Create(value3);
            for (nint row = column + Tile; row < stride; row += Tile)
            {
                Vector256<double> sum = AddProduct(Vector256.Load(first + row) * scale0, second + row, scale1);
                sum = AddProduct(AddProduct(sum, third + row, scale2), fourth + row, scale3);
                (Vector256.Load(vector + row) - sum).Store(vector + row);
            }
        }
    }

    /// <summary>Solves the square's part of Lᵀ x = y, given x for the rows below.</summary>
    public static void Backward(Columns panel, int width, double* inverse, double* vector)
    {
        nint stride = panel.Stride;
        for (int column = Padded(width) - Tile; column >= 0; column -= Tile)
        {
            int columns = width - column;
            double* first = panel.From(0, column).Start;
            double* second = columns > 1 ? first + stride : first;
            double* third = columns > 2 ? second + stride : first;
            double* fourth = columns > 3 ? third + stride : first;
            Vector256<double> sum0 = default, sum1 = default, sum2 = default, sum3 = default;

            // From the bottom, so that the unknowns found last are needed last.
            for (nint row = stride - Tile; row > column; row -= Tile)
            {
                Vector256<double> solved = Vector256.Load(vector + row);
                sum0 = AddProduct(sum0, first + row, solved);
                sum1 = AddProduct(sum1, second + row, solved);
                sum2 = AddProduct(sum2, third + row, solved);
                sum3 = AddProduct(sum3, fourth + row, solved);
            }

            double* known = vector + column;
            double value3 = columns > 3 ? (known[3] - Vector256.Sum(sum3)) * inverse[column + 3] : known[3];
            double value2 = columns > 2
                ? (known[2] - Vector256.Sum(sum2) - third[column + 3] * value3) * inverse[column + 2]
                : known[2];
            double value1 = columns > 1
                ? (known[1] - Vector256.Sum(sum1) - second[column + 3] * value3 - second[column + 2] * value2)
                    * inverse[column + 1]
                : known[1];
            double value0 = known[0] - Vector256.Sum(sum0) - first[column + 3] * value3 - first[column + 2] * value2;
            Vector256.Create((value0 - first[column + 1] * value1) * inverse[column], value1, value2, value3)
                .Store(known);
        }
    }

    /// <summary>Adds the panel's part of |L||Lᵀ| times the weights to the sums.</summary>
    public static void AddMagnitudes(Columns panel, int width, double* weights, double* sums)
    {
        for (int column = 0; column < width; column++)
        {
            double* entries = panel.From(0, column).Start;
            nint top = column & -Tile;
            Vector256<double> head = Vector256.Abs(Vector256.Load(entries + top)) & LanesFrom(column - top);
            Vector256<double> even = head * Vector256.Load(weights + top), odd = default;
            for (nint row = top + Tile; row < panel.Stride; row += Tile)
            {
                (even, odd) = (odd, AddProduct(even, weights + row, Vector256.Abs(Vector256.Load(entries + row))));
            }

            var scale = Vector256.Create(Vector256.Sum(even + odd));
            (Vector256.Load(sums + top) + head * scale).Store(sums + top);
            for (nint row = top + Tile; row < panel.Stride; row += Tile)
            {
                Vector256<double> magnitudes = Vector256.Abs(Vector256.Load(entries + row));
                Vector256.MultiplyAddEstimate(magnitudes, scale, Vector256.Load(sums + row)).Store(sums + row);
            }
        }
    }

    /// <summary>Gives a mask that drops what lies above the diagonal in a column of a tile.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> LanesFrom(long first) =>
        Vector256.GreaterThan(Vector256.Create(1L, 2, 3, 4), Vector256.Create(first)).AsDouble();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> AddProduct(Vector256<double> sum, double* entries, Vector256<double> scale) =>
        Vector256.MultiplyAddEstimate(Vector256.Load(entries), scale, sum);
}
