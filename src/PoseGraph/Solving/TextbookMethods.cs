using PoseGraph.Linear;
using PoseGraph.Model;

namespace PoseGraph.Solving;

/// <summary>The two classic descents, with one factorization of JᵀΩJ a step.</summary>
internal static class TextbookMethods
{
    /// <summary>
    /// Takes every full step, uphill or not. If it fails to converge, it goes back to the best state it met.
    /// </summary>
    public static StopReason GaussNewton(Descent descent)
    {
        descent.Begin();
        State best = descent.Current.Copy();
        double least = descent.Cost;
        StopReason? reason;
        while ((reason = Step()) is null)
        {
            if (descent.Cost < least)
            {
                descent.Current.CopyTo(best);
                least = descent.Cost;
            }
        }

        if (reason is not (StopReason.SmallDecrease or StopReason.SmallStep))
        {
            descent.Return(best);
        }

        return reason.Value;

        StopReason? Step()
        {
            descent.Linearize();
            if (!descent.FactorizeSemidefinite())
            {
                return StopReason.NumericalFailure;
            }

            descent.Solve();
            StopReason? settled = descent.Settle(descent.PredictedDecrease);
            if (settled is null)
            {
                descent.Try(1);
                descent.Accept();
            }

            return settled;
        }
    }

    /// <summary>Solves (JᵀΩJ + λI) δ = −g, with Nielsen's rule (1999) for λ.</summary>
    public static StopReason LevenbergMarquardt(Descent descent)
    {
        descent.Begin();
        descent.Linearize();
        descent.Matrix.CopyDiagonalTo(descent.Step);
        double damping = 1e-5 * Vectors.LargestMagnitude(descent.Step), growth = 2, lastCost = double.PositiveInfinity;
        while (growth < 1e9)
        {
            // Damping shrinks the predicted, so once the gains are small an undamped step says whether this is the end.
            if (lastCost - descent.Cost <= 1e-4 * descent.Cost || descent.IsOutOfIterations || growth == 16)
            {
                if (SettleUndamped(descent) is { } reason)
                {
                    return reason;
                }
            }

            double gain = -1;
            if (descent.Factorize(absolute: damping))
            {
                descent.Solve();
                double predicted = descent.PredictedDecrease + damping * Vectors.Dot(descent.Step, descent.Step);
                gain = (descent.Cost - descent.Try(1)) / predicted;
            }

            lastCost = gain > 0 ? descent.Cost : double.PositiveInfinity;
            if (gain > 0)
            {
                descent.Accept();
                descent.Linearize();
            }

            (damping, growth) = gain > 0
                ? (damping * Math.Max(1.0 / 3, 1 - Math.Pow(2 * gain - 1, 3)), 2)
                : (damping * growth, 2 * growth);
        }

        return SettleUndamped(descent) ?? descent.GiveUp(descent.PredictedDecrease);
    }

    private static StopReason? SettleUndamped(Descent descent)
    {
        if (!descent.FactorizeSemidefinite())
        {
            return StopReason.NumericalFailure;
        }

        descent.Solve();
        return descent.Settle(descent.PredictedDecrease);
    }
}
