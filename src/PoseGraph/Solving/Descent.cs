using PoseGraph.Geometry;
using PoseGraph.Linear;
using PoseGraph.Linear.Threading;
using PoseGraph.Model;
using PoseGraph.Solving.Strategies;

namespace PoseGraph.Solving;

/// <summary>
/// A graph's cost as an objective, with a sparse factor. One serves all the starts of a solve.
/// </summary>
internal sealed class Descent : Objective, IParallelWork
{
    private readonly SolverOptions options;
    private readonly Action linearizeAgain;
    private readonly Newton newton;
    private Action? fillMatrix;
    private double[]? shift;
    private double curvature;
    private bool isMatrixSpent;
    private State trial;
    private State? saved;
    private double trialScale;

    /// <summary>Takes over the state, and overwrites the factor if one with the structure's layout is given.</summary>
    public Descent(Problem problem, State state, SolverOptions options, SparseCholesky? factor = null)
        : base(problem.Structure.Layout.Size)
    {
        Problem = problem;
        Current = state;
        trial = state.Copy();
        this.options = options;
        Threads = Team.Size(options.Threads);
        Assembler = new Assembler(Threads);
        Factor = factor ?? new SparseCholesky(problem.Structure.Layout, Threads);
        linearizeAgain = () => Cost = Problem.Linearize(Current, Gradient, Matrix, curvature, Assembler);
        newton = new Newton(this, WorkModel.Of(problem));
    }

    /// <summary>Between runs, it may be swapped for one with the same structure.</summary>
    public Problem Problem { get; set; }

    /// <summary>Between runs, its free vertices may be changed. Each step swaps it for another object.</summary>
    public State Current { get; private set; }

    /// <summary>Progress reports carry this name.</summary>
    public string StartName { get; set; } = "";

    public SolverOptions Options => options;

    public int Threads { get; }

    public Assembler Assembler { get; }

    /// <summary>It shares its memory with the factor: to fill the one is to lose the other.</summary>
    public BlockMatrix Matrix => Factor.Storage.Matrix;

    public SparseCholesky Factor { get; }

    public int Factorizations { get; private set; }

    /// <summary>Whether the user's limit on all runs together is reached.</summary>
    public bool IsSpent => Iterations >= options.MaxIterations;

    public override double Resolution => ResolutionOf(Current.Poses);

    /// <summary>A move smaller than this is lost among the last bits of the coordinates.</summary>
    public static double ResolutionOf(PoseList poses) => 1e-14 * Math.Max(100, Vectors.LargestMagnitude(poses.Values));

    /// <summary>Descends from the current state by the default strategy.</summary>
    /// <param name="hasFactor">This says that the factor was made near that state, and is worth reusing.</param>
    /// <param name="tolerance">Null takes the user's.</param>
    /// <param name="steps">This limits the run further than the user does.</param>
    public StopReason Minimize(bool hasFactor = false, double? tolerance = null, int steps = int.MaxValue)
    {
        newton.HasFactor = hasFactor;
        newton.HasLosses = Problem.HasKernels;
        return Minimize(newton, tolerance, steps);
    }

    /// <summary>Descends from the current state by a strategy that was made for this objective.</summary>
    public StopReason Minimize(StepStrategy strategy, double? tolerance = null, int steps = int.MaxValue)
    {
        int allowed = options.MaxIterations - Iterations ?? SolverOptions.DefaultIterations;
        return Minimizer.Minimize(strategy, tolerance ?? options.Tolerance, Math.Min(steps, allowed));
    }

    /// <summary>Goes to where another descent of this problem stands, and takes its counts of work from it.</summary>
    public void TakeOver(Descent other)
    {
        other.Current.CopyTo(Current);
        Cost = other.Cost;
        Iterations += other.Iterations;
        Factorizations += other.Factorizations;
        other.Iterations = other.Factorizations = 0;
        Report();
    }

    /// <summary>Tells the observer that work goes on, which also lets it cancel.</summary>
    public void ReportStage(string stage) =>
        options.Observer?.Invoke(new SolverProgress(stage, Iterations, Factorizations, Cost));

    public override void Linearize(double curvature = 0)
    {
        this.curvature = curvature;
        Linearize(linearizeAgain);
    }

    /// <summary>Sets the matrix by an action, which is called again if the matrix must be factorized twice.</summary>
    public void Linearize(Action fill)
    {
        fillMatrix = fill;
        isMatrixSpent = false;
        fill();
    }

    public override void CopyDiagonalTo(Span<double> diagonal) => Matrix.CopyDiagonalTo(diagonal);

    public override bool Factorize(double relative = 0, double absolute = 0)
    {
        if (isMatrixSpent)
        {
            fillMatrix!();
        }
        isMatrixSpent = true;
        Factorizations++;
        if (relative == 0 && absolute == 0)
        {
            return Factor.Factorize(Matrix);
        }
        shift ??= GC.AllocateUninitializedArray<double>(Step.Length);
        Matrix.CopyDiagonalTo(shift);
        foreach (ref double entry in shift.AsSpan())
        {
            entry = relative * (entry > 0 ? entry : 1) + absolute;
        }
        return Factor.Factorize(Matrix, shift);
    }

    public override void Solve(Span<double> vector) => Factor.Solve(vector);

    public override void Save()
    {
        saved ??= Current.Copy();
        Current.CopyTo(saved);
    }

    /// <summary>Takes the step as it is, along straight lines, outside any run.</summary>
    public void MoveAlongLines() => Team.Run(
        Problem.Structure.SliceCount,
        Threads,
        item => Retraction.AlongLines(Problem, Current, Step, 1, Current, Problem.Structure.PosesOf(item), item == 0));

    /// <summary>Moves a share of the poses to the trial state.</summary>
    void IParallelWork.Run(int item, int worker) => Retraction.AlongArcs(
        Problem, Current, Step, trialScale, trial, Problem.Structure.PosesOf(item), withOthers: item == 0);

    protected override double Evaluate() => Problem.Evaluate(Current, Gradient, Assembler);

    protected override double EvaluateTrial(double scale)
    {
        trialScale = scale;
        Team.Run(this, Problem.Structure.SliceCount, Threads);
        return Problem.Evaluate(trial, OtherGradient, Assembler);
    }

    protected override void MoveToTrial() => (Current, trial) = (trial, Current);

    protected override void MoveToSaved() => saved!.CopyTo(Current);

    protected override void Report() => ReportStage(StartName);
}
