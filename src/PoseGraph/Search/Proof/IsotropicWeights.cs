using PoseGraph.Geometry;

namespace PoseGraph.Search.Proof;

/// <summary>The weights of diag(τI, κI), which stands in for an Ω. An Ω of a position alone has κ = 0.</summary>
internal readonly record struct IsotropicWeights(double Translation, double Rotation)
{
    /// <summary>Rounding in a test of definiteness stays below this share of each diagonal entry.</summary>
    private const double Clearance = 1e-14;

    /// <summary>An estimate is tried with these shares of itself, until it is shown to lie below Ω.</summary>
    private static ReadOnlySpan<double> Shares => [0.999, 0.5];

    /// <summary>Gives large weights for which Ω − diag(τI, κI) is positive semidefinite.</summary>
    public static IsotropicWeights Below(int dimension, ReadOnlySpan<double> omega) => omega switch
    {
        [double x, double xy, double y] => new(LeastEigenvalue(new Symmetric2(x, xy, y)), 0),
        [double x, double xy, 0, double y, 0, double heading] when dimension == 2 =>
            new(LeastEigenvalue(new Symmetric2(x, xy, y)), heading),
        { Length: 6 } when dimension == 2 => BelowCoupled(Symmetric3.BlockOf(omega)),
        { Length: 6 } => new(LeastEigenvalue(Symmetric3.BlockOf(omega)), 0),
        _ when UpperTriangle.HasSeparateHalves(omega) => new(
            LeastEigenvalue(Symmetric3.BlockOf(omega, order: 6)),
            LeastEigenvalue(Symmetric3.BlockOf(omega, order: 6, first: 3))),
        _ => BelowCoupled(omega),
    };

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

    /// <summary>The result is never above the true eigenvalue, nor below 0.</summary>
    private static double LeastEigenvalue(Symmetric2 block) => block.XY == 0
        ? Math.Min(block.XX, block.YY)
        : BelowCoupled(new Symmetric3(block.XX, block.XY, 0, block.YY, 0, 1)).Translation;

    /// <summary>Gives the same. A small eigenvalue is accurate only as the reciprocal of a large one.</summary>
    private static double LeastEigenvalue(in Symmetric3 block)
    {
        if (block.IsDiagonal)
        {
            return Math.Min(Math.Min(block.XX, block.YY), block.ZZ);
        }
        double estimate = 1 / block.Inverse().LargestEigenvalue();
        return Verified(block, new IsotropicWeights(estimate, estimate)).Translation;
    }

    /// <summary>Takes a planar Ω.</summary>
    private static IsotropicWeights BelowCoupled(in Symmetric3 omega)
    {
        Symmetric3 covariance = omega.Inverse();
        double coupling = covariance.XZ * covariance.XZ + covariance.YZ * covariance.YZ;
        return Verified(omega, Estimate(covariance.Corner.LargestEigenvalue, covariance.ZZ, coupling));
    }

    /// <summary>Takes a spatial Ω.</summary>
    private static IsotropicWeights BelowCoupled(ReadOnlySpan<double> omega)
    {
        const int Order = 6;
        Span<double> work = stackalloc double[omega.Length];
        omega.CopyTo(work);
        InformationMatrix.Invert(Order, work);
        (double tau, double kappa) = Estimate(
            Symmetric3.BlockOf(work, Order).LargestEigenvalue(),
            Symmetric3.BlockOf(work, Order, first: 3).LargestEigenvalue(),
            Point3.Of(work[3..]).LengthSquared + Point3.Of(work[8..]).LengthSquared
                + Point3.Of(work[12..]).LengthSquared);
        foreach (double share in tau >= 0 && kappa >= 0 ? Shares : [])
        {
            omega.CopyTo(work);
            for (int axis = 0; axis < Order; axis++)
            {
                ref double entry = ref work[UpperTriangle.Index(Order, axis, axis)];
                entry = Lowered(entry, share * (axis < 3 ? tau : kappa));
            }
            if (UpperTriangle.IsPositiveDefinite(Order, work))
            {
                return new IsotropicWeights(share * tau, share * kappa);
            }
        }
        return default;
    }

    /// <summary>A covariance lies below a multiple of its two blocks' largest eigenvalues.</summary>
    /// <param name="translation">This is the largest eigenvalue of the one block.</param>
    /// <param name="rotation">This is that of the other.</param>
    /// <param name="coupling">
    /// This is the sum of the squares of the entries between them, which tells the multiple.
    /// </param>
    private static IsotropicWeights Estimate(double translation, double rotation, double coupling)
    {
        double multiple = 1 + Math.Sqrt(coupling / (translation * rotation));
        return new IsotropicWeights(1 / (multiple * translation), 1 / (multiple * rotation));
    }

    /// <summary>Shrinks weights for the first two rows and the last, until a factorization shows them to fit.</summary>
    private static IsotropicWeights Verified(in Symmetric3 omega, IsotropicWeights estimate)
    {
        (double tau, double kappa) = estimate;
        foreach (double share in tau >= 0 && kappa >= 0 ? Shares : [])
        {
            Symmetric3 rest = omega with
            {
                XX = Lowered(omega.XX, share * tau),
                YY = Lowered(omega.YY, share * tau),
                ZZ = Lowered(omega.ZZ, share * kappa),
            };
            if (rest.IsPositiveDefinite())
            {
                return new IsotropicWeights(share * tau, share * kappa);
            }
        }
        return default;
    }

    private static double Lowered(double diagonal, double weight) => diagonal * (1 - Clearance) - weight;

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
