using PoseGraph.Geometry;

namespace PoseGraph.Search.Proof;

/// <summary>The weights of diag(τI, κI), which stands in for an Ω. An Ω of a position alone has κ = 0.</summary>
internal readonly record struct IsotropicWeights(double Translation, double Rotation)
{
    /// <summary>Gives large weights for which Ω − diag(τI, κI) is positive semidefinite.</summary>
    public static IsotropicWeights Below(int dimension, ReadOnlySpan<double> omega)
    {
        Span<double> translation = stackalloc double[6], rotation = stackalloc double[6];
        int order = UpperTriangle.OrderOf(omega);
        translation = translation[..Block(omega, 0, dimension, translation)];
        rotation = rotation[..Block(omega, dimension, order - dimension, rotation)];
        if (Coupling(omega, dimension) == 0)
        {
            return new IsotropicWeights(LeastEigenvalue(translation), LeastEigenvalue(rotation));
        }
        if (!UpperTriangle.IsClearlyPositiveDefinite(order, omega))
        {
            return default;
        }

        // The covariance lies below a multiple of its two blocks' largest eigenvalues, which its coupling tells.
        Span<double> covariance = stackalloc double[omega.Length];
        omega.CopyTo(covariance);
        InformationMatrix.Invert(order, covariance);
        Block(covariance, 0, dimension, translation);
        Block(covariance, dimension, order - dimension, rotation);
        double tau = 1 / LargestEigenvalue(translation);
        double kappa = 1 / LargestEigenvalue(rotation);
        double share = 1 / (1 + Coupling(covariance, dimension) * Math.Sqrt(tau * kappa));
        return Verified(omega, dimension, new IsotropicWeights(share * tau, share * kappa));
    }

    /// <summary>
    /// Gives the harmonic means of the eigenvalues of the two blocks, which are the nearest fit in likelihood.
    /// </summary>
    public static IsotropicWeights Mean(int dimension, ReadOnlySpan<double> omega)
    {
        Span<double> block = stackalloc double[6];
        double translation = HarmonicMean(block[..Block(omega, 0, dimension, block)]);
        int rest = UpperTriangle.OrderOf(omega) - dimension;
        return new IsotropicWeights(translation, HarmonicMean(block[..Block(omega, dimension, rest, block)]));
    }

    /// <summary>Whether Ω has this form exactly.</summary>
    public static bool Describes(int dimension, ReadOnlySpan<double> omega)
    {
        int order = UpperTriangle.OrderOf(omega);
        for (int row = 0, entry = 0; row < order; row++)
        {
            for (int column = row; column < order; column++, entry++)
            {
                if (omega[entry] != (column > row ? 0 : row < dimension ? omega[0] : omega[^1]))
                {
                    return false;
                }
            }
        }
        return true;
    }

    /// <summary>Copies a block on the diagonal as an upper triangle, and returns its length.</summary>
    private static int Block(ReadOnlySpan<double> triangle, int first, int size, Span<double> block)
    {
        int order = UpperTriangle.OrderOf(triangle);
        int next = 0;
        for (int row = first; row < first + size; row++)
        {
            for (int column = row; column < first + size; column++)
            {
                block[next++] = triangle[UpperTriangle.Index(order, row, column)];
            }
        }
        return next;
    }

    /// <summary>Gives the Frobenius norm of the block between translation and rotation.</summary>
    private static double Coupling(ReadOnlySpan<double> triangle, int dimension)
    {
        int order = UpperTriangle.OrderOf(triangle);
        double sum = 0;
        for (int row = 0; row < dimension && dimension < order; row++)
        {
            ReadOnlySpan<double> entries =
                triangle.Slice(UpperTriangle.Index(order, row, dimension), order - dimension);
            sum += SmallMatrix.Dot(entries, entries);
        }
        return Math.Sqrt(sum);
    }

    /// <summary>The result is never above the true eigenvalue, nor below 0.</summary>
    private static double LeastEigenvalue(ReadOnlySpan<double> block)
    {
        switch (block)
        {
            case []:
                return 0;
            case [double only]:
                return only;
            case [double x, 0, double y]:
                return Math.Min(x, y);
            case [double x, 0, 0, double y, 0, double z]:
                return Math.Min(Math.Min(x, y), z);
        }

        // A small eigenvalue is accurate only as the reciprocal of a large one.
        int order = UpperTriangle.OrderOf(block);
        Span<double> inverse = stackalloc double[block.Length];
        block.CopyTo(inverse);
        InformationMatrix.Invert(order, inverse);
        return Verified(block, order, new IsotropicWeights(1 / LargestEigenvalue(inverse), 0)).Translation;
    }

    /// <summary>
    /// Estimates the largest eigenvalue of a matrix of order 1, 2 or 3, by the roots of its polynomial.
    /// </summary>
    private static double LargestEigenvalue(ReadOnlySpan<double> block)
    {
        if (block.Length < 6)
        {
            double middle = (block[0] + block[^1]) / 2;
            double half = (block[0] - block[^1]) / 2;
            double radius = block.Length == 1 ? 0 : Math.Sqrt(half * half + block[1] * block[1]);
            return middle + radius;
        }
        double mean = (block[0] + block[3] + block[5]) / 3;
        var centred = new Matrix3(
            new(block[0] - mean, block[1], block[2]),
            new(block[1], block[3] - mean, block[4]),
            new(block[2], block[4], block[5] - mean));
        double spread = Math.Sqrt(centred.NormSquared / 6);
        double angle = spread > 0 ? Math.Acos(Math.Clamp((1 / spread * centred).Determinant / 2, -1, 1)) / 3 : 0;
        return mean + 2 * spread * Math.Cos(angle);
    }

    /// <summary>
    /// Shrinks estimated weights until a factorization shows that they lie below Ω, clear of rounding.
    /// </summary>
    private static IsotropicWeights Verified(ReadOnlySpan<double> omega, int dimension, IsotropicWeights estimate)
    {
        int order = UpperTriangle.OrderOf(omega);
        Span<double> rest = stackalloc double[omega.Length];
        foreach (double share in (ReadOnlySpan<double>)[0.999, 0.5])
        {
            omega.CopyTo(rest);
            for (int axis = 0; axis < order; axis++)
            {
                ref double entry = ref rest[UpperTriangle.Index(order, axis, axis)];
                entry = entry * (1 - 1e-14) - share * (axis < dimension ? estimate.Translation : estimate.Rotation);
            }
            if (estimate is { Translation: >= 0, Rotation: >= 0 } && UpperTriangle.IsPositiveDefinite(order, rest))
            {
                return new IsotropicWeights(share * estimate.Translation, share * estimate.Rotation);
            }
        }
        return default;
    }

    /// <summary>It is 0 for a singular or empty block.</summary>
    private static double HarmonicMean(Span<double> block)
    {
        int order = UpperTriangle.OrderOf(block);
        if (order == 0 || !UpperTriangle.IsClearlyPositiveDefinite(order, block))
        {
            return 0;
        }
        InformationMatrix.Invert(order, block);
        double trace = 0;
        for (int axis = 0; axis < order; axis++)
        {
            trace += block[UpperTriangle.Index(order, axis, axis)];
        }
        return order / trace;
    }
}
