namespace PoseGraph.Linear;

/// <summary>The ends of the spectrum of a sparse symmetric matrix with at least one row.</summary>
internal static class Spectrum
{
    public static double Largest(BlockMatrix matrix) =>
        Lanczos.Largest(matrix.Layout.Size, (vector, product) => matrix.Multiply(vector, product)).Value;

    /// <summary>
    /// Found as the largest eigenvalue of (A + σ I)⁻¹, where it stands well apart. σ is 0 if A is positive definite,
    /// and otherwise little more than it takes to make it so.
    /// </summary>
    /// <param name="matrix">A.</param>
    /// <param name="factor">Of its layout, as workspace.</param>
    public static Mode Least(BlockMatrix matrix, SparseCholesky factor)
    {
        int size = matrix.Layout.Size;
        double shift = 0;
        if (!factor.Factorize(matrix))
        {
            shift =
                2.0 * size * matrix.LargestMagnitude() + 1e-100;
            for (double tooSmall = 1e-30 * shift; shift > 1.2 * tooSmall;)
            {
                double middle = Math.Sqrt(shift) * Math.Sqrt(tooSmall);
                (tooSmall, shift) = Factorize(middle) ? (tooSmall, middle) : (middle, shift);
            }

            if (!Factorize(shift))
            {
                return new Mode(double.NaN, new double[size]);
            }
        }

        Mode inverse = Lanczos.Largest(size, (vector, solved) =>
        {
            vector.CopyTo(solved, 0);
            factor.Solve(solved);
        });
        return inverse with { Value = shift == 0 ? 1 / inverse.Value : Math.Min(0, 1 / inverse.Value - shift) };

        bool Factorize(double diagonal) => factor.Factorize(matrix, [.. Enumerable.Repeat(diagonal, size)]);
    }
}
