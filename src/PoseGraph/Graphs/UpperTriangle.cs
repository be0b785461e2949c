namespace PoseGraph.Graphs;

/// <summary>Symmetric matrices stored as their upper triangle by rows, as g2o files hold them.</summary>
internal static class UpperTriangle
{
    public static int Length(int order) => order * (order + 1) / 2;

    /// <summary>Where an entry is stored; either triangle may be named.</summary>
    public static int Index(int order, int row, int column) =>
        row <= column ? row * (2 * order - row - 1) / 2 + column : column * (2 * order - column - 1) / 2 + row;

    public static double[] FromDiagonal(params ReadOnlySpan<double> diagonal)
    {
        var triangle = new double[Length(diagonal.Length)];
        for (int row = 0; row < diagonal.Length; row++)
        {
            triangle[Index(diagonal.Length, row, row)] = diagonal[row];
        }

        return triangle;
    }

    /// <summary>Whether every pivot of the LDLᵀ factorization is positive.</summary>
    public static bool IsPositiveDefinite(int order, ReadOnlySpan<double> triangle)
    {
        Span<double> rest = stackalloc double[triangle.Length];
        triangle.CopyTo(rest);
        for (int width = order; width > 0; width--)
        {
            if (!(rest[0] > 0))
            {
                return false;
            }

            int entry = width;
            for (int row = 1; row < width; row++)
            {
                double multiplier = rest[row] / rest[0];
                for (int column = row; column < width; column++)
                {
                    rest[entry++] -= multiplier * rest[column];
                }
            }

            rest = rest[width..];
        }

        return true;
    }
}
