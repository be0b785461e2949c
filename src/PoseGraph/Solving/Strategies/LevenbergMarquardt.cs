using PoseGraph.Linear;

namespace PoseGraph.Solving.Strategies;

/// <summary>Solves (JᵀΩJ + λI) δ = −g, with Nielsen's rule (1999) for λ.</summary>
internal sealed class LevenbergMarquardt(Objective objective) : StepStrategy(objective)
{
    /// <summary>The growth of λ doubles with each refused step, so these stand for three and thirty in a row.</summary>
    private const double Doubtful = 16, Hopeless = 1e9;

    private double damping;
    private double growth;
    private double lastDecrease;

    public override void Begin()
    {
        Objective.Linearize();
        Objective.CopyDiagonalTo(Objective.Step);
        damping = 1e-5 * Vectors.LargestMagnitude(Objective.Step);
        growth = 2;
        lastDecrease = double.PositiveInfinity;
    }

    /// <summary>
    /// Damping shrinks the predicted decrease, so only an undamped step can tell that this is the end.
    /// </summary>
    public override Proposal Propose()
    {
        bool mayBeDone = lastDecrease <= 1e-4 * Objective.Cost || growth is Doubtful or >= Hopeless;
        return mayBeDone || Objective.IsOutOfIterations ? GaussNewton.SolveUndamped(Objective) : Proposal.Tentative;
    }

    public override bool Advance(double predictedDecrease)
    {
        if (growth >= Hopeless)
        {
            return false;
        }
        double before = Objective.Cost;
        double gain = TryDamped();
        if (gain > 0)
        {
            Objective.Accept();
            Objective.Linearize();
            lastDecrease = before - Objective.Cost;
            damping *= Math.Max(1.0 / 3, 1 - Math.Pow(2 * gain - 1, 3));
            growth = 2;
        }
        else
        {
            lastDecrease = double.PositiveInfinity;
            damping *= growth;
            growth *= 2;
        }
        return true;
    }

    /// <summary>Returns the decrease of the cost over the predicted one.</summary>
    private double TryDamped()
    {
        if (!Objective.Factorize(absolute: damping))
        {
            return -1;
        }
        Objective.Solve();
        double predicted = Objective.PredictedDecrease + damping * Vectors.Dot(Objective.Step, Objective.Step);
        return (Objective.Cost - Objective.Try(1)) / predicted;
    }
}
