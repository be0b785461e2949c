using PoseGraph.Model;
using PoseGraph.Model.Factors;
using PoseGraph.Solving;
using PoseGraph.Solving.Strategies;

namespace PoseGraph.Search;

/// <summary>Descends from one start after another, and keeps the lowest minimum.</summary>
internal sealed class MultiStart(Descent descent)
{
    /// <summary>Where the cost has one basin, the chordal start needs well under this many steps.</summary>
    private const int SlowDescent = 12;

    /// <summary>
    /// Only a hand-made graph is symmetric enough for a descent to end on a saddle, and those are small.
    /// </summary>
    private const int MostUnknownsByHand = 600;

    // A further start is followed to its end only if this much descent leaves it with a chance.
    private const int TrialSteps = 25;
    private const double TrialTolerance = 1e-6;

    // In the cycles of WorkModel. Starts go on up to the first budget anyway, and up to the second while they disagree.
    private const double CheapWork = 5e8, MostWork = 2e11;

    public State Best { get; private set; } = descent.Current;

    /// <summary>Of the best state, with any priors that hold the gauge.</summary>
    public double Cost { get; private set; }

    public StopReason StopReason { get; private set; }

    public int StartCount { get; private set; } = 1;

    /// <summary>From the descent's current state.</summary>
    public void Descend(Method method, bool hasFactor)
    {
        StopReason = method switch
        {
            Method.Gn => descent.Minimize(new GaussNewton(descent)),
            Method.Lm => descent.Minimize(new LevenbergMarquardt(descent)),
            _ => descent.Minimize(hasFactor),
        };
        (Best, Cost) = (descent.Current, descent.Cost);
    }

    /// <summary>
    /// Does nothing unless the first descent, or the kind of graph, suggests that there are other minima.
    /// </summary>
    public void TryOtherStarts()
    {
        bool cameSolved = IsBeatenByFile();
        if (cameSolved)
        {
            (descent.StartName, StartCount) = ("file", StartCount + 1);
            Starts.FromFile(descent);
            Descend(Method.Auto, hasFactor: false);
        }

        bool isRugged = IsRugged(), dependsOnBearing = descent.Problem.Batches[0] is KernelBatch<WorldRelativeFactor>;
        if (!isRugged && !dependsOnBearing)
        {
            return;
        }

        Best = Best.Copy();
        var work = WorkModel.Of(descent.Problem);
        bool allAgree = true;
        IEnumerable<(string, Action)> starts = isRugged ? RuggedStarts() : [];
        foreach ((string name, Action start) in dependsOnBearing ? starts.Concat(TurnedStarts()) : starts)
        {
            double budget = allAgree && (StartCount > 2 || cameSolved) && !dependsOnBearing ? CheapWork : MostWork;
            if (descent.IsSpent || work.SpentBy(descent) > budget)
            {
                break;
            }

            (descent.StartName, StartCount) = (name, StartCount + 1);
            start();
            StopReason reason = descent.Minimize(tolerance: TrialTolerance, steps: TrialSteps);
            if (descent.Cost < Cost * (reason == StopReason.MaxIterations ? 1.3 : 1 + 1e-4))
            {
                reason = descent.Minimize();
            }

            allAgree &= Math.Abs(descent.Cost - Cost) <= 1e-7 * Cost + 1e-14;
            if (descent.Cost < Cost * (1 - 1e-9) - 1e-14 || !double.IsFinite(Cost))
            {
                descent.Current.CopyTo(Best);
                (Cost, StopReason) = (descent.Cost, reason);
            }
        }

        Polish();
    }

    /// <summary>
    /// A rugged cost has flat valleys, where poses still move by millimetres once the cost has settled.
    /// </summary>
    private void Polish()
    {
        descent.StartName = "best";
        Best.CopyTo(descent.Current);
        StopReason reason = descent.Minimize(tolerance: 1e-3 * descent.Options.Tolerance, steps: 20);
        if (descent.Cost <= Cost)
        {
            (Best, Cost) = (descent.Current, descent.Cost);
            StopReason = reason == StopReason.SmallDecrease ? reason : StopReason;
        }
    }

    /// <summary>The answer must never be worse than the one that the user came with.</summary>
    private bool IsBeatenByFile()
    {
        Graph graph = descent.Problem.Graph;
        return !graph.HasVertex.Contains(false)
            && descent.Problem.Cost(new State(graph.Vertices), ceiling: Cost) < Cost * (1 - 1e-7);
    }

    private bool IsRugged()
    {
        (Graph graph, ProblemStructure structure, _) = descent.Problem;
        return descent.Iterations >= SlowDescent
            || StopReason is StopReason.Stalled or StopReason.NumericalFailure
            || descent.Problem.HasKernels
            || (graph.VertexCount > graph.PoseCount && Array.Exists(structure.Forest.Links, link => link.Parent >= graph.PoseCount))
            || (structure.Layout.Size <= MostUnknownsByHand && IsOnSaddle());
    }

    private bool IsOnSaddle()
    {
        descent.Linearize(curvature: 1);
        return !descent.Factorize(relative: 1e-12);
    }

    /// <summary>Those that most often differ from the first come first.</summary>
    private IEnumerable<(string Name, Action Start)> RuggedStarts()
    {
        yield return ("stiff headings", () => Continuation.EaseRotationWeights(descent, 100, 30, 10, 3));
        if (descent.Problem.Graph.Dimension == 2)
        {
            yield return ("chords", () => Continuation.DescendOnChords(descent));
        }

        yield return ("loose headings", () => Continuation.EaseRotationWeights(descent, 0.1, 0.3));
        yield return ("stages", () => Continuation.GrowInStages(descent, stages: 50));
        yield return ("plain chordal", () => Continuation.EaseRotationWeights(descent));
        yield return ("odometry", () => Starts.FromOdometry(descent));
        if (descent.Problem.Graph.HasVertex.Contains(true))
        {
            yield return ("file", () => Starts.FromFile(descent));
        }

        yield return ("shaken", () => Starts.Shake(descent, Best));
    }

    /// <summary>
    /// The world-frame cost changes as the whole map turns, and the map can swing about its held pose.
    /// </summary>
    private IEnumerable<(string Name, Action Start)> TurnedStarts()
    {
        State centre = Best.Copy();
        foreach (double angle in (double[])[Math.PI / 4, -Math.PI / 4, Math.PI / 2, -Math.PI / 2])
        {
            yield return ("turned", () => Starts.Turn(descent, centre, angle));
        }
    }
}
