using PoseGraph.Geometry;
using PoseGraph.Input;

namespace PoseGraph.Model;

/// <summary>The user's weights for the pose-to-pose edges.</summary>
/// <param name="Gamma">Multiplies the cost of each loop closure.</param>
/// <param name="Omega">The diagonal or the upper triangle of every Ω; null keeps the file's.</param>
/// <param name="LoopOmega">The same for loop closures alone.</param>
internal sealed record Weighting(double Gamma = 1, double[]? Omega = null, double[]? LoopOmega = null)
{
    /// <summary>Asks the solve to estimate <see cref="Omega"/> from the residuals.</summary>
    public bool EstimatesOmega { get; init; }

    /// <summary>The graph whose own weights give this cost. It shares all else with the original.</summary>
    public Graph ApplyTo(Graph graph)
    {
        if (!(Gamma >= 0 && double.IsFinite(Gamma)))
        {
            throw new InputException($"γ is {Gamma}", "give a number of 0 or more");
        }

        EdgeSet edges = graph.Relative;
        double[]? odometry = TriangleOf(Omega, graph), loop = TriangleOf(LoopOmega, graph) ?? odometry;
        if (Gamma == 1 && loop is null)
        {
            return graph;
        }

        double[] information = GC.AllocateUninitializedArray<double>(edges.Information.Length);
        Loss[]? losses = edges.Losses is null ? null : [.. edges.Losses];
        for (int edge = 0, size = edges.InformationSize; edge < edges.Count; edge++)
        {
            (double[]? given, double scale) = edges.IsLoop[edge] ? (loop, Gamma) : (odometry, 1);
            ReadOnlySpan<double> source = given ?? edges.InformationOf(edge);
            for (int entry = 0; entry < size; entry++)
            {
                information[edge * size + entry] = scale * source[entry];
            }


            // Every loss is homogeneous in its argument and its width, so this multiplies the cost by γ.
            losses?[edge] = new Loss(losses[edge].Kind, scale * losses[edge].Width);
        }

        return graph with { Relative = edges with { Information = information, Losses = losses } };
    }

    /// <summary>
    /// The upper triangle of the Ω that all pose-to-pose edges share before γ, or null if there is none.
    /// </summary>
    public double[]? CommonOmega(Graph graph)
    {
        double[]? common = TriangleOf(Omega, graph);
        if (common is null && !graph.HasOwnWeights && graph.Relative.Count > 0)
        {
            common = UpperTriangle.FromDiagonal([.. Enumerable.Repeat(1.0, graph.Relative.ResidualSize)]);
        }

        return common;
    }

    /// <summary>Ω as an upper triangle that suits the graph. Anything else is refused.</summary>
    public static double[]? TriangleOf(double[]? numbers, Graph graph)
    {
        if (numbers is null)
        {
            return null;
        }

        int order = graph.Relative.ResidualSize;
        double[] triangle = numbers.Length == order ? UpperTriangle.FromDiagonal(numbers) : numbers;
        if (triangle.Length != UpperTriangle.Length(order))
        {
            throw new InputException(
                $"Ω has {numbers.Length} number{(numbers.Length == 1 ? "" : "s")}, "
                + $"and {graph.Name} is {graph.Dimension}D",
                $"give its diagonal ({order} numbers) or its upper triangle by rows ({UpperTriangle.Length(order)}), "
                + "with commas between and no spaces");
        }

        return UpperTriangle.IsClearlyPositiveDefinite(order, triangle)
            ? triangle
            : throw new InputException(
                $"Ω = {string.Join(',', numbers)} is not positive definite",
                "make its diagonal positive, and its other entries small beside the diagonal");
    }
}
