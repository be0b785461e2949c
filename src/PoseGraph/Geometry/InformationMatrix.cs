namespace PoseGraph.Geometry;

/// <summary>From best to worst.</summary>
internal enum Definiteness
{
    Definite,

    /// <summary>Positive semidefinite, to the precision of a double.</summary>
    Singular,

    /// <summary>What a singular matrix may become when it is printed with six digits.</summary>
    Rounded,

    Indefinite,
}

/// <summary>Tests and repairs of one Ω, stored as its upper triangle.</summary>
internal static class InformationMatrix
{
    public static Definiteness Classify(int order, ReadOnlySpan<double> matrix) =>
        UpperTriangle.IsPositiveDefinite(order, matrix) ? Definiteness.Definite
        : !IsDefiniteWithSlack(order, matrix, 5e-6 * order) ? Definiteness.Indefinite
        : IsDefiniteWithSlack(order, matrix, 0) ? Definiteness.Singular
        : Definiteness.Rounded;

    /// <summary>Whether the translation and rotation blocks of a pose's Ω are each positive definite.</summary>
    public static bool HasDefiniteBlocks(int order, ReadOnlySpan<double> matrix) => order == 3
        ? UpperTriangle.IsPositiveDefinite(2, [matrix[0], matrix[1], matrix[3]]) && matrix[5] > 0
        : UpperTriangle.IsPositiveDefinite(3, [.. matrix[..3], matrix[6], matrix[7], matrix[11]])
            && UpperTriangle.IsPositiveDefinite(3, matrix[15..]);

    /// <summary>Reorders xx xy yy θθ xθ yθ to the upper triangle by rows.</summary>
    public static void FromToro(Span<double> matrix) =>
        (matrix[2], matrix[3], matrix[4], matrix[5]) = (matrix[4], matrix[2], matrix[5], matrix[3]);

    public static void ToToro(Span<double> matrix) =>
        (matrix[4], matrix[2], matrix[5], matrix[3]) = (matrix[2], matrix[3], matrix[4], matrix[5]);

    /// <summary>Inverts a positive definite matrix in place, by sweeping each pivot in turn.</summary>
    public static void Invert(int order, Span<double> matrix)
    {
        Span<double> sweep = stackalloc double[order];
        for (int pivot = 0; pivot < order; pivot++)
        {
            for (int row = 0; row < order; row++)
            {
                sweep[row] = matrix[UpperTriangle.Index(order, row, pivot)];
            }

            for (int row = 0, entry = 0; row < order; row++)
            {
                for (int column = row; column < order; column++, entry++)
                {
                    matrix[entry] = row == pivot && column == pivot ? -1 / sweep[pivot]
                        : row == pivot || column == pivot ? matrix[entry] / sweep[pivot]
                        : matrix[entry] - sweep[row] * sweep[column] / sweep[pivot];
                }
            }
        }

        foreach (ref double entry in matrix)
        {
            entry = -entry;
        }
    }

    /// <summary>
    /// Sets the negative eigenvalues to 0. Jacobi's method keeps small eigenvalues accurate beside huge ones, and
    /// allocates nothing: a file may need thousands of repairs.
    /// </summary>
    public static void DropNegativeEigenvalues(int order, Span<double> matrix)
    {
        Span<double> full = stackalloc double[order * order], vectors = stackalloc double[order * order];
        for (int row = 0, entry = 0; row < order; row++)
        {
            vectors[row * order + row] = 1;
            for (int column = row; column < order; column++)
            {
                full[row * order + column] = full[column * order + row] = matrix[entry++];
            }
        }

        Diagonalize(order, full, vectors);
        matrix.Clear();
        for (int index = 0; index < order; index++)
        {
            double eigenvalue = Math.Max(full[index * order + index], 0);
            ReadOnlySpan<double> vector = vectors.Slice(index * order, order);
            for (int row = 0, entry = 0; row < order; row++)
            {
                for (int column = row; column < order; column++)
                {
                    matrix[entry++] += eigenvalue * vector[row] * vector[column];
                }
            }
        }
    }

    /// <summary>
    /// Each diagonal entry is raised in proportion to itself, so that the units of the rows do not matter.
    /// </summary>
    private static bool IsDefiniteWithSlack(int order, ReadOnlySpan<double> matrix, double slack)
    {
        Span<double> raised = stackalloc double[matrix.Length];
        matrix.CopyTo(raised);
        double largest = 1e-200;
        foreach (double entry in matrix)
        {
            largest = entry > largest ? entry : largest;
        }

        for (int width = order, diagonal = 0; width > 0; diagonal += width--)
        {
            raised[diagonal] += slack * raised[diagonal] + 1e-14 * largest;
        }

        return UpperTriangle.IsPositiveDefinite(order, raised);
    }

    /// <summary>
    /// Leaves the eigenvalues on the diagonal, and the eigenvectors in the rows of <paramref name="vectors"/>.
    /// </summary>
    private static void Diagonalize(int order, Span<double> full, Span<double> vectors)
    {
        bool turned = true;
        for (int sweep = 0; sweep < 50 && turned; sweep++)
        {
            turned = false;
            for (int first = 0; first < order; first++)
            {
                for (int second = first + 1; second < order; second++)
                {
                    turned |= Annul(order, full, vectors, first, second);
                }
            }
        }
    }

    /// <summary>One plane rotation that zeroes an off-diagonal entry, unless it is already negligible.</summary>
    private static bool Annul(int order, Span<double> full, Span<double> vectors, int first, int second)
    {
        Span<double> upper = full.Slice(first * order, order), lower = full.Slice(second * order, order);
        (double near, double far, double coupling) = (upper[first], lower[second], upper[second]);
        if (coupling * coupling <= 1e-30 * Math.Abs(near * far))
        {
            return false;
        }

        double half = (far - near) / 2;
        double tangent = coupling / (half + Math.CopySign(Math.Sqrt(half * half + coupling * coupling), half));
        double cosine = 1 / Math.Sqrt(1 + tangent * tangent), sine = tangent * cosine;
        Turn(upper, lower, cosine, sine);
        Turn(vectors.Slice(first * order, order), vectors.Slice(second * order, order), cosine, sine);
        (upper[first], upper[second]) = (near - tangent * coupling, 0);
        (lower[first], lower[second]) = (0, far + tangent * coupling);
        for (int row = 0; row < order; row++)
        {
            (full[row * order + first], full[row * order + second]) = (upper[row], lower[row]);
        }

        return true;
    }

    private static void Turn(Span<double> first, Span<double> second, double cosine, double sine)
    {
        for (int index = 0; index < first.Length; index++)
        {
            (first[index], second[index]) =
                (cosine * first[index] - sine * second[index], sine * first[index] + cosine * second[index]);
        }
    }
}
