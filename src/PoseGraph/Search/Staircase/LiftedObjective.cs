using PoseGraph.Linear;
using PoseGraph.Linear.Threading;
using PoseGraph.Search.Proof;
using PoseGraph.Solving;

namespace PoseGraph.Search.Staircase;

/// <summary>
/// A lifted cost as the minimizer sees it. A vertex's step has its position, and then an angle for each plane in which
/// its rotation's columns can turn.
/// </summary>
internal sealed class LiftedObjective : Objective
{
    /// <summary>Fewer vertices than this are not worth a thread.</summary>
    private const int LeastShare = 200;

    private readonly LiftedCost cost;
    private readonly LiftedForm form;
    private readonly LiftedShape shape;
    private readonly SparseCholesky factor;
    private readonly Action report;
    private readonly double[] shift;
    private readonly LiftedHessian hessian;
    private readonly int threads;

    private LiftedPoint trial;
    private LiftedPoint? saved;
    private double curvature;

    /// <param name="cost">This is what to minimise.</param>
    /// <param name="start">It is taken over.</param>
    /// <param name="threads">At most this many are used.</param>
    /// <param name="report">It is called after each step.</param>
    public LiftedObjective(LiftedCost cost, LiftedPoint start, int threads, Action report)
        : this(cost, start, new SparseCholesky(LayOut(cost.Form, start.Shape), threads), threads, report)
    {
    }

    private LiftedObjective(LiftedCost cost, LiftedPoint start, SparseCholesky factor, int threads, Action report)
        : base(factor.Layout.Size)
    {
        this.cost = cost;
        this.factor = factor;
        this.threads = threads;
        this.report = report;
        form = cost.Form;
        shape = start.Shape;
        shift = new double[Step.Length];
        hessian = new LiftedHessian(cost, shape, factor.Storage.Matrix);
        Current = start;
        trial = new LiftedPoint(form, shape);
    }

    /// <summary>Each step swaps it for another object.</summary>
    public LiftedPoint Current { get; private set; }

    public BlockLayout Layout => factor.Layout;

    public override double Resolution => 1e-12;

    public override void Linearize(double curvature = 0) => this.curvature = curvature;

    public override void CopyDiagonalTo(Span<double> diagonal)
    {
        Share((first, end) => hessian.SetDirections(Current, first, end));
        Share((first, end) => hessian.SetBlocks(Current, curvature, first, end));
        factor.Storage.Matrix.CopyDiagonalTo(diagonal);
    }

    public override bool Factorize(double relative = 0, double absolute = 0)
    {
        CopyDiagonalTo(shift);
        foreach (ref double entry in shift.AsSpan())
        {
            entry = entry > 0 ? relative * entry + absolute : 1;
        }
        return factor.Factorize(factor.Storage.Matrix, shift);
    }

    public override void Solve(Span<double> vector) => factor.Solve(vector);

    public override void Save()
    {
        saved ??= new LiftedPoint(form, shape);
        Current.CopyTo(saved);
    }

    protected override double Evaluate() => Evaluate(Current, Gradient);

    protected override double EvaluateTrial(double scale)
    {
        Current.CopyTo(trial);
        ForEachPose(block =>
            trial.Rotate(block, Current.FrameOf(block), Step.AsSpan(Layout.Offsets[block] + shape.Height), scale));
        return Evaluate(trial, OtherGradient);
    }

    protected override void MoveToTrial() => (Current, trial) = (trial, Current);

    protected override void MoveToSaved() => saved!.CopyTo(Current);

    protected override void Report() => report();

    private static BlockLayout LayOut(LiftedForm form, LiftedShape shape)
    {
        SymbolicFactor symbolic = form.Layout.Symbolic;
        return new BlockLayout(
            symbolic, node => shape.Height + (form.IsPose[symbolic.ColumnOf[node]] ? shape.RotationSize : 0));
    }

    /// <summary>The gradient by the positions stays zero, as they are at their optimum.</summary>
    private double Evaluate(LiftedPoint point, double[] gradient)
    {
        double value = cost.Evaluate(point);
        ForEachPose(block => point.SetGradient(block, gradient.AsSpan(Layout.Offsets[block] + shape.Height)));
        return value;
    }

    private void ForEachPose(Action<int> work) => Share((first, end) =>
    {
        for (int block = first; block < end; block++)
        {
            if (form.IsPose[block])
            {
                work(block);
            }
        }
    });

    /// <summary>Has threads do the work on ranges of block columns.</summary>
    private void Share(Action<int, int> work)
    {
        long count = form.IsPose.Length;
        int shares = (int)Math.Clamp(count / LeastShare, 1, ProblemStructure.MostSlices);
        Team.Run(shares, threads, share => work((int)(count * share / shares), (int)(count * (share + 1) / shares)));
    }
}
