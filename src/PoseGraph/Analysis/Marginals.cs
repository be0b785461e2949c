using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.Linear;
using PoseGraph.Linear.Threading;
using PoseGraph.Model;
using PoseGraph.Solving;

namespace PoseGraph.Analysis;

/// <summary>The uncertainty of a solution: blocks of (JᵀΩJ)⁻¹, given the held poses, whose own are zero.</summary>
internal sealed class Marginals
{
    private readonly LocalModel model;
    private readonly SparseCholesky? factor;
    private readonly Lazy<SelectedInverse> inverse;

    private Marginals(LocalModel model, SparseCholesky factor, bool isInPlace)
    {
        this.model = model;
        this.factor = isInPlace ? null : factor;
        inverse = new(() => Invert(factor, isInPlace));
    }

    public Graph Graph => model.Problem.Graph;

    public Estimate Estimate => model.State.Estimate;

    /// <summary>Null if JᵀΩJ is singular to working precision.</summary>
    /// <param name="problem">Without gauge priors. An edge with a loss counts with the weight that it has here.</param>
    /// <param name="estimate">The solution.</param>
    /// <param name="threads">Null for all.</param>
    public static Marginals? Of(Problem problem, Estimate estimate, int? threads = null) =>
        Of(new LocalModel(problem, estimate), problem.Structure.NewFactor(threads), isInPlace: false);

    /// <summary>
    /// Gives the same in the memory of a factor with the problem's layout. They last until that is used again, and have
    /// no <see cref="Joint"/>.
    /// </summary>
    public static Marginals? Within(SparseCholesky factor, Problem problem, Estimate estimate) =>
        Of(new LocalModel(problem, estimate), factor, isInPlace: true);

    /// <summary>Explains why there are none.</summary>
    public static Fault Singular(string graph) => new(
        graph,
        0,
        "there are no covariances, as JᵀΩJ is singular to working precision",
        "bring the weights closer together, or hold more poses");

    /// <summary>The same for a graph with γ and Ω applied.</summary>
    public static Marginals? Of(Graph graph, Estimate estimate, int? threads = null) =>
        Of(Problem.Of(graph, new ProblemStructure(graph, Team.Size(threads))), estimate, threads);

    /// <summary>
    /// Gives the upper triangle of a vertex's covariance. That of a pose is over its position and a rotation vector
    /// along the world's axes, and that of any other variable over its own step.
    /// </summary>
    public double[] OfVertex(int vertex)
    {
        int size = Estimate.KindOf(vertex).TangentSize;
        Span<double> scratch = size <= 6 ? stackalloc double[2 * size * size] : new double[2 * size * size];
        Span<double> own = scratch[..(size * size)], axes = scratch[(size * size)..];
        CopyBlock(vertex, vertex, own, size);
        SetAxes(vertex, axes);
        var triangle = new double[UpperTriangle.Length(size)];
        Map(axes, own, size, size, triangle);
        return triangle;
    }

    /// <inheritdoc cref="OfVertex"/>
    public double[] OfPose(int pose) => OfVertex(pose);

    /// <inheritdoc cref="OfVertex"/>
    public double[] OfLandmark(int landmark) => OfVertex(Graph.PoseCount + landmark);

    /// <summary>
    /// Gives the joint covariance of any vertices, along the axes of <see cref="OfVertex"/>. It takes one solve for
    /// each row, since the blocks between distant vertices are not on the factor's pattern.
    /// </summary>
    public double[,] Joint(int[] vertices)
    {
        (int Offset, double[] Axis)[] rows = [.. vertices.SelectMany(RowsOf)];
        var joint = new double[rows.Length, rows.Length];
        var column = new double[model.Layout.Size];
        lock (factor ?? throw new InvalidOperationException("The inverse has taken the factor's place."))
        {
            for (int right = 0; right < rows.Length; right++)
            {
                Array.Clear(column);
                rows[right].Axis.CopyTo(column, rows[right].Offset);
                factor.Solve(column);
                for (int left = right; left < rows.Length; left++)
                {
                    joint[left, right] = SmallMatrix.Dot(rows[left].Axis, column.AsSpan(rows[left].Offset));
                    joint[right, left] = joint[left, right];
                }
            }
        }
        return joint;
    }

    /// <summary>
    /// Sets the upper triangle of J Σ Jᵀ: the covariance of what the solution predicts for an edge. Times the edge's Ω,
    /// it is the share of the edge's own measurement in that prediction, its leverage.
    /// </summary>
    /// <param name="set">An index into <see cref="Graph.EdgeSets"/>.</param>
    /// <param name="edge">In that set.</param>
    /// <param name="triangle">Takes the result.</param>
    public void OfResidual(int set, int edge, Span<double> triangle)
    {
        FactorBatch batch = model.Problem.Batches[set];
        (EdgeSet edges, FactorKind kind) = (batch.Edges, batch.Edges.Kind);
        int width = kind.JacobianWidth;
        int length = (width + kind.ResidualSize) * width + kind.ResidualSize;
        Span<double> scratch = length <= GeneralFactorKind.MostOnStack ? stackalloc double[length] : new double[length];
        Span<double> joint = scratch[..(width * width)];
        Span<double> jacobian = scratch.Slice(joint.Length, kind.ResidualSize * width);
        for (int left = 0, top = 0; left < kind.Ends.Length; top += kind.Ends[left++].TangentSize)
        {
            for (int right = 0, start = 0; right < kind.Ends.Length; start += kind.Ends[right++].TangentSize)
            {
                CopyBlock(edges.Ends[left][edge], edges.Ends[right][edge], joint[(top * width + start)..], width);
            }
        }
        batch.Linearize(model.State, edge, scratch[^kind.ResidualSize..], jacobian);
        Map(jacobian, joint, kind.ResidualSize, width, triangle);
    }

    private static Marginals? Of(LocalModel model, SparseCholesky factor, bool isInPlace) =>
        model.Factorize(factor) ? new Marginals(model, factor, isInPlace) : null;

    /// <summary>Sets the matrix that turns a vertex's step into the numbers whose covariance is reported.</summary>
    private void SetAxes(int vertex, Span<double> axes)
    {
        if (vertex < Graph.PoseCount)
        {
            Graph.Space.SetWorldAxes(Estimate.Poses[vertex].Rotation, axes);
            return;
        }
        for (int entry = 0; entry < axes.Length; entry += Estimate.KindOf(vertex).TangentSize + 1)
        {
            axes[entry] = 1;
        }
    }

    /// <summary>
    /// Gives each of those numbers as a row that begins at an offset in a step. A held vertex's are empty.
    /// </summary>
    private IEnumerable<(int Offset, double[] Axis)> RowsOf(int vertex)
    {
        int size = Estimate.KindOf(vertex).TangentSize;
        var axes = new double[size * size];
        SetAxes(vertex, axes);
        ProblemStructure structure = model.Problem.Structure;
        return axes.Chunk(size).Select(axis => structure.IsHeld(vertex) ? (0, []) : (structure.OffsetOf(vertex), axis));
    }

    /// <summary>The upper triangle of J Σ Jᵀ, for matrices by rows.</summary>
    private static void Map(
        ReadOnlySpan<double> jacobian, ReadOnlySpan<double> covariance, int rows, int size, Span<double> triangle)
    {
        Span<double> mapped = stackalloc double[size];
        for (int row = 0, next = 0; row < rows; row++)
        {
            for (int column = 0; column < size; column++)
            {
                mapped[column] = Vectors.Dot(jacobian.Slice(row * size, size), covariance.Slice(column * size, size));
            }

            for (int other = row; other < rows; other++)
            {
                triangle[next++] = Vectors.Dot(mapped, jacobian.Slice(other * size, size));
            }
        }
    }

    private SelectedInverse Invert(SparseCholesky factorized, bool isInPlace)
    {
        try
        {
            return new SelectedInverse(factorized, isInPlace);
        }
        catch (FactorTooLargeException large)
        {
            throw large.For(Graph.Name);
        }
    }

    /// <summary>Leaves the target as it is if either vertex is held.</summary>
    private void CopyBlock(int first, int second, Span<double> target, int stride)
    {
        int[] columns = model.Problem.Structure.Columns;
        if (columns[first] >= 0 && columns[second] >= 0)
        {
            inverse.Value.CopyBlock(columns[first], columns[second], target, stride);
        }
    }
}
