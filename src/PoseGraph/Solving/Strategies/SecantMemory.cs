using PoseGraph.Linear;

namespace PoseGraph.Solving.Strategies;

/// <summary>
/// The last few steps, with what each did to the gradient. They correct an old factor for how the Hessian has changed
/// since, by the two-loop recursion of L-BFGS (Nocedal, 1980).
/// </summary>
internal sealed class SecantMemory(Objective objective)
{
    private const int Capacity = 8;

    private readonly double[] curvatures = new double[Capacity];
    private int added;

    public void Clear() => added = 0;

    /// <summary>Notes the step that the objective has just accepted.</summary>
    public void Remember(double scale)
    {
        double slope = Vectors.Dot(objective.Gradient, objective.Step);
        double curvature = scale * (slope - Vectors.Dot(objective.OtherGradient, objective.Step));
        if (curvature > 0)
        {
            Vectors.Scale(objective.Step, scale, StepOf(added));
            Vectors.AddScaled(objective.Gradient, -1, objective.OtherGradient, ChangeOf(added));
            curvatures[added++ % Capacity] = curvature;
        }
    }

    /// <summary>Sets the objective's step, at the price of one solve.</summary>
    public void SetStep()
    {
        Span<double> step = objective.Step, shares = stackalloc double[Capacity];
        Vectors.Scale(objective.Gradient, -1, step);
        int oldest = Math.Max(0, added - Capacity);
        for (int pair = added - 1; pair >= oldest; pair--)
        {
            shares[pair - oldest] = Vectors.Dot(StepOf(pair), step) / curvatures[pair % Capacity];
            Vectors.AddScaled(step, -shares[pair - oldest], ChangeOf(pair), step);
        }

        objective.Solve(step);
        for (int pair = oldest; pair < added; pair++)
        {
            double share = Vectors.Dot(ChangeOf(pair), step) / curvatures[pair % Capacity];
            Vectors.AddScaled(step, shares[pair - oldest] - share, StepOf(pair), step);
        }
    }

    private double[] StepOf(int pair) => objective.Spare(pair % Capacity * 2);

    private double[] ChangeOf(int pair) => objective.Spare(pair % Capacity * 2 + 1);
}
