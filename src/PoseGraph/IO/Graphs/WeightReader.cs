using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.Model;

namespace PoseGraph.IO.Graphs;

/// <summary>An edge whose weights are stored as the file has them, until the whole file tells what they mean.</summary>
/// <param name="Type">This is its record.</param>
/// <param name="Index">This is its place among the edges of its kind.</param>
/// <param name="HasWeights">If not, the identity is stored.</param>
internal readonly record struct PendingEdge(RecordType Type, int Index, bool HasWeights)
{
    public EdgeSet SetIn(Graph graph)
    {
        FactorKind? kind = Type.Kind;
        return Type.IsRelativeEdge ? graph.Relative : Array.Find(graph.OtherEdges, edges => edges.Kind == kind)!;
    }
}

/// <summary>Turns each edge's weights, however the file gives them, into the Ω of g2o's residual.</summary>
internal sealed class WeightReader(string name, ReadOptions options, Diagnostics diagnostics)
{
    private readonly double[] scratch = new double[Record.MostWeights];
    private readonly List<PendingEdge> pending = [];
    private int unweightedCount;
    private int firstUnweightedLine;

    /// <summary>Gives the matrix to store until <see cref="Settle"/>. It lasts until the next call.</summary>
    /// <param name="record">It is an edge.</param>
    /// <param name="index">This will be its place among the edges of its kind.</param>
    public ReadOnlySpan<double> Of(Record record, int index)
    {
        RecordType type = record.Type;
        if ((type.Weights != WeightFormat.None && !type.HasPlainWeights) || MayBeInToroOrder(type))
        {
            pending.Add(new PendingEdge(type, index, record.HasWeights));
        }

        Span<double> matrix = scratch.AsSpan(0, UpperTriangle.Length(type.Kind!.ResidualSize));
        if (record.HasWeights)
        {
            record.Weights.CopyTo(matrix);
            return matrix;
        }

        if (type.Weights != WeightFormat.None)
        {
            firstUnweightedLine = unweightedCount == 0 ? record.Line : firstUnweightedLine;
            unweightedCount++;
        }

        UpperTriangle.SetIdentity(type.Kind.ResidualSize, matrix);
        return matrix;
    }

    /// <summary>Converts, checks and repairs a new graph's matrices in place.</summary>
    /// <param name="graph">It was built from what <see cref="Of"/> gave.</param>
    /// <param name="copyableLines">The line of each pose-to-pose edge that changes is forgotten.</param>
    /// <param name="relativeAreDefinite">Whether the pose-to-pose edges have been checked already.</param>
    public void Settle(Graph graph, Range[] copyableLines, bool relativeAreDefinite)
    {
        if (unweightedCount > 0)
        {
            diagnostics.Warn(
                "missing_information",
                name,
                firstUnweightedLine,
                "the edge has no information matrix",
                "the identity is used; add the matrix to weigh it otherwise",
                unweightedCount);
        }

        int[] toro = pending.Count == 0 ? [] : ConvertPending(graph);
        foreach (int edge in toro)
        {
            copyableLines[edge] = default;
        }

        var check = new InformationCheck(name, diagnostics);
        if (!relativeAreDefinite)
        {
            check.Run(graph.Relative, toro, copyableLines);
        }

        foreach (EdgeSet edges in graph.OtherEdges)
        {
            check.Run(edges, [], null);
        }
    }

    /// <summary>Returns the pose-to-pose edges that were in TORO's order, rising.</summary>
    private int[] ConvertPending(Graph graph)
    {
        bool isIsam = options.Dialect is { } stated
            ? stated == Dialect.Isam
            : IsamReading.Fits(graph, pending, diagnostics);
        List<int> toro = [];
        foreach (PendingEdge edge in pending)
        {
            RecordType type = edge.Type;
            if (isIsam && type.InIsam is { } isam)
            {
                Convert(edge, edge.SetIn(graph), WeightFormat.SquareRoot, isam.Residual);
            }
            else if (edge.HasWeights && MayBeInToroOrder(type))
            {
                toro.Add(edge.Index);
            }
            else
            {
                Convert(edge, edge.SetIn(graph), type.Weights, type.Residual);
            }
        }

        return ToroOrder.Apply(graph, [.. toro], isStated: options.InformationOrder is not null, diagnostics);
    }

    private void Convert(PendingEdge edge, EdgeSet edges, WeightFormat format, ResidualMap? residual)
    {
        Span<double> matrix = edges.Information.AsSpan(edge.Index * edges.InformationSize, edges.InformationSize);
        if (edge.HasWeights && format.ToInformation?.Invoke(matrix) == false)
        {
            throw new InputException(name, edges.Lines[edge.Index], format.Problem, format.Remedy);
        }

        if (residual is not null)
        {
            ForeignResiduals.Convert(residual, edges.MeasurementOf(edge.Index), matrix);
        }
    }

    private bool MayBeInToroOrder(RecordType type) => options.InformationOrder is { } stated
        ? stated == InformationOrder.Toro && ToroOrder.Suits(type.Kind!) && type.Weights.ToInformation is null
        : type.Weights.IsInToroOrder;
}
