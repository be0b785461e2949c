using PoseGraph.Linear;

namespace PoseGraph.Solving;

/// <summary>What a strategy has to offer at the current point.</summary>
internal enum Proposal
{
    /// <summary>The linear system could not be solved.</summary>
    Failed,

    /// <summary>The step says too little about the distance to the minimum to stop on it.</summary>
    Tentative,

    /// <summary>The step is the minimum of a sound model, so a small predicted decrease means convergence.</summary>
    Conclusive,
}

/// <summary>A way to choose steps. It works on one objective, and may serve many runs on it.</summary>
internal abstract class StepStrategy(Objective objective)
{
    public Objective Objective => objective;

    /// <summary>Forgets the last run.</summary>
    public virtual void Begin()
    {
    }

    /// <summary>Sets the objective's step.</summary>
    public abstract Proposal Propose();

    /// <summary>Moves on, or prepares a better proposal. It returns false if it has nothing left to try.</summary>
    public abstract bool Advance(double predictedDecrease);

    /// <summary>Leaves the objective at the point to report.</summary>
    public virtual void End(StopReason reason)
    {
    }
}

/// <summary>The one loop of every descent. It decides when to stop, and a strategy decides where to go.</summary>
internal static class Minimizer
{
    /// <summary>Descends from the objective's current point.</summary>
    /// <param name="strategy">It holds the objective.</param>
    /// <param name="tolerance">The run ends when the predicted decrease is below this share of the cost.</param>
    /// <param name="steps">It also ends after this many steps.</param>
    public static StopReason Minimize(StepStrategy strategy, double tolerance, int steps)
    {
        strategy.Objective.Begin(tolerance, steps);
        strategy.Begin();
        StopReason? reason = null;
        while (reason is null)
        {
            reason = Iterate(strategy, strategy.Objective);
        }
        strategy.End(reason.Value);
        return reason.Value;
    }

    private static StopReason? Iterate(StepStrategy strategy, Objective objective)
    {
        Proposal proposal = strategy.Propose();
        if (proposal == Proposal.Failed)
        {
            return StopReason.NumericalFailure;
        }
        double predicted = objective.PredictedDecrease;
        if (proposal == Proposal.Conclusive && ReasonToStop(objective, predicted) is { } reason)
        {
            return reason;
        }
        if (strategy.Advance(predicted))
        {
            return null;
        }

        // No step lowers the cost. That is rounding, unless the model predicted far more than rounding can hide.
        return predicted <= 1e-7 * objective.Cost + 1e-14 ? StopReason.SmallStep : StopReason.Stalled;
    }

    /// <summary>A last small step is still taken.</summary>
    private static StopReason? ReasonToStop(Objective objective, double predicted)
    {
        if (!double.IsFinite(predicted + objective.Cost))
        {
            return StopReason.NumericalFailure;
        }
        bool isSmallDecrease = Math.Abs(predicted) <= objective.Tolerance * objective.Cost;
        if (!isSmallDecrease && Vectors.LargestMagnitude(objective.Step) > objective.Resolution)
        {
            return objective.IsOutOfIterations ? StopReason.MaxIterations : null;
        }
        if (!objective.IsOutOfIterations && objective.Try(1) < objective.Cost)
        {
            objective.Accept();
        }
        return isSmallDecrease ? StopReason.SmallDecrease : StopReason.SmallStep;
    }
}
