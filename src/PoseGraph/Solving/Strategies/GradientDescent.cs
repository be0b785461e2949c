using PoseGraph.Linear;

namespace PoseGraph.Solving.Strategies;

/// <summary>
/// Steps down the gradient, halving until Armijo's condition holds and then trying twice as far. It serves as a
/// comparison, and has no model by which to tell that it has converged.
/// </summary>
internal sealed class GradientDescent(Objective objective) : StepStrategy(objective)
{
    private double length;

    public override void Begin() => length = 1;

    public override Proposal Propose()
    {
        Vectors.Scale(Objective.Gradient, -1, Objective.Step);
        return Objective.IsOutOfIterations ? Proposal.Conclusive : Proposal.Tentative;
    }

    public override bool Advance(double predictedDecrease)
    {
        for (int cuts = 0; !(Objective.Try(length) < Objective.Cost - 1e-4 * length * predictedDecrease); cuts++)
        {
            length /= 2;
            if (cuts == 100)
            {
                return false;
            }
        }
        Objective.Accept();
        length *= 2;
        return true;
    }
}
