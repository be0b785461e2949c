using PoseGraph.Factors;
using PoseGraph.Graphs;
using PoseGraph.Initialization;

namespace PoseGraph.Solving;

/// <summary>Descends from one start after another, and keeps the lowest minimum.</summary>
internal sealed class Search(Descent descent)
{
    private readonly Minimizer minimizer = new(descent);
    private double leastCost;

    public State Best { get; private set; } = descent.Current;

    public StopReason StopReason { get; private set; }

    public int StartCount { get; private set; } = 1;

    /// <summary>From the descent's current state.</summary>
    public void Descend(Method method, bool hasFactor)
    {
        StopReason = method switch
        {
            Method.Gn => TextbookMethods.GaussNewton(descent),
            Method.Lm => TextbookMethods.LevenbergMarquardt(descent),
            _ => minimizer.Run(hasFactor),
        };
        (Best, leastCost) = (descent.Current, descent.Cost);
    }

    public void TryOtherStarts()
    {
        if (descent.Iterations < 11 && !descent.Problem.HasKernels)
        {
            return;
        }

        Best = Best.Copy();
        foreach ((string name, Action start) in OtherStarts())
        {
            if (descent.IsSpent)
            {
                break;
            }

            (descent.StartName, StartCount) = (name, StartCount + 1);
            start();
            StopReason reason = minimizer.Run();
            if (descent.Cost < leastCost * (1 - 1e-9) || !double.IsFinite(leastCost))
            {
                descent.Current.CopyTo(Best);
                (leastCost, StopReason) = (descent.Cost, reason);
            }
        }
    }

    private IEnumerable<(string Name, Action Start)> OtherStarts()
    {
        yield return ("stiff headings", () => Continuation.EaseRotationWeights(descent, minimizer, 100, 30, 10, 3));
        yield return ("plain chordal", () => Continuation.EaseRotationWeights(descent, minimizer));
        yield return ("loose headings", () => Continuation.EaseRotationWeights(descent, minimizer, 0.1, 0.3));
        yield return ("stages", () => Continuation.GrowInStages(descent, minimizer, 50));
        yield return ("odometry", () => Starts.FromOdometry(descent));
        if (descent.Problem.Graph.HasVertex.Contains(true))
        {
            yield return ("file", () => Starts.FromFile(descent));
        }
    }
}
