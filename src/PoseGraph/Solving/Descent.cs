using PoseGraph.Geometry;
using PoseGraph.Linear;
using PoseGraph.Linear.Threading;
using PoseGraph.Model;

namespace PoseGraph.Solving;

/// <summary>
/// What a minimizer works with: a cost, a linear system and a step, never a pose. One serves all the starts of a solve,
/// and allocates nothing once it is made.
/// </summary>
internal sealed class Descent : IParallelWork
{
    private readonly SolverOptions options;
    private readonly double[] shift;
    private readonly Action linearizeAgain;
    private Action? fillMatrix;
    private double curvature;
    private bool isMatrixSpent;
    private State trial;
    private double trialScale;
    private double trialCost;
    private int lastIteration;

    /// <summary>Takes over the state.</summary>
    public Descent(Problem problem, State state, SolverOptions options)
    {
        (Problem, Current, trial, this.options) = (problem, state, state.Copy(), options);
        BlockLayout layout = problem.Structure.Layout;
        Threads = Team.Size(options.Threads);
        Assembler = new Assembler(Threads);
        Factor = new SparseCholesky(layout, Threads);
        (Gradient, OtherGradient, Step) = (new double[layout.Size], new double[layout.Size], new double[layout.Size]);
        shift = GC.AllocateUninitializedArray<double>(layout.Size);
        linearizeAgain = () => Cost = Problem.Linearize(Current, Gradient, Matrix, curvature, Assembler);
    }

    /// <summary>May be swapped for one with the same structure before <see cref="Begin"/>.</summary>
    public Problem Problem { get; set; }

    /// <summary>
    /// May be changed before <see cref="Begin"/>, held vertices apart. Each step swaps it for another object.
    /// </summary>
    public State Current { get; private set; }

    /// <summary>For progress reports.</summary>
    public string StartName { get; set; } = "";

    public int Threads { get; }

    /// <summary>The user's.</summary>
    public double Tolerance => options.Tolerance;

    public Assembler Assembler { get; }

    /// <summary>It shares its memory with the factor: to fill the one is to lose the other.</summary>
    public BlockMatrix Matrix => Factor.Storage.Matrix;

    public SparseCholesky Factor { get; }

    public double Cost { get; private set; }

    /// <summary>Half the gradient at the current state.</summary>
    public double[] Gradient { get; private set; }

    /// <summary>The same at the trial state, or after <see cref="Accept"/> at the state before.</summary>
    public double[] OtherGradient { get; private set; }

    public double[] Step { get; }

    public int Iterations { get; private set; }

    public int Factorizations { get; private set; }

    public bool IsOutOfIterations => Iterations >= lastIteration;

    /// <summary>Whether the user's limit on all starts together is reached.</summary>
    public bool IsSpent => Iterations >= options.MaxIterations;

    /// <summary>The decrease of the cost that <see cref="Step"/> promises, if it minimises the model.</summary>
    public double PredictedDecrease => -Vectors.Dot(Gradient, Step);

    /// <summary>A move smaller than this is lost among the last bits of the coordinates.</summary>
    public static double Resolution(PoseList poses) => 1e-14 * Math.Max(100, Vectors.LargestMagnitude(poses.Values));

    /// <summary>Starts a descent from the current state, of at most this many steps.</summary>
    public void Begin(int? steps = null)
    {
        lastIteration = options.MaxIterations ?? Iterations + SolverOptions.DefaultIterations;
        lastIteration = Math.Min(lastIteration, Iterations + steps ?? int.MaxValue);
        Cost = Problem.Evaluate(Current, Gradient, Assembler);
        Report();
    }

    /// <summary>Goes back to a copy of an earlier state.</summary>
    public void Return(State earlier)
    {
        earlier.CopyTo(Current);
        Cost = Problem.Evaluate(Current, Gradient, Assembler);
    }

    /// <summary>Sets the matrix to JᵀΩJ plus a share of the second derivatives.</summary>
    public void Linearize(double curvature = 0)
    {
        this.curvature = curvature;
        Linearize(linearizeAgain);
    }

    /// <summary>Sets the matrix by an action, which is called again if the matrix must be factorized twice.</summary>
    public void Linearize(Action fill)
    {
        (fillMatrix, isMatrixSpent) = (fill, false);
        fill();
    }

    /// <summary>
    /// Factorizes the matrix with its diagonal d raised by <paramref name="relative"/> · d +
    /// <paramref name="absolute"/>.
    /// </summary>
    public bool Factorize(double relative = 0, double absolute = 0)
    {
        if (isMatrixSpent)
        {
            fillMatrix!();
        }

        (isMatrixSpent, Factorizations) = (true, Factorizations + 1);
        if (relative == 0 && absolute == 0)
        {
            return Factor.Factorize(Matrix);
        }

        Matrix.CopyDiagonalTo(shift);
        foreach (ref double entry in shift.AsSpan())
        {
            entry = relative * (entry > 0 ? entry : 1) + absolute;
        }

        return Factor.Factorize(Matrix, shift);
    }

    /// <summary>Factorizes JᵀΩJ, with the least damping that gets past rounding errors or a loose direction.</summary>
    public bool FactorizeSemidefinite()
    {
        bool done = Factorize();
        for (double damping = 1e-15; !done && damping < 1; damping *= 30)
        {
            done = Factorize(damping);
        }

        return done;
    }

    /// <summary>Sets the step to the minimum of the factorized model.</summary>
    public void Solve()
    {
        Vectors.Scale(Gradient, -1, Step);
        Factor.Solve(Step);
    }

    /// <summary>The cost after a multiple of the step; infinite if it is not a number.</summary>
    public double Try(double scale)
    {
        trialScale = scale;
        Team.Run(this, Problem.Structure.SliceCount, Threads);
        trialCost = Problem.Evaluate(trial, OtherGradient, Assembler);
        return trialCost = double.IsNaN(trialCost) ? double.PositiveInfinity : trialCost;
    }

    /// <summary>Moves to the state last tried.</summary>
    public void Accept()
    {
        (Current, trial, Gradient, OtherGradient, Cost) = (trial, Current, OtherGradient, Gradient, trialCost);
        Iterations++;
        Report();
    }

    /// <summary>
    /// The reason to stop before the current step, if there is one. A last small step is still taken.
    /// </summary>
    public StopReason? Settle(double predicted, double? tolerance = null)
    {
        StopReason? reason =
            !double.IsFinite(predicted + Cost) ? StopReason.NumericalFailure
            : Math.Abs(predicted) <= (tolerance ?? Tolerance) * Cost ? StopReason.SmallDecrease
            : Vectors.LargestMagnitude(Step) <= Resolution(Current.Poses) ? StopReason.SmallStep
            : null;
        if (reason is not (null or StopReason.NumericalFailure) && !IsOutOfIterations && Try(1) < Cost)
        {
            Accept();
        }

        return reason ?? (IsOutOfIterations ? StopReason.MaxIterations : null);
    }

    /// <summary>
    /// The reason to give when no step lowers the cost: rounding, unless the predicted was far above that.
    /// </summary>
    public StopReason GiveUp(double predicted) =>
        predicted <= 1e-7 * Cost + 1e-14 ? StopReason.SmallStep : StopReason.Stalled;

    /// <summary>Moves a share of the poses to the trial state.</summary>
    void IParallelWork.Run(int item, int worker)
    {
        (long poses, int shares) = (Current.Poses.Count, Problem.Structure.SliceCount);
        Range share = (int)(poses * item / shares)..(int)(poses * (item + 1) / shares);
        Retraction.AlongArcs(Problem, Current, Step, trialScale, trial, share);
    }

    private void Report() => options.Observer?.Invoke(new SolverProgress(StartName, Iterations, Factorizations, Cost));
}
