using PoseGraph.Linear;

namespace PoseGraph.Search.Proof;

/// <summary>
/// Proves a matrix positive semidefinite in spite of rounding. A Cholesky factorization that ends is exact for A + E,
/// with |Eᵢⱼ| ≤ γ (|L||Lᵀ|)ᵢⱼ (Higham, 2002, theorem 10.3). So a margin is first taken off the diagonal, and the
/// factor is then used to check that the margin covers E.
/// </summary>
internal sealed class DefinitenessTest(BlockMatrix matrix, int threads)
{
    /// <summary>Half the distance from 1 to the next double.</summary>
    public const double UnitRoundoff = 1.0 / (1L << 53);

    /// <summary>
    /// Roundings in an entry of L beyond those of its inner product: the shift, reciprocals and roots.
    /// </summary>
    private const int OtherRoundings = 10;

    private readonly BlockLayout layout = matrix.Layout;
    private readonly SparseCholesky factor = new(matrix.Layout, threads);
    private readonly double[] margins = new double[matrix.Layout.Size];

    /// <summary>True only if the matrix plus this diagonal is positive semidefinite in exact arithmetic.</summary>
    public bool Passes(double[] shift)
    {
        for (int attempt = 0; attempt < 4; attempt++)
        {
            if (!factor.Factorize(matrix, [.. shift.Select((entry, row) => entry - margins[row])]))
            {
                return false;
            }

            double[] errors = BoundErrors();
            if (Enumerable.Range(0, errors.Length).All(row => errors[row] <= margins[row]))
            {
                return true;
            }

            for (int row = 0; row < errors.Length; row++)
            {
                margins[row] = Math.Max(margins[row], 1.2 * errors[row]);
            }
        }

        return false;
    }

    /// <summary>
    /// A diagonal D ⪰ E, by Gershgorin's theorem with the weights w = 1 / √Aᵢᵢ: Dᵢ = γᵢ (|L||Lᵀ| w)ᵢ / wᵢ.
    /// </summary>
    private double[] BoundErrors()
    {
        double[] weights = new double[layout.Size], sums = new double[layout.Size];
        int[] terms = new int[layout.Size], rows = new int[layout.TallestPanel];
        matrix.CopyDiagonalTo(weights);
        weights = Array.ConvertAll(weights, entry => entry == 0 ? 1 : 1 / Math.Sqrt(Math.Abs(entry)));
        for (int index = 0; index < layout.Panels.Length; index++)
        {
            Panel panel = layout.Panels[index];
            ListRows(index, rows);
            for (int column = 0; column < panel.Width; column++)
            {
                ReadOnlySpan<double> entries =
                    factor.Storage.ValuesOf(panel).Slice(column * panel.Stride, panel.Width + panel.Below);
                double total = 0;
                for (int row = column; row < entries.Length; row++)
                {
                    total += Math.Abs(entries[row]) * weights[rows[row]];
                }

                for (int row = column; row < entries.Length; row++)
                {
                    sums[rows[row]] += Math.Abs(entries[row]) * total;
                    terms[rows[row]] += entries[row] == 0 ? 0 : 1;
                }
            }
        }

        // The hundredth covers the terms of second order, and the rounding of these sums themselves.
        return [.. sums.Select((sum, row) => 1.01 * (terms[row] + OtherRoundings) * UnitRoundoff * sum / weights[row])];
    }

    private void ListRows(int index, int[] rows)
    {
        int next = 0;
        for (; next < layout.Panels[index].Width; next++)
        {
            rows[next] = layout.Panels[index].FirstColumn + next;
        }

        foreach (int block in layout.Symbolic.RowsBelow(layout.Symbolic.Supernodes[index]))
        {
            for (int row = layout.Offsets[block]; row < layout.Offsets[block + 1]; row++)
            {
                rows[next++] = row;
            }
        }
    }
}
