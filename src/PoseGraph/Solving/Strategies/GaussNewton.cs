namespace PoseGraph.Solving.Strategies;

/// <summary>
/// Takes every full step, uphill or not. If it fails to converge, it goes back to the best point it met.
/// </summary>
internal sealed class GaussNewton(Objective objective) : StepStrategy(objective)
{
    private double least;

    /// <summary>Sets the undamped step of JᵀΩJ, which must have been linearized.</summary>
    public static Proposal SolveUndamped(Objective objective)
    {
        if (!objective.FactorizeSemidefinite())
        {
            return Proposal.Failed;
        }
        objective.Solve();
        return Proposal.Conclusive;
    }

    public override void Begin() => Save();

    public override Proposal Propose()
    {
        Objective.Linearize();
        return SolveUndamped(Objective);
    }

    public override bool Advance(double predictedDecrease)
    {
        Objective.Try(1);
        Objective.Accept();
        if (Objective.Cost < least)
        {
            Save();
        }
        return true;
    }

    public override void End(StopReason reason)
    {
        if (reason is not (StopReason.SmallDecrease or StopReason.SmallStep))
        {
            Objective.Restore();
        }
    }

    private void Save()
    {
        Objective.Save();
        least = Objective.Cost;
    }
}
