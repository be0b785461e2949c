using PoseGraph.Geometry;
using PoseGraph.Linear;
using PoseGraph.Model;
using PoseGraph.Search;
using PoseGraph.Solving;

namespace PoseGraph.Robust;

/// <summary>The optimum of a graph with only some of its loops, and what that map says of any loop.</summary>
internal sealed class TrialMap
{
    /// <summary>
    /// A kept loop whose residual keeps less of each deviation than the exp of this is checked by nothing.
    /// </summary>
    private const double LeastRedundancy = -8;

    private readonly Descent descent;
    private readonly FactorBatch everyEdge;
    private readonly EdgeNoise noise;
    private readonly PathSolver paths;
    private readonly SelectedInverse? inverse;

    /// <param name="graph">With every loop.</param>
    /// <param name="everyEdge">Its pose-to-pose edges.</param>
    /// <param name="noise">Of those.</param>
    /// <param name="isKept">For each of them. The map takes the array over.</param>
    /// <param name="start">Null for the chordal start.</param>
    /// <param name="options">For the threads and the observer.</param>
    public TrialMap(
        Graph graph, FactorBatch everyEdge, EdgeNoise noise, bool[] isKept, Estimate? start, SolverOptions options)
    {
        (this.everyEdge, this.noise, IsKept) = (everyEdge, noise, isKept);
        Graph kept = graph.Keeping(isKept);
        var problem = Problem.Of(kept, new ProblemStructure(kept), ResidualFrame.Local);
        descent = new Descent(problem, new State(graph.Vertices.Copy()), options) { StartName = "trial" };
        bool isChordal = start is null && !problem.Structure.Forest.NeedsStart;
        if (isChordal)
        {
            Starts.FromChordalRotations(descent);
        }
        else if (start is null)
        {
            Starts.FromGivenValues(descent);
        }
        else
        {
            Starts.From(descent, start);
        }

        descent.Problem = Gauge.Hold(problem, descent.Current);
        descent.Minimize(isChordal && Starts.FitPositions(descent, keepsRotations: false), 1e-4, 20);
        descent.Linearize();
        inverse = descent.FactorizeSemidefinite() ? new SelectedInverse(descent.Factor) : null;
        paths = new PathSolver(descent.Factor);
        foreach (double inversePivot in descent.Factor.Storage.InversePivots)
        {
            LogStiffness -= Math.Log(inversePivot);
        }
    }

    public bool[] IsKept { get; }

    public Estimate Estimate => descent.Current.Estimate;

    public double Cost => descent.Cost;

    /// <summary>The log of the determinant of JᵀΩJ's factor.</summary>
    public double LogStiffness { get; }

    /// <summary>
    /// An edge against all the other edges of the map, whether or not it is one of them. For an outsider whose square
    /// is sure to pass <paramref name="hopeless"/>, it gives a lower bound that does.
    /// </summary>
    public Misfit Test(int loop, double hopeless = double.PositiveInfinity)
    {
        if (inverse is null)
        {
            return Misfit.Untestable;
        }

        int size = noise.Size;
        Span<double> from = stackalloc double[size * size], to = stackalloc double[size * size];
        Span<double> residual = stackalloc double[size], covariance = stackalloc double[size * size];
        double logUnit = Whiten(loop, residual, from, to);
        int[] columns = descent.Problem.Structure.Columns;
        (int first, int second) = (columns[everyEdge.Edges.From[loop]], columns[everyEdge.Edges.To[loop]]);
        AddTerm(first, from, first, from, covariance);
        AddTerm(second, to, second, to, covariance);
        if (IsKept[loop])
        {
            AddTerm(first, from, second, to, covariance);
            AddTerm(second, to, first, from, covariance);

            // With C the map's covariance for the loop, the residual's is I − C and the others' prediction's (I − C)⁻¹.
            Misfit own = Weigh(residual, covariance, -1);
            return own.LogVolume > LeastRedundancy * size && own.IsTestable
                ? new Misfit(own.Square, logUnit - own.LogVolume, -own.LogVolume)
                : Misfit.Untestable;
        }

        // However two errors are correlated, the variance of their sum is at most twice the sum of their variances.
        Misfit misfit = Weigh(residual, covariance, 2);
        if (misfit.Square <= hopeless)
        {
            covariance.Clear();
            paths.AddCovariance(size, first, from, second, to, covariance);
            misfit = Weigh(residual, covariance, 1);
        }

        return new Misfit(misfit.Square, logUnit + misfit.LogVolume, misfit.LogVolume);
    }

    /// <summary>For the covariance I + share · C.</summary>
    private static Misfit Weigh(ReadOnlySpan<double> residual, ReadOnlySpan<double> covariance, double share)
    {
        Span<double> difference = stackalloc double[residual.Length], sum = stackalloc double[covariance.Length];
        residual.CopyTo(difference);
        for (int entry = 0; entry < sum.Length; entry++)
        {
            sum[entry] = share * covariance[entry] + (entry % (residual.Length + 1) == 0 ? 1 : 0);
        }

        return Misfit.Of(difference, sum);
    }

    /// <summary>Adds A Σ Bᵀ, for the covariance Σ between two block columns.</summary>
    private void AddTerm(
        int left, ReadOnlySpan<double> leftSlope, int right, ReadOnlySpan<double> rightSlope, Span<double> sum)
    {
        if (left >= 0 && right >= 0)
        {
            Span<double> block = stackalloc double[sum.Length], half = stackalloc double[sum.Length];
            inverse!.CopyBlock(right, left, block, noise.Size);
            SmallMatrix.AddProduct(noise.Size, leftSlope, block, half);
            SmallMatrix.AddProduct(noise.Size, half, rightSlope, sum);
        }
    }

    /// <summary>
    /// Sets a loop's residual and Jacobians in units of its own noise, and returns that noise's log volume.
    /// </summary>
    private double Whiten(int loop, Span<double> residual, Span<double> from, Span<double> to)
    {
        int size = noise.Size;
        Span<double> root = stackalloc double[size * size];
        Span<double> error = stackalloc double[size], jacobian = stackalloc double[2 * size * size];
        everyEdge.Linearize(descent.Current, loop, error, jacobian);
        if (!IsKept[loop])
        {
            Straighten(error);
        }

        double logVolume = noise.RootOf(loop, root, leastShare: 1e-12);
        for (int row = 0; row < size; row++)
        {
            for (int inner = row; inner < size; inner++)
            {
                double weight = root[inner * size + row];
                residual[row] += weight * error[inner];
                for (int column = 0; column < size; column++)
                {
                    from[row * size + column] += weight * jacobian[2 * inner * size + column];
                    to[row * size + column] += weight * jacobian[(2 * inner + 1) * size + column];
                }
            }
        }

        return logVolume;
    }

    /// <summary>Rotates a residual's translation by half its rotation, which makes it nearly the logarithm.</summary>
    private void Straighten(Span<double> residual)
    {
        PoseSpace space = descent.Problem.Graph.Space;
        Span<double> shift = residual[..space.Dimension];
        Rotation3 half = Rotation3.Exp(0.5 * space.RotationOfResidual(residual));
        half.Rotate(Point3.Of(shift)).CopyTo(shift);
    }
}
