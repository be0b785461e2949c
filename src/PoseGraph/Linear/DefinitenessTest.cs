namespace PoseGraph.Linear;

/// <summary>
/// Factorizes a matrix A so that A ⪰ LLᵀ holds in spite of rounding. A Cholesky factorization that ends is exact for
/// A + E, with |Eᵢⱼ| ≤ γ (|L||Lᵀ|)ᵢⱼ (Higham, 2002, theorem 10.3), and so is each of its two triangular solves. So a
/// margin is first taken off the diagonal, and the factor is then used to check that the margin covers all three.
/// </summary>
internal sealed class DefinitenessTest
{
    /// <summary>
    /// An entry of L has these roundings beyond those of its inner product: the shift, reciprocals and roots.
    /// </summary>
    private const int OtherRoundings = 10;

    /// <summary>
    /// The margins begin with this guess of how far |L||Lᵀ| exceeds the diagonal. It saves a second attempt.
    /// </summary>
    private const double UsualGrowth = 16;

    private readonly SparseCholesky factor;
    private readonly BlockLayout layout;

    /// <summary>This is γ for each block row, from the length of its row of L.</summary>
    private readonly double[] roundings;

    private readonly double[] shift;
    private readonly double[] roots;
    private double growth = UsualGrowth;

    /// <param name="factor">It is overwritten.</param>
    /// <param name="scratch">A test may overwrite this vector, which has the matrix's size.</param>
    /// <param name="moreScratch">This is another such vector.</param>
    public DefinitenessTest(SparseCholesky factor, double[] scratch, double[] moreScratch)
    {
        this.factor = factor;
        layout = factor.Layout;
        shift = scratch;
        roots = moreScratch;
        roundings = CountRoundings(layout);
    }

    /// <summary>Sets A in the factor's own matrix, and sets the margins that A's own rounding errors need.</summary>
    public delegate void Fill(BlockMatrix matrix, Span<double> margins);

    /// <summary>
    /// Returns true only if the factor then lies below the matrix less its margins, in exact arithmetic.
    /// </summary>
    public bool Passes(Fill fill)
    {
        for (int attempt = 0; attempt < 3; attempt++)
        {
            fill(factor.Storage.Matrix, shift);
            factor.Storage.Matrix.CopyDiagonalTo(roots);
            for (int block = 0; block < roundings.Length; block++)
            {
                for (int row = layout.Offsets[block]; row < layout.Offsets[block + 1]; row++)
                {
                    shift[row] = -shift[row] - growth * roundings[block] * roots[row];
                    roots[row] = 1 / Math.Sqrt(roots[row]);
                }
            }
            if (!factor.Factorize(factor.Storage.Matrix, shift))
            {
                return false;
            }
            double needed = MeasureGrowth();
            if (needed <= growth)
            {
                return true;
            }
            growth = 1.5 * needed;
        }
        return false;
    }

    /// <summary>The hundredth covers the terms of second order, and the rounding of the check itself.</summary>
    private static double[] CountRoundings(BlockLayout layout)
    {
        double[] terms = new double[layout.Symbolic.Count];
        for (int index = 0; index < layout.Panels.Length; index++)
        {
            Supernode supernode = layout.Symbolic.Supernodes[index];
            Panel panel = layout.Panels[index];
            foreach (int block in layout.Symbolic.RowsBelow(supernode))
            {
                terms[block] += panel.Width;
            }

            // Its own rows are complete now. Back substitution runs along columns, so their length counts too.
            foreach (ref double own in terms.AsSpan(supernode.FirstColumn..supernode.EndColumn))
            {
                own = 3.03 * (own + panel.Width + panel.Below + OtherRoundings) / (1L << 53);
            }
        }
        return terms;
    }

    /// <summary>
    /// By Gershgorin's theorem with the weights w = 1 / √Aᵢᵢ, E lies below the diagonal γᵢ (|L||Lᵀ| w)ᵢ / wᵢ. This
    /// gives the largest such entry over γᵢAᵢᵢ.
    /// </summary>
    private double MeasureGrowth()
    {
        double[] errors = shift;
        Array.Clear(errors);
        double[] weights = new double[layout.TallestPanel], sums = new double[layout.TallestPanel];
        int[] rows = new int[layout.TallestPanel];
        double largest = 0;
        for (int index = 0; index < layout.Panels.Length; index++)
        {
            Panel panel = layout.Panels[index];
            int height = ListRows(index, rows);
            for (int row = 0; row < height; row++)
            {
                weights[row] = roots[rows[row]];
                sums[row] = errors[rows[row]];
            }
            ReadOnlySpan<double> values = factor.Storage.ValuesOf(panel);
            for (int column = 0; column < panel.Width; column++)
            {
                ReadOnlySpan<double> entries = values.Slice(column * panel.Stride + column, height - column);
                Vectors.AddMagnitudes(
                    entries, Vectors.DotMagnitudes(entries, weights.AsSpan(column)), sums.AsSpan(column));
                largest = Math.Max(largest, sums[column] * weights[column]);
            }
            for (int row = panel.Width; row < height; row++)
            {
                errors[rows[row]] = sums[row];
            }
        }
        return largest;
    }

    private int ListRows(int index, int[] rows)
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
        return next;
    }
}
