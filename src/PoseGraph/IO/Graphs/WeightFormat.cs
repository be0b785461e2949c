using PoseGraph.Geometry;
using PoseGraph.Input;

namespace PoseGraph.IO.Graphs;

/// <summary>How a record spells an edge's weights.</summary>
/// <param name="noun">Messages call the numbers this.</param>
internal sealed class WeightFormat(string noun)
{
    /// <summary>The record has no weights, and Ω is the identity.</summary>
    public static WeightFormat None { get; } = new("") { CountFor = _ => 0 };

    public static WeightFormat Information { get; } = new("information entries");

    /// <summary>Files with these tags come in either order, so <see cref="ToroOrder"/> decides for the file.</summary>
    public static WeightFormat ToroInformation { get; } = new("information entries") { IsInToroOrder = true };

    public static WeightFormat Covariance { get; } = new("covariance entries")
    {
        ToInformation = TryInvert,
        Problem = "the covariance is not positive definite",
        Remedy = "give its upper triangle by rows",
    };

    /// <summary>The numbers are an upper triangular S, and Ω = SᵀS.</summary>
    public static WeightFormat SquareRoot { get; } = new("entries of a square root")
    {
        ToInformation = TrySquare,
        Problem = "the square of this matrix is beyond the limit of 1e50",
        Remedy = "check the units",
    };

    public static WeightFormat Deviations { get; } = new("standard deviations")
    {
        CountFor = order => order,
        ToInformation = TryInvertDeviations,
        Spell = ToDeviations,
        Problem = "a standard deviation is zero or negative",
        Remedy = "give each above 0",
    };

    public string Noun => noun;

    /// <summary>Gives the count of numbers for an Ω of some order.</summary>
    public Func<int, int> CountFor { get; private init; } = UpperTriangle.Length;

    /// <summary>
    /// Turns the numbers at the start of a triangle into Ω, in place, or returns false. It is null if they are Ω.
    /// </summary>
    public Func<Span<double>, bool>? ToInformation { get; private init; }

    /// <summary>Does the reverse, for a format that edges are saved in.</summary>
    public Action<Span<double>>? Spell { get; private init; }

    public bool IsInToroOrder { get; private init; }

    /// <summary>Says why <see cref="ToInformation"/> failed.</summary>
    public string Problem { get; private init; } = "";

    public string Remedy { get; private init; } = "";

    private static bool TryInvert(Span<double> matrix)
    {
        int order = UpperTriangle.OrderOf(matrix);
        bool isDefinite = UpperTriangle.IsPositiveDefinite(order, matrix);
        InformationMatrix.Invert(order, matrix);
        return isDefinite && IsWithinLimit(matrix);
    }

    private static bool TryInvertDeviations(Span<double> matrix)
    {
        int order = UpperTriangle.OrderOf(matrix);
        Span<double> deviations = stackalloc double[order];
        matrix[..order].CopyTo(deviations);
        matrix.Clear();
        for (int axis = 0; axis < order; axis++)
        {
            matrix[UpperTriangle.Index(order, axis, axis)] = deviations[axis] * Math.Abs(deviations[axis]);
        }
        return TryInvert(matrix);
    }

    private static void ToDeviations(Span<double> matrix)
    {
        int order = UpperTriangle.OrderOf(matrix);
        for (int axis = 0; axis < order; axis++)
        {
            matrix[axis] = Math.Sqrt(1 / matrix[UpperTriangle.Index(order, axis, axis)]);
        }
    }

    private static bool TrySquare(Span<double> matrix)
    {
        int order = UpperTriangle.OrderOf(matrix);
        Span<double> root = stackalloc double[matrix.Length];
        matrix.CopyTo(root);
        matrix.Clear();
        for (int inner = 0; inner < order; inner++)
        {
            for (int row = inner; row < order; row++)
            {
                for (int column = row; column < order; column++)
                {
                    matrix[UpperTriangle.Index(order, row, column)] +=
                        root[UpperTriangle.Index(order, inner, row)] * root[UpperTriangle.Index(order, inner, column)];
                }
            }
        }
        return IsWithinLimit(matrix);
    }

    private static bool IsWithinLimit(ReadOnlySpan<double> matrix)
    {
        bool isWithin = true;
        foreach (double entry in matrix)
        {
            isWithin &= Math.Abs(entry) <= InputLimits.LargestNumber;
        }
        return isWithin;
    }
}
