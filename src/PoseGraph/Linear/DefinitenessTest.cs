namespace PoseGraph.Linear;

/// <summary>
/// Factorizes a matrix A so that A ⪰ LLᵀ holds in spite of rounding. A Cholesky factorization that ends is exact for
/// A + E, with |Eᵢⱼ| ≤ γ (|L||Lᵀ|)ᵢⱼ (Higham, 2002, theorem 10.3), where γ grows with the length of a row
/// of L. So a margin is first taken off the diagonal, and the factor is then used to check that two thirds of it cover
/// E. The last third is a diagonal S that is left over, with A ⪰ LLᵀ + S and Sᵢᵢ > γᵢAᵢᵢ.
/// </summary>
internal sealed class DefinitenessTest
{
    /// <summary>
    /// An entry of L has these roundings beyond those of its inner product: the shift, reciprocals and roots.
    /// </summary>
    private const int OtherRoundings = 10;

    /// <summary>
    /// This is half the distance from 1 to the next double, with a hundredth for terms of second order.
    /// </summary>
    private const double Roundoff = 1.01 / (1L << 53);

    private readonly SparseCholesky factor;
    private readonly BlockLayout layout;

    /// <summary>For each block row, the most roundings that an entry or an unknown goes through.</summary>
    private readonly int[] roundings;
    private readonly int mostRoundings;

    private readonly double[] shift;
    private readonly double[] weights;

    /// <summary>
    /// A row of |L||Lᵀ| exceeds the diagonal by about the root of its length, times less than this first guess.
    /// </summary>
    private double growth = 3;

    /// <param name="factor">It is overwritten.</param>
    /// <param name="scratch">A test may overwrite this vector, which has the matrix's size.</param>
    /// <param name="moreScratch">This is another such vector.</param>
    public DefinitenessTest(SparseCholesky factor, double[] scratch, double[] moreScratch)
    {
        this.factor = factor;
        layout = factor.Layout;
        shift = scratch;
        weights = moreScratch;
        roundings = CountRoundings(layout);
        mostRoundings = roundings.Length == 0 ? 0 : roundings.Max();
    }

    /// <summary>Sets A in the factor's own matrix, and sets the margins that A's own rounding errors need.</summary>
    /// <param name="matrix">It takes A.</param>
    /// <param name="margins">There is one for each row.</param>
    /// <param name="finish">
    /// Each block column must come in one call of this, with the first and the end of a range that is complete. Threads
    /// may call it side by side, while their ranges are still in cache.
    /// </param>
    public delegate void Fill(BlockMatrix matrix, double[] margins, Action<int, int> finish);

    /// <summary>
    /// Returns true only if the factor then lies below the matrix less its margins, in exact arithmetic.
    /// </summary>
    public bool Passes(Fill fill)
    {
        for (int attempt = 0; attempt < 3; attempt++)
        {
            fill(factor.Storage.Matrix, shift, SetShift);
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

    /// <summary>
    /// Gives a value no less than bᵀA⁻¹b, after a test that passed. Substitution gives a y with b = Ly + r and
    /// |rᵢ| ≤ γᵢ √Aᵢᵢ ‖y‖. So bᵀA⁻¹b ≤ ‖y‖² + rᵀS⁻¹r ≤ (1 + Σγᵢ) ‖y‖², and as much again covers the sum of squares.
    /// </summary>
    public double BoundInverseForm(ReadOnlySpan<double> vector)
    {
        vector.CopyTo(shift);
        factor.SolveLower(shift);
        return Vectors.Dot(shift, shift) * (1 + 2.0 * layout.Size * mostRoundings * Roundoff);
    }

    private static int[] CountRoundings(BlockLayout layout)
    {
        int[] terms = new int[layout.Symbolic.Count];
        for (int index = 0; index < layout.Panels.Length; index++)
        {
            Supernode supernode = layout.Symbolic.Supernodes[index];
            Panel panel = layout.Panels[index];
            foreach (int block in layout.Symbolic.RowsBelow(supernode))
            {
                terms[block] += panel.Width;
            }

            // Its own rows are complete now. The length of its columns counts too, for the guess of the growth.
            foreach (ref int own in terms.AsSpan(supernode.FirstColumn..supernode.EndColumn))
            {
                own += panel.Width + panel.Below + OtherRoundings;
            }
        }
        return terms;
    }

    private void SetShift(int first, int end)
    {
        factor.Storage.Matrix.CopyDiagonalTo(weights, first, end);
        int[] offsets = layout.Offsets;
        for (int block = first; block < end; block++)
        {
            double share = growth * Math.Sqrt(roundings[block]) * roundings[block] * (1.5 * Roundoff);
            for (int row = offsets[block]; row < offsets[block + 1]; row++)
            {
                shift[row] = -shift[row] - share * weights[row];
                weights[row] = 1 / Math.Sqrt(weights[row]);
            }
        }
    }

    /// <summary>
    /// By Gershgorin's theorem with the weights w = 1 / √Aᵢᵢ, E lies below the diagonal γᵢ (|L||Lᵀ| w)ᵢ / wᵢ. This
    /// gives the least <see cref="growth"/> whose margins cover that.
    /// </summary>
    private double MeasureGrowth()
    {
        double[] sums = shift;
        Array.Clear(sums);
        factor.AddMagnitudes(weights, sums);
        int[] offsets = layout.Offsets;
        double largestSquare = 0;
        for (int block = 0; block < roundings.Length; block++)
        {
            for (int row = offsets[block]; row < offsets[block + 1]; row++)
            {
                double ratio = sums[row] * weights[row];
                if (!(ratio * ratio <= largestSquare * roundings[block]))
                {
                    largestSquare = Math.Max(largestSquare, ratio * ratio / roundings[block]);
                }
            }
        }
        return Math.Sqrt(largestSquare);
    }
}
