using PoseGraph.Linear.Kernels;
using PoseGraph.Linear.Threading;

namespace PoseGraph.Linear;

/// <summary>
/// A supernodal multifrontal LLᵀ factorization (Duff and Reid, 1983; Liu, 1992). Factorizing and solving allocate
/// nothing, and give the same bits for any number of threads.
/// </summary>
internal sealed class SparseCholesky : IParallelWork
{
    private readonly FactorSchedule schedule;
    private readonly FrontFactorizer[] workers;
    private readonly TriangularSolver solver;
    private BlockMatrix? matrix;
    private double[]? shift;
    private volatile bool failed;

    /// <param name="layout">The shape of the matrices to come.</param>
    /// <param name="threads">At most this many are used.</param>
    /// <param name="donor">A factor whose storage is borrowed if large enough; it must then factorize anew.</param>
    public SparseCholesky(BlockLayout layout, int threads = 1, SparseCholesky? donor = null)
    {
        Layout = layout;
        schedule = new FactorSchedule(layout, threads);
        FactorTooLargeException.ThrowIfOver(schedule.WorkspaceLength + layout.FactorLength + layout.Size);
        Storage = new FactorStorage(layout, (int)schedule.WorkspaceLength, donor?.Storage);
        solver = new TriangularSolver(layout, Storage, threads);
        workers = new FrontFactorizer[schedule.Threads];
        for (int worker = 0; worker < workers.Length; worker++)
        {
            workers[worker] =
                new FrontFactorizer(layout, Storage, schedule, worker, donor?.workers.ElementAtOrDefault(worker));
        }
    }

    public BlockLayout Layout { get; }

    public FactorStorage Storage { get; }

    /// <summary>
    /// Factorizes the matrix plus a diagonal. False when that is not positive definite. The matrix may be that of
    /// <see cref="Storage"/>, which saves its memory and uses it up.
    /// </summary>
    public bool Factorize(BlockMatrix symmetric, double[]? diagonalShift = null)
    {
        (matrix, shift, failed) = (symmetric, diagonalShift, false);
        Team.Run(this, schedule.Subtrees.Length, schedule.Threads);
        foreach (int supernode in schedule.Trunk)
        {
            failed = failed || !workers[0].Factorize(supernode, symmetric, shift, schedule.Threads);
        }

        return !failed;
    }

    /// <summary>Replaces b by the x with LLᵀx = b. Both are in elimination order.</summary>
    public void Solve(Span<double> vector)
    {
        solver.Forward(vector);
        solver.Backward(vector);
    }

    /// <inheritdoc cref="TriangularSolver.Forward"/>
    public void SolveLower(Span<double> vector) => solver.Forward(vector);

    /// <inheritdoc cref="TriangularSolver.AddMagnitudes"/>
    public void AddMagnitudes(ReadOnlySpan<double> vector, Span<double> sums) => solver.AddMagnitudes(vector, sums);

    void IParallelWork.Run(int item, int worker)
    {
        int root = schedule.Subtrees[item];
        for (int index = Layout.Symbolic.Supernodes[root].FirstDescendant; index <= root && !failed; index++)
        {
            if (!workers[worker].Factorize(index, matrix!, shift, threads: 1))
            {
                failed = true;
            }
        }
    }
}
