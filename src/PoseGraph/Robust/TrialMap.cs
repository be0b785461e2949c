using PoseGraph.Geometry;
using PoseGraph.Linear;
using PoseGraph.Model;
using PoseGraph.Search;
using PoseGraph.Solving;

namespace PoseGraph.Robust;

/// <summary>The optimum of a graph with only some of its edges, and what that map says of any edge.</summary>
internal sealed class TrialMap
{
    /// <summary>
    /// A kept edge is checked by nothing if its residual keeps less than the exp of this of each deviation.
    /// </summary>
    private const double LeastRedundancy = -8;

    private readonly Measurements measurements;
    private readonly Descent descent;
    private readonly PathSolver paths;
    private readonly SelectedInverse? inverse;
    private CovarianceSampler? sampler;

    /// <param name="measurements">They hold every edge.</param>
    /// <param name="mask">It tells which of them make the map.</param>
    /// <param name="start">Null asks for the chordal start.</param>
    /// <param name="options">They give the threads and the observer.</param>
    public TrialMap(Measurements measurements, EdgeMask mask, Estimate? start, SolverOptions options)
    {
        this.measurements = measurements;
        Mask = mask;
        Graph graph = measurements.GraphOf(mask);
        var problem = Problem.Of(graph, new ProblemStructure(graph), ResidualFrame.Local);
        try
        {
            descent = new Descent(problem, new State(graph.Vertices.Copy()), options) { StartName = "trial" };
            Minimize(start);
            descent.Linearize();
            inverse = descent.FactorizeSemidefinite() ? new SelectedInverse(descent.Factor) : null;
        }
        catch (FactorTooLargeException large)
        {
            throw large.For(graph.Name);
        }
        if (inverse is not null)
        {
            descent.Solve();
        }
        paths = new PathSolver(descent.Factor);
        foreach (double inversePivot in descent.Factor.Storage.InversePivots)
        {
            LogStiffness -= Math.Log(inversePivot);
        }
    }

    public EdgeMask Mask { get; }

    public Estimate Estimate => descent.Current.Estimate;

    public double Cost => descent.Cost;

    /// <summary>This is the log of the determinant of JᵀΩJ's factor.</summary>
    public double LogStiffness { get; }

    /// <summary>Tests a pose-to-pose edge, as <see cref="Test(EdgeIndex, double?)"/> does.</summary>
    public Misfit Test(int edge, double? gate = null) => Test(new EdgeIndex(0, edge), gate);

    /// <summary>Tests an edge against all the other edges of the map, whether or not it is one of them.</summary>
    /// <param name="index">This is the edge.</param>
    /// <param name="gate">If given, the misfit of a loop that is not kept is exact only near this square.</param>
    public Misfit Test(EdgeIndex index, double? gate = null)
    {
        if (inverse is null)
        {
            return Misfit.Untestable;
        }
        EdgeSet edges = measurements.EdgesOf(index.Set);
        int size = edges.ResidualSize;
        Span<double> residual = stackalloc double[size];
        Span<double> jacobian = stackalloc double[size * edges.Kind.JacobianWidth];
        bool isKept = Mask[index];
        double logUnit = measurements.Whiten(descent.Current, index, isKept, residual, jacobian);
        bool isOnPattern = isKept || !measurements.IsLoop(index);
        Span<double> covariance = stackalloc double[size * size];
        Propagate(edges, index.Edge, jacobian, isOnPattern, covariance);
        if (isKept)
        {
            AddLastStep(edges, index.Edge, jacobian, residual);

            // With C the map's covariance for the edge, the residual's is I − C and the others' prediction's (I − C)⁻¹.
            Misfit own = Weigh(residual, covariance, -1);
            return own.IsTestable && own.LogVolume > LeastRedundancy * size
                ? new Misfit(own.Square, logUnit - own.LogVolume, -own.LogVolume)
                : Misfit.Untestable;
        }

        // However two errors are correlated, the variance of their sum is at most twice the sum of their variances.
        Misfit misfit = Weigh(residual, covariance, isOnPattern ? 1 : 2);
        if (!isOnPattern && !(misfit.Square > gate))
        {
            misfit = TestAcrossMap(edges, index.Edge, residual, jacobian, gate);
        }
        return new Misfit(misfit.Square, logUnit + misfit.LogVolume, misfit.LogVolume);
    }

    /// <summary>Weighs a residual by the covariance I + share · C.</summary>
    private static Misfit Weigh(ReadOnlySpan<double> residual, ReadOnlySpan<double> covariance, double share)
    {
        Span<double> difference = stackalloc double[residual.Length];
        Span<double> sum = stackalloc double[covariance.Length];
        residual.CopyTo(difference);
        for (int entry = 0; entry < sum.Length; entry++)
        {
            sum[entry] = share * covariance[entry];
        }
        for (int entry = 0; entry < sum.Length; entry += residual.Length + 1)
        {
            sum[entry]++;
        }
        return Misfit.Of(difference, sum);
    }

    private void Minimize(Estimate? start)
    {
        bool isChordal = start is null && !descent.Problem.Structure.Forest.NeedsStart;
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
        descent.Problem = Gauge.Hold(descent.Problem, descent.Current);
        bool hasFactor = isChordal && Starts.FitPositions(descent, keepsRotations: false);
        descent.Minimize(hasFactor, tolerance: 1e-4, steps: 20);
    }

    /// <summary>
    /// Tests a loop whose ends the factor does not couple. Exact solves serve until they have cost as much as samples
    /// do, since one of them may read the whole factor. From then on they settle only the close calls.
    /// </summary>
    private Misfit TestAcrossMap(
        EdgeSet edges, int loop, ReadOnlySpan<double> residual, ReadOnlySpan<double> jacobian, double? gate)
    {
        int size = residual.Length;
        int first = descent.Problem.Structure.Columns[edges.From[loop]];
        int second = descent.Problem.Structure.Columns[edges.To[loop]];
        Span<double> covariance = stackalloc double[size * size];
        if (gate is not null && paths.Work > (long)CovarianceSampler.Packs * descent.Factor.Layout.FactorLength)
        {
            sampler ??= new CovarianceSampler(descent.Factor);
            sampler.AddCovariance(size, first, second, jacobian, covariance);
            Misfit estimate = Weigh(residual, covariance, 1);
            if (estimate.Square < 0.7 * gate || estimate.Square > 2 * gate)
            {
                return estimate;
            }
            covariance.Clear();
        }
        paths.AddCovariance(size, first, second, jacobian, covariance);
        return Weigh(residual, covariance, 1);
    }

    /// <summary>
    /// Moves a residual by the step that is left to the optimum. A misfit magnifies the residual of an edge that little
    /// else checks, and would magnify what the descent left undone.
    /// </summary>
    private void AddLastStep(EdgeSet edges, int edge, ReadOnlySpan<double> jacobian, Span<double> residual)
    {
        ProblemStructure structure = descent.Problem.Structure;
        int width = jacobian.Length / residual.Length;
        int left = 0;
        for (int end = 0; end < edges.Ends.Length; end++)
        {
            int vertex = edges.Ends[end][edge];
            int size = edges.Kind.Ends[end].TangentSize;
            for (int row = 0; row < residual.Length && !structure.IsHeld(vertex); row++)
            {
                residual[row] +=
                    SmallMatrix.Dot(
                        jacobian.Slice(row * width + left, size), descent.Step.AsSpan(structure.OffsetOf(vertex)));
            }
            left += size;
        }
    }

    /// <summary>Sets J Σ Jᵀ for the covariance Σ of an edge's ends, with or without the blocks between them.</summary>
    private void Propagate(
        EdgeSet edges, int edge, ReadOnlySpan<double> jacobian, bool isJoint, Span<double> covariance)
    {
        int size = edges.ResidualSize;
        int width = jacobian.Length / size;
        int[] columns = descent.Problem.Structure.Columns;
        VariableKind[] kinds = edges.Kind.Ends;
        Span<double> joint = stackalloc double[width * width];
        for (int row = 0, top = 0; row < kinds.Length; top += kinds[row++].TangentSize)
        {
            for (int column = 0, left = 0; column < kinds.Length; left += kinds[column++].TangentSize)
            {
                int first = columns[edges.Ends[row][edge]];
                int second = columns[edges.Ends[column][edge]];
                if (first >= 0 && second >= 0 && (isJoint || row == column))
                {
                    inverse!.CopyBlock(first, second, joint[(top * width + left)..], width);
                }
            }
        }
        Span<double> product = stackalloc double[width];
        for (int row = 0; row < size; row++)
        {
            for (int column = 0; column < width; column++)
            {
                product[column] = SmallMatrix.Dot(jacobian.Slice(row * width, width), joint[(column * width)..]);
            }
            for (int column = 0; column <= row; column++)
            {
                covariance[row * size + column] = SmallMatrix.Dot(product, jacobian[(column * width)..]);
                covariance[column * size + row] = covariance[row * size + column];
            }
        }
    }
}
