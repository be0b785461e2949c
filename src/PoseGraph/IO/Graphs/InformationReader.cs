using System.Runtime.InteropServices;
using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.Model;

namespace PoseGraph.IO.Graphs;

/// <summary>
/// Turns each edge's weights, however the file gives them, into a positive semidefinite Ω in g2o's order.
/// </summary>
/// <param name="name">What messages call the file.</param>
/// <param name="stated">The order that the user gave for 2D pose-to-pose edges, if any.</param>
/// <param name="diagnostics">Gets the warnings.</param>
internal sealed class InformationReader(string name, InformationOrder? stated, Diagnostics diagnostics)
{
    private readonly double[] scratch = new double[21];

    /// <summary>
    /// Relative edges that may be in TORO's order, rising. They are stored as written until it is known.
    /// </summary>
    private readonly Column<int> toroEdges = new();

    private (int Line, int Count) unweighted;

    /// <summary>
    /// The matrix to store for a record, which <see cref="Settle"/> will check. It lasts until the next call.
    /// </summary>
    /// <param name="record">An edge.</param>
    /// <param name="relativeEdge">Its index, if it is a pose-to-pose edge.</param>
    public ReadOnlySpan<double> Of(Record record, int relativeEdge)
    {
        RecordType type = record.Type;
        if (!record.HasWeights || type.Style is WeightStyle.Covariance or WeightStyle.Deviations)
        {
            Span<double> matrix = scratch.AsSpan(0, UpperTriangle.Length(type.Order));
            return record.HasWeights ? FromCovariance(record, matrix) : Identity(record, matrix);
        }

        if (stated is null
            ? type.Style == WeightStyle.ToroInformation
            : stated == InformationOrder.Toro && type is { IsRelativeEdge: true, Dimension: 2 })
        {
            toroEdges.Add(relativeEdge);
        }

        return record.Weights;
    }

    /// <summary>
    /// Orders, checks and repairs a new graph's matrices in place, and forgets the lines of those that change.
    /// </summary>
    public void Settle(Graph graph, Range[] copyableLines, bool relativeAreDefinite)
    {
        if (unweighted.Count > 0)
        {
            diagnostics.Warn(
                "missing_information",
                name,
                unweighted.Line,
                "the edge has no information matrix",
                "the identity is used; add the matrix to weigh it otherwise",
                unweighted.Count);
        }

        int[] toro = toroEdges.Finish();
        if (toro.Length > 0 && stated is null && FitsG2oOrderBetter(graph.Relative, toro))
        {
            diagnostics.Warn(
                "information_order",
                name,
                graph.Relative.Lines[toro[0]],
                "the tags are TORO's, but the information matrices are valid only in g2o's order",
                new Remedy("they are read so; state that order to confirm it", "InformationOrder", "g2o"));
            toro = [];
        }

        foreach (int edge in toro)
        {
            InformationMatrix.FromToro(graph.Relative.Information.AsSpan(6 * edge, 6));
            copyableLines[edge] = default;
        }

        if (!relativeAreDefinite)
        {
            Check(graph.Relative, toro, copyableLines);
        }

        foreach (EdgeSet edges in graph.OtherEdges)
        {
            Check(edges, [], null);
        }
    }

    private static Span<double> FromCovariance(Record record, Span<double> matrix)
    {
        ReadOnlySpan<double> given = record.Weights;
        bool deviations = record.Type.Style == WeightStyle.Deviations;
        (deviations ? [given[0] * Math.Abs(given[0]), 0, given[1] * Math.Abs(given[1])] : given).CopyTo(matrix);
        bool valid = UpperTriangle.IsPositiveDefinite(record.Type.Order, matrix);
        InformationMatrix.Invert(record.Type.Order, matrix);
        foreach (double entry in matrix)
        {
            valid &= Math.Abs(entry) <= Record.LargestNumber;
        }

        return valid ? matrix
            : deviations ? throw record.Fault("a standard deviation is zero or negative", "give two above 0")
            : throw record.Fault("the covariance is not positive definite", "give its upper triangle by rows");
    }

    private static bool Same(ReadOnlySpan<double> first, ReadOnlySpan<double> second) =>
        MemoryMarshal.AsBytes(first).SequenceEqual(MemoryMarshal.AsBytes(second));

    /// <summary>
    /// The order is the whole file's: the one with fewer indefinite matrices, and then fewer singular ones.
    /// </summary>
    private static bool FitsG2oOrderBetter(EdgeSet edges, int[] candidates)
    {
        long lead = 0, gain = 0;
        ReadOnlySpan<double> previous = [];
        foreach (int edge in candidates)
        {
            ReadOnlySpan<double> written = edges.InformationOf(edge);
            if (!Same(written, previous))
            {
                gain = Penalty(InOtherOrder(written, isToro: false)) - Penalty(InformationMatrix.Classify(3, written));
                previous = written;
            }

            lead += gain;
        }

        return lead > 0;

        static long Penalty(Definiteness kind) =>
            kind == Definiteness.Indefinite ? 1L << 30 : kind == Definiteness.Definite ? 0 : 1;
    }

    private static Definiteness InOtherOrder(ReadOnlySpan<double> matrix, bool isToro)
    {
        Span<double> other = [matrix[0], matrix[1], matrix[2], matrix[3], matrix[4], matrix[5]];
        if (isToro)
        {
            InformationMatrix.ToToro(other);
        }
        else
        {
            InformationMatrix.FromToro(other);
        }

        return InformationMatrix.Classify(3, other);
    }

    private Span<double> Identity(Record record, Span<double> matrix)
    {
        if (record.Type.Style != WeightStyle.None && unweighted.Count++ == 0)
        {
            unweighted.Line = record.Line;
        }

        UpperTriangle.SetIdentity(record.Type.Order, matrix);
        return matrix;
    }

    private void Check(EdgeSet edges, int[] toro, Range[]? copyableLines)
    {
        int order = edges.ResidualSize, size = edges.InformationSize;
        (int Line, int Count) repaired = default;
        ReadOnlySpan<double> previous = [];
        for (int edge = 0; edge < edges.Count; edge++)
        {
            Span<double> matrix = edges.Information.AsSpan(edge * size, size);
            Definiteness kind = Same(matrix, previous)
                ? Definiteness.Definite
                : InformationMatrix.Classify(order, matrix);
            previous = matrix;
            if (kind == Definiteness.Indefinite)
            {
                RefuseUnlessRepairable(edges, edge, Array.BinarySearch(toro, edge) >= 0);
                repaired = (repaired.Count == 0 ? edges.Lines[edge] : repaired.Line, repaired.Count + 1);
            }

            if (kind >= Definiteness.Rounded)
            {
                InformationMatrix.DropNegativeEigenvalues(order, matrix);
                copyableLines?[edge] = default;
            }
        }

        if (repaired.Count > 0)
        {
            diagnostics.Warn(
                "indefinite_information",
                name,
                repaired.Line,
                "the information matrix is indefinite, as it couples translation and rotation too strongly",
                "its negative eigenvalues are set to 0; check the program that wrote it",
                repaired.Count);
        }
    }

    private void RefuseUnlessRepairable(EdgeSet edges, int edge, bool isToro)
    {
        const string Problem = "the information matrix is indefinite, so the cost has no minimum";
        ReadOnlySpan<double> matrix = edges.InformationOf(edge);
        if (edges.Kind == PoseSpace.Planar.Relative
            && InOtherOrder(matrix, isToro) != Definiteness.Indefinite)
        {
            (string label, string option) = isToro ? ("g2o's", "g2o") : ("TORO's", "toro");
            throw new InputException(
                name,
                edges.Lines[edge],
                $"{Problem}, but it would be valid in {label} order",
                new Remedy("correct it, or state that order if the whole file is so", "InformationOrder", option));
        }

        if (!edges.Kind.Welds
            || !InformationMatrix.HasDefiniteBlocks(edges.ResidualSize, matrix))
        {
            string layout = isToro ? "as xx xy yy tt xt yt, with t the heading" : "as its upper triangle by rows";
            throw new InputException(name, edges.Lines[edge], Problem, $"write the inverse of the covariance {layout}");
        }
    }
}
