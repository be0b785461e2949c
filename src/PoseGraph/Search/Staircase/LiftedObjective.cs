using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using PoseGraph.Geometry;
using PoseGraph.Linear;
using PoseGraph.Search.Proof;
using PoseGraph.Solving;

namespace PoseGraph.Search.Staircase;

/// <summary>
/// A lifted cost as the minimizer sees it. A vertex's step has its position, and then an angle for each plane in which
/// its rotation's columns can turn.
/// </summary>
internal sealed class LiftedObjective : Objective
{
    private readonly LiftedCost cost;
    private readonly LiftedForm form;
    private readonly LiftedShape shape;
    private readonly SparseCholesky factor;
    private readonly Action report;
    private readonly double[] shift;

    /// <summary>For each vertex and each angle of its step, the direction in which that moves each side.</summary>
    private readonly Vector256<double>[] directions;

    private LiftedPoint trial;
    private LiftedPoint? saved;
    private double curvature;

    /// <param name="cost">This is what to minimise.</param>
    /// <param name="start">It is taken over.</param>
    /// <param name="threads">At most this many are used.</param>
    /// <param name="report">It is called after each step.</param>
    public LiftedObjective(LiftedCost cost, LiftedPoint start, int threads, Action report)
        : this(cost, start, new SparseCholesky(LayOut(cost.Form, start.Shape), threads), report)
    {
    }

    private LiftedObjective(LiftedCost cost, LiftedPoint start, SparseCholesky factor, Action report)
        : base(factor.Layout.Size)
    {
        this.cost = cost;
        this.factor = factor;
        this.report = report;
        form = cost.Form;
        shape = start.Shape;
        shift = new double[Step.Length];
        directions = new Vector256<double>[form.IsPose.Length * shape.RotationSize * shape.Sides];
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
        SetHessian();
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
        foreach (int block in form.PoseColumns)
        {
            trial.Rotate(block, Current.FrameOf(block), Step.AsSpan(Layout.Offsets[block] + shape.Height), scale);
        }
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
        foreach (int block in form.PoseColumns)
        {
            point.SetGradient(block, gradient.AsSpan(Layout.Offsets[block] + shape.Height));
        }
        return value;
    }

    /// <summary>Sets Bᵀ(M − Λ)B, where B has the directions of the steps and Λ is weighted by the curvature.</summary>
    private void SetHessian()
    {
        Array.ForEach(form.PoseColumns, SetDirections);
        Span<Vector256<double>> diagonal = stackalloc Vector256<double>[4];
        SymbolicFactor symbolic = form.Layout.Symbolic;
        for (int column = 0; column < symbolic.Count; column++)
        {
            int first = symbolic.EntryStarts[column];
            cost.BlockOf(first).CopyTo(diagonal);
            if (form.IsPose[column])
            {
                // Without curvature, the stiffness makes this a sum of squares, as in Gauss-Newton.
                Matrix3 change = Matrix3.Diagonal((1 - curvature) * cost.Stiffness[column]) - curvature
                    * Current.MultiplierOf(column);
                form.AddToBlock(diagonal, change);
            }
            SetBlock(first, column, column, diagonal);
            for (int entry = first + 1; entry < symbolic.EntryStarts[column + 1]; entry++)
            {
                SetBlock(entry, symbolic.EntryRows[entry], column, cost.BlockOf(entry));
            }
        }
    }

    private void SetBlock(int entry, int row, int column, ReadOnlySpan<Vector256<double>> block)
    {
        int height = shape.Height, sides = shape.Sides;
        int rows = Layout.SizeOf(row), columns = Layout.SizeOf(column), stride = BlockLayout.ColumnStride(rows);
        ReadOnlySpan<Vector256<double>> lefts = DirectionsOf(row), rights = DirectionsOf(column);
        Span<Vector256<double>> mapped = stackalloc Vector256<double>[sides];
        Span<double> numbers = MemoryMarshal.Cast<Vector256<double>, double>(mapped);
        Span<double> values = factor.Storage.Matrix.Values.Slice(Layout.ValueStarts[entry], columns * stride);
        for (int right = 0; right < columns; right++)
        {
            for (int side = 0; side < sides; side++)
            {
                mapped[side] = right >= height ? LiftedCost.Multiply(block, rights[(right - height) * sides + side])
                    : side == shape.SideOf(right) ? block[shape.PositionAt(0, right)]
                    : default;
            }
            Span<double> target = values.Slice(right * stride, rows);
            for (int left = 0; left < height; left++)
            {
                target[left] = numbers[shape.PositionAt(shape.SideOf(left), left)];
            }
            for (int left = height, next = 0; left < rows; left++)
            {
                Vector256<double> sum = default;
                foreach (Vector256<double> part in mapped)
                {
                    sum += lefts[next++] * part;
                }
                target[left] = Vector256.Sum(sum);
            }
        }
    }

    private Span<Vector256<double>> DirectionsOf(int block) =>
        directions.AsSpan(block * shape.RotationSize * shape.Sides, shape.RotationSize * shape.Sides);

    private void SetDirections(int block)
    {
        Span<double> numbers = MemoryMarshal.Cast<Vector256<double>, double>(DirectionsOf(block));
        ReadOnlySpan<double> frame = Current.FrameOf(block);
        int height = shape.Height, angle = 0;
        for (int own = 0; own < shape.Width; own++)
        {
            for (int other = own + 1; other < height; other++, angle++)
            {
                for (int row = 0; row < height; row++)
                {
                    int at = shape.RotationAt(angle * shape.Sides + shape.SideOf(row), row, 0);
                    numbers[at + own] = frame[other * height + row];
                    if (other < shape.Width)
                    {
                        numbers[at + other] = -frame[own * height + row];
                    }
                }
            }
        }
    }
}
