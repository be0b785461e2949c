using PoseGraph.Linear;

namespace PoseGraph.Solving;

/// <summary>
/// A sum of squares as the minimizer sees it: a cost, a gradient, a linear system and a step, but never a variable.
/// Near the current point the cost is modelled as f + 2gᵀδ + δᵀHδ.
/// </summary>
internal abstract class Objective(int size)
{
    private readonly List<double[]> spares = [];

    public double Cost { get; protected set; }

    /// <summary>This is g, half the gradient at the current point.</summary>
    public double[] Gradient { get; private set; } = new double[size];

    /// <summary>This is g at the trial point, or after <see cref="Accept"/> at the point before.</summary>
    public double[] OtherGradient { get; private set; } = new double[size];

    public double[] Step { get; } = new double[size];

    /// <summary>The steps that were accepted, over all runs.</summary>
    public int Iterations { get; protected set; }

    /// <summary>A run ends when <see cref="Iterations"/> reaches this.</summary>
    public int LastIteration { get; private set; }

    public bool IsOutOfIterations => Iterations >= LastIteration;

    /// <summary>A run ends when the predicted decrease is below this share of the cost.</summary>
    public double Tolerance { get; private set; }

    /// <summary>How much <see cref="Step"/> lowers the model, if it is the model's minimum.</summary>
    public double PredictedDecrease => -Vectors.Dot(Gradient, Step);

    /// <summary>A step smaller than this is lost among the last bits of the variables.</summary>
    public abstract double Resolution { get; }

    private double TrialCost { get; set; }

    /// <summary>
    /// Lends a vector of the step's size, which is made when it is first asked for. A run may overwrite any of them.
    /// </summary>
    public double[] Spare(int index)
    {
        while (spares.Count <= index)
        {
            spares.Add(GC.AllocateUninitializedArray<double>(Step.Length));
        }
        return spares[index];
    }

    /// <summary>Starts a run from the current point, of at most this many steps.</summary>
    public void Begin(double tolerance, int steps)
    {
        Tolerance = tolerance;
        LastIteration = (int)Math.Min(int.MaxValue, (long)Iterations + steps);
        Cost = Evaluate();
        Report();
    }

    /// <summary>Sets H to JᵀΩJ plus a share of the second derivatives.</summary>
    public abstract void Linearize(double curvature = 0);

    /// <summary>Copies the diagonal of H, before H is factorized.</summary>
    public abstract void CopyDiagonalTo(Span<double> diagonal);

    /// <summary>
    /// Factorizes H with each diagonal entry d raised by <paramref name="relative"/> · d + <paramref name="absolute"/>.
    /// It returns false if that is not positive definite.
    /// </summary>
    public abstract bool Factorize(double relative = 0, double absolute = 0);

    /// <summary>Replaces b by the x with Hx = b, for the H that was factorized last.</summary>
    public abstract void Solve(Span<double> vector);

    /// <summary>Remembers the current point for <see cref="Restore"/>.</summary>
    public abstract void Save();

    /// <summary>Goes back to the point that was saved last.</summary>
    public void Restore()
    {
        MoveToSaved();
        Cost = Evaluate();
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
        Solve(Step);
    }

    /// <summary>Gives the cost after a multiple of the step. It is infinite if it is not a number.</summary>
    public double Try(double scale)
    {
        double cost = EvaluateTrial(scale);
        TrialCost = double.IsNaN(cost) ? double.PositiveInfinity : cost;
        return TrialCost;
    }

    /// <summary>Moves to the point that was tried last.</summary>
    public void Accept()
    {
        MoveToTrial();
        (Gradient, OtherGradient) = (OtherGradient, Gradient);
        Cost = TrialCost;
        Iterations++;
        Report();
    }

    /// <summary>Returns the cost at the current point, and sets <see cref="Gradient"/>.</summary>
    protected abstract double Evaluate();

    /// <summary>Returns the cost after a multiple of the step, and sets <see cref="OtherGradient"/>.</summary>
    protected abstract double EvaluateTrial(double scale);

    protected abstract void MoveToTrial();

    protected abstract void MoveToSaved();

    /// <summary>This is called at the start of a run and after each step.</summary>
    protected virtual void Report()
    {
    }
}
