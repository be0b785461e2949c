using PoseGraph.Geometry;
using PoseGraph.Linear;
using PoseGraph.Linear.Kernels;
using PoseGraph.Linear.Threading;
using PoseGraph.Model;
using PoseGraph.Solving;

namespace PoseGraph.Analysis;

/// <summary>The uncertainty of a solution: blocks of (JᵀΩJ)⁻¹, given the held poses, whose own are zero.</summary>
internal sealed class Marginals
{
    private readonly LocalModel model;
    private readonly SelectedInverse inverse;

    private Marginals(LocalModel model, SelectedInverse inverse) => (this.model, this.inverse) = (model, inverse);

    public Graph Graph => model.Problem.Graph;

    public Estimate Estimate => model.State.Estimate;

    /// <summary>Null if JᵀΩJ is singular to working precision.</summary>
    /// <param name="problem">Without gauge priors. An edge with a loss counts with the weight that it has here.</param>
    /// <param name="estimate">The solution.</param>
    /// <param name="threads">Null for all.</param>
    public static Marginals? Of(Problem problem, Estimate estimate, int? threads = null)
    {
        var model = new LocalModel(problem, estimate);
        try
        {
            var factor = new SparseCholesky(model.Layout, Team.Size(threads));
            return factor.Factorize(model.GaussNewton()) ? new Marginals(model, new SelectedInverse(factor)) : null;
        }
        catch (FactorTooLargeException large)
        {
            throw large.For(problem.Graph.Name);
        }
    }

    /// <summary>The same for a graph with γ and Ω applied.</summary>
    public static Marginals? Of(Graph graph, Estimate estimate, int? threads = null) =>
        Of(Problem.Of(graph, new ProblemStructure(graph, Team.Size(threads))), estimate, threads);

    /// <summary>
    /// The upper triangle over world x, y, θ; in 3D, over position and a rotation vector in the world's frame.
    /// </summary>
    public double[] OfPose(int pose)
    {
        int size = Graph.Relative.ResidualSize;
        Span<double> own = stackalloc double[size * size], turn = stackalloc double[size * size];
        CopyBlock(pose, pose, own, size);
        Matrix3 axes = Estimate.Poses[pose].Rotation.ToMatrix();
        for (int row = 0; row < size; row++)
        {
            for (int column = row / 3 * 3; column < row / 3 * 3 + 3; column++)
            {
                turn[row * size + column] = axes[row % 3][column % 3];
            }
        }

        var triangle = new double[UpperTriangle.Length(size)];
        Map(turn, own, size, size, triangle);
        return triangle;
    }

    /// <summary>xx, xy and yy.</summary>
    public double[] OfLandmark(int landmark)
    {
        Span<double> block = stackalloc double[4];
        CopyBlock(Graph.PoseCount + landmark, Graph.PoseCount + landmark, block, 2);
        return [block[0], block[1], block[3]];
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
        EdgeSet edges = batch.Edges;
        int from = edges.From[edge], to = edges.To[edge] + edges.FirstTo(Graph.PoseCount);
        int fromSize = Graph.Relative.ResidualSize, toSize = edges.IsPrior ? 0 : edges.SeesLandmarks ? 2 : fromSize;
        int size = fromSize + toSize;
        Span<double> joint = stackalloc double[size * size], jacobian = stackalloc double[edges.ResidualSize * size];
        CopyBlock(from, from, joint, size);
        if (toSize > 0)
        {
            CopyBlock(from, to, joint[fromSize..], size);
            CopyBlock(to, from, joint[(fromSize * size)..], size);
            CopyBlock(to, to, joint[(fromSize * size + fromSize)..], size);
        }

        Linearization slopes = batch.Linearize(model.State, edge);
        for (int row = 0; row < edges.ResidualSize; row++)
        {
            slopes.From[row].CopyTo(jacobian.Slice(row * size, fromSize));
            slopes.To[row].CopyTo(jacobian.Slice(row * size + fromSize, toSize));
        }

        Map(jacobian, joint, edges.ResidualSize, size, triangle);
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

    /// <summary>Leaves the target as it is if either vertex is held.</summary>
    private void CopyBlock(int first, int second, Span<double> target, int stride)
    {
        int[] columns = model.Problem.Structure.Columns;
        if (columns[first] >= 0 && columns[second] >= 0)
        {
            inverse.CopyBlock(columns[first], columns[second], target, stride);
        }
    }
}
