using MathNet.Numerics.LinearAlgebra;
using PoseGraph.Geometry;
using PoseGraph.Model;

namespace PoseGraph.Search.Proof;

/// <summary>Replaces each Ω by diag(τ I, κ I): one weight for the translation and one for the rotation.</summary>
internal static class RoundWeights
{
    /// <summary>Far more than the error of an eigenvalue of a small matrix, as a share of its trace.</summary>
    private const double Rounding = 1e-14;

    private delegate (double Translation, double Rotation) Rule(Matrix<double> omega, int dimension);

    /// <summary>Weights with Ω ⪰ diag(τ I, κ I), so that no edge costs more than it did.</summary>
    public static Graph Below(Graph graph) => Apply(graph, Below);

    /// <summary>
    /// SE-Sync's weights, converted from the Frobenius norm to a chord in 2D and to a quaternion in 3D.
    /// </summary>
    public static Graph OfSeSync(Graph graph) => Apply(graph, (omega, dimension) =>
    {
        double rotation = omega.RowCount == dimension ? 0 : HarmonicMean(RotationBlock(omega, dimension));
        return (HarmonicMean(omega.SubMatrix(0, dimension, 0, dimension)), (dimension == 2 ? 2 : 4) * rotation);
    });

    /// <summary>The weights of an edge whose Ω has this form. A landmark edge has no κ.</summary>
    public static (double Translation, double Rotation) Of(EdgeSet edges, int edge) =>
        (edges.InformationOf(edge)[0], edges.Kind.Locates ? 0 : edges.InformationOf(edge)[^1]);

    private static (double, double) Below(Matrix<double> omega, int dimension)
    {
        double translation = LeastEigenvalue(omega.SubMatrix(0, dimension, 0, dimension));
        int turns = omega.RowCount - dimension;
        double rotation = turns == 0 ? 0 : LeastEigenvalue(RotationBlock(omega, dimension));
        if (turns == 0 || omega.SubMatrix(0, dimension, dimension, turns).ForAll(entry => entry == 0))
        {
            return (translation, rotation);
        }

        // The blocks are coupled, so both weights shrink until they fit under Ω together.
        double[] roots =
            [.. Enumerable.Range(0, omega.RowCount).Select(row => Math.Sqrt(row < dimension ? translation : rotation))];
        double share = translation > 0 && rotation > 0
            ? LeastEigenvalue(omega.MapIndexed((row, column, entry) => entry / roots[row] / roots[column]))
            : 0;
        return (share * translation, share * rotation);
    }

    private static Matrix<double> RotationBlock(Matrix<double> omega, int dimension) =>
        omega.SubMatrix(dimension, omega.RowCount - dimension, dimension, omega.RowCount - dimension);

    private static bool IsDiagonal(Matrix<double> matrix) =>
        matrix.EnumerateIndexed().All(entry => entry.Item1 == entry.Item2 || entry.Item3 == 0);

    private static IEnumerable<double> Eigenvalues(Matrix<double> symmetric) => IsDiagonal(symmetric)
        ? symmetric.Diagonal()
        : symmetric.Evd(Symmetricity.Symmetric).EigenValues.Select(value => value.Real - Rounding * symmetric.Trace());

    /// <summary>Never above the true one, nor below 0.</summary>
    private static double LeastEigenvalue(Matrix<double> symmetric) => Math.Max(0, Eigenvalues(symmetric).Min());

    /// <summary>order / trace of the inverse; 0 if there is none.</summary>
    private static double HarmonicMean(Matrix<double> symmetric) =>
        symmetric.RowCount / Eigenvalues(symmetric).Sum(value => value > 0 ? 1 / value : double.PositiveInfinity);

    private static Graph Apply(Graph graph, Rule rule) => graph with
    {
        Relative = Apply(graph.Relative, rule),
        OtherEdges = Array.ConvertAll(graph.OtherEdges, edges => Apply(edges, rule)),
    };

    private static EdgeSet Apply(EdgeSet edges, Rule rule)
    {
        (int order, int size) = (edges.ResidualSize, edges.InformationSize);
        var information = new double[edges.Information.Length];
        double[] triangle = [];
        for (int edge = 0; edge < edges.Count; edge++)
        {
            if (edge == 0 || !edges.InformationOf(edge).SequenceEqual(edges.InformationOf(edge - 1)))
            {
                Matrix<double> omega = UpperTriangle.ToMatrix(edges.InformationOf(edge));
                (double translation, double rotation) = rule(omega, PoseSpace.Of(edges).Dimension);
                triangle = UpperTriangle.FromDiagonal(
                    PoseSpace.Of(edges).Diagonal(translation, rotation).AsSpan(0, order));
            }

            triangle.CopyTo(information, edge * size);
        }

        return edges with { Information = information };
    }
}
