using PoseGraph.Linear;
using PoseGraph.Model;
using PoseGraph.Search.Proof;
using PoseGraph.Search.Staircase;
using PoseGraph.Solving;
using PoseGraph.Solving.Strategies;

namespace PoseGraph.Search;

/// <summary>
/// Descends, tests, and stops when the minimum is proved. Where the test fails, it looks for a lower minimum by way of
/// the Riemannian staircase.
/// </summary>
/// <param name="problem">It has no priors that only hold the gauge.</param>
/// <param name="descent">It is at the first start.</param>
internal sealed class GlobalSearch(Problem problem, Descent descent)
{
    /// <summary>Where the cost has one basin, the chordal start needs well under this many steps.</summary>
    private const int SlowDescent = 10;

    /// <summary>
    /// A graph this small costs nothing to test, and may be symmetric enough for a descent to end on a saddle.
    /// </summary>
    private const int FewUnknowns = 600;

    /// <summary>
    /// A descent that is still going after this many steps is left until the staircase has been tried.
    /// </summary>
    private const int LostDescent = 25;

    /// <summary>Minima are compared once they are known to this share of their cost.</summary>
    private const double TrialTolerance = 1e-5;

    /// <summary>One factorization on a stair may take this many operations, which is about a second.</summary>
    private const double MostStairOperations = 2e10;

    /// <summary>
    /// A stair's minimum solves the relaxation if it passes the test with this share of its cost as slack.
    /// </summary>
    private const double StairSlack = 0.01;

    /// <summary>Roundings go on until their tally is complete, up to this many on a stair.</summary>
    private const int MostRoundings = 48;

    /// <summary>
    /// They also go on while they have taken under the first number of cycles, and end after the second.
    /// </summary>
    private const double LeastWork = 1e8, MostWork = 1e10;

    /// <summary>
    /// If even lifted poses cost this many times what the weights predict, then no poses fit: some measurement is
    /// wrong, and the least-squares minimum is of little use. Roundings then end with the first that gains nothing.
    /// </summary>
    private const double Misfit = 10;

    private readonly Prover prover = new(problem, descent);
    private readonly Random random = new(1);
    private bool isRelaxationTight;
    private bool? hasIsotropicWeights;

    public State Best { get; private set; } = descent.Current;

    /// <summary>The cost of the best state, with any priors that hold the gauge.</summary>
    public double Cost { get; private set; }

    public StopReason StopReason { get; private set; }

    public int StartCount { get; private set; } = 1;

    /// <summary>Whether a search for a lower minimum could say more about this one's proof.</summary>
    public bool IsWorthRivalling => IsCovered && HasConverged;

    private bool HasConverged => StopReason is StopReason.SmallDecrease or StopReason.SmallStep;

    private bool IsCovered => prover.Obstacle is null;

    private bool IsProved => IsCovered && prover.GapOf(Best, Cost) <= Optimality.ProvedGap;

    /// <summary>Descends once, by a method of the user's choice.</summary>
    public void Descend(Method method, bool hasFactor) => Keep(method switch
    {
        Method.Gn => descent.Minimize(new GaussNewton(descent)),
        Method.Lm => descent.Minimize(new LevenbergMarquardt(descent)),
        _ => descent.Minimize(hasFactor),
    });

    /// <summary>Searches from the descent's state until the minimum is proved, or nothing is left to try.</summary>
    /// <param name="hasFactor">This says that the descent holds a factor that is worth reusing.</param>
    /// <param name="proves">If not, only a graph that shows some sign of other minima is tested.</param>
    public void Run(bool hasFactor, bool proves)
    {
        Keep(descent.Minimize(hasFactor, steps: LostDescent));
        bool isSuspect = descent.Iterations >= SlowDescent || !HasConverged || problem.HasKernels
            || (IsCovered && problem.Structure.Layout.Size <= FewUnknowns)
            || Array.Exists(problem.Structure.Forest.Links, link => link.Parent >= problem.Graph.PoseCount);
        if (IsBeatenByFile())
        {
            Try("file", Starts.FromFile);
        }
        if ((!proves && !isSuspect) || IsSettled())
        {
            return;
        }

        // A loss makes a minimum of its own for each set of edges that it can give up, and no relaxation sees those.
        if (problem.HasKernels)
        {
            Try("odometry", Starts.FromOdometry);
            Try("file", Starts.FromGivenValues);
        }
        else if ((IsCovered || isSuspect) && !problem.Structure.Forest.NeedsStart)
        {
            Escape(proves);
        }
        if (StopReason == StopReason.MaxIterations && !descent.IsSpent)
        {
            Best.CopyTo(descent.Current);
            Keep(descent.Minimize());
            IsSettled();
        }
    }

    /// <summary>Takes a state from elsewhere as the best, if it is.</summary>
    public void Offer(State state, double cost, StopReason reason)
    {
        if (cost < Cost * (1 - 1e-9))
        {
            Best = state;
            Cost = cost;
            StopReason = reason;
        }
    }

    /// <summary>Tests the best state, where no search has. It returns whether that settles its proof.</summary>
    public bool IsSettled() => IsCovered && HasConverged && (prover.Test(Best, Cost) || prover.IsConvex);

    /// <summary>Says what the tests have shown of an estimate, after a last effort to raise a loose bound.</summary>
    /// <param name="state">It is the best state, or the user's own if this search is only its rival.</param>
    /// <param name="cost">This is its cost.</param>
    public Optimality Conclude(State state, double cost)
    {
        if (!IsCovered)
        {
            return Optimality.NotCovered(prover.Obstacle!);
        }
        if (!HasConverged && double.IsFinite(Cost))
        {
            prover.Test(Best, Cost);
        }
        if (HasConverged && !prover.IsConvex && !IsProved)
        {
            var below = new RiemannianStaircase(prover.Tightest, Best, Surrogate.ChordalBelow, descent);
            below.Climb(further: 0, tolerance: 1e-6);
            prover.Loosen(below.Cost, below.Bound);
            prover.Loosen(Cost, share => prover.Tightest.Bound(Best, Surrogate.Tangent, share * Cost));
        }
        double gap = prover.GapOf(state, cost);
        Slack[] causes = gap <= Optimality.ProvedGap ? [] : [.. Blame(cost)];
        return new Optimality(Math.Min(prover.LowerBound, cost), gap, causes) { RivalCost = Cost };
    }

    private IEnumerable<Slack> Blame(double cost)
    {
        if (Cost < cost * (1 - 1e-6))
        {
            yield return Slack.LowerCostFound;
            if (IsProved)
            {
                yield break;
            }
        }
        if (prover.IsConvex || !HasConverged)
        {
            bool isRounding = StopReason == StopReason.SmallStep || 10 * prover.Allowance > Cost - prover.LowerBound;
            yield return HasConverged && isRounding ? Slack.Rounding : Slack.NotConverged;
            yield break;
        }
        bool isTight = isRelaxationTight || prover.LowerBound >= (1 - StairSlack) * Cost;
        if (!isTight)
        {
            yield return Slack.Relaxation;
        }
        bool isEven = HasIsotropicWeights;
        if (!isEven || isTight)
        {
            // In space the rotation residual is a chord already, so its size costs the bound nothing.
            bool hasArcs = problem.Graph.Space == PoseSpace.Planar;
            yield return !isEven ? Slack.UnevenWeights : hasArcs ? Slack.LargeAngles : Slack.Rounding;
        }
    }

    /// <summary>
    /// Climbs until the relaxation is solved, and descends from what each stair rounds to. The lowest stair is the
    /// map's own space: if its minimum passes, the solution failed only for its weights, and nothing is to be gained
    /// higher up.
    /// </summary>
    private void Escape(bool proves)
    {
        var staircase = new RiemannianStaircase(prover.Tightest, Best, Surrogate.ChordalMean, descent);
        bool givesBound = proves && IsCovered && HasIsotropicWeights;
        int dimension = problem.Graph.Dimension;
        bool isSolved = false;
        var tally = new MinimaTally();
        int[] stairs = HasConverged && !givesBound ? [0, dimension - 1, dimension] : [dimension - 1, dimension];
        foreach (int further in stairs)
        {
            double size = RiemannianStaircase.BlockSizeOf(prover.Tightest.Form, further);
            if (isSolved || descent.IsSpent
                || problem.Structure.Layout.Symbolic.ScalarOperations(size) > MostStairOperations)
            {
                break;
            }
            staircase.Climb(further);
            double? bound = staircase.Bound(StairSlack);
            isSolved = bound is not null;
            prover.Accept(givesBound ? bound : null);
            bool isSettled = further == 0
                ? TryRoundings(staircase, isSolved, most: 1, new MinimaTally())
                : TryRoundings(staircase, isSolved, MostRoundings, tally);
            if (isSettled || (further > 0 && (tally.Minima == 1 || IsMisfit(staircase))))
            {
                break;
            }
        }
    }

    /// <summary>
    /// Descends from projections of a stair's minimum: first from the one that the middle pose sees, then from random
    /// ones, unless the first shows that they would all be the same. It returns whether that settled the proof.
    /// </summary>
    private bool TryRoundings(RiemannianStaircase staircase, bool isSolved, int most, MinimaTally tally)
    {
        var work = WorkModel.Of(problem);
        double before = work.SpentBy(descent);
        int?[] seeds = [null, .. Enumerable.Range(0, most + Scouts.MostAhead).Select(_ => random.Next())];
        var scouts = new Scouts(
            descent,
            (own, number) =>
            {
                staircase.Round(seeds[number], own.Current);
                Starts.FromRotations(own);
                Starts.FitPositions(own, keepsRotations: true);
            },
            BeginTrial);
        for (int tried = 0; tried < most && !descent.IsSpent && !isRelaxationTight; tried++)
        {
            double spent = work.SpentBy(descent) - before;
            if (spent > MostWork || (spent > LeastWork && tried > MinimaTally.Repeats && tally.IsComplete))
            {
                break;
            }
            SetOut("rounded");
            (State start, StopReason reason) = scouts.Next();
            isRelaxationTight = isSolved && (most == 1 || ChordalCostOf(start) <= (1 + StairSlack) * staircase.Cost);
            bool isLower = Pursue(reason);
            if (isLower && IsSettled())
            {
                return true;
            }
            if (!isLower && tried > 0 && IsMisfit(staircase))
            {
                break;
            }
            tally.Add(descent.Cost);
        }
        return false;
    }

    /// <summary>Weights that describe the noise predict a cost of 1 for each residual beyond the unknowns.</summary>
    private bool IsMisfit(RiemannianStaircase staircase)
    {
        long residuals = problem.Graph.EdgeSets.Sum(edges => (long)edges.Count * edges.ResidualSize);
        return problem.Structure.Layout.Size > FewUnknowns
            && staircase.Cost > Misfit * (residuals - problem.Structure.Layout.Size);
    }

    private static StopReason BeginTrial(Descent own) => own.Minimize(tolerance: TrialTolerance, steps: LostDescent);

    /// <summary>Descends from another start, and keeps the result if it is the best.</summary>
    private void Try(string name, Action<Descent> start)
    {
        if (!descent.IsSpent)
        {
            SetOut(name);
            start(descent);
            Pursue(BeginTrial(descent));
        }
    }

    /// <summary>Frees the descent for another start.</summary>
    private void SetOut(string name)
    {
        Best = Best == descent.Current ? Best.Copy() : Best;
        descent.StartName = name;
        StartCount++;
    }

    /// <summary>Takes up a trial that stopped for this reason, and returns whether it gave a new best state.</summary>
    private bool Pursue(StopReason reason)
    {
        // A descent is followed to its end only if it is ahead, or close behind and still moving.
        if (reason == StopReason.MaxIterations && descent.Cost < 1.3 * Cost)
        {
            descent.Minimize(tolerance: TrialTolerance, steps: 4 * LostDescent);
        }
        if (descent.Cost >= Cost * (1 - 1e-7))
        {
            return false;
        }

        // A rugged cost has flat valleys, where poses still move by millimetres once the cost has settled.
        reason = descent.Minimize(tolerance: 1e-3 * descent.Options.Tolerance);
        if (!double.IsFinite(descent.Cost))
        {
            return false;
        }
        Keep(reason);
        return true;
    }

    private void Keep(StopReason reason)
    {
        Best = descent.Current;
        Cost = descent.Cost;
        StopReason = reason;
    }

    private double ChordalCostOf(State state)
    {
        LiftedForm form = prover.Tightest.Form;
        form.Assemble(state, Surrogate.ChordalMean, new BlockMatrix(form.Layout));
        return form.Value;
    }

    /// <summary>The answer must never be worse than the one that the user came with.</summary>
    private bool IsBeatenByFile() => !problem.Graph.HasVertex.Contains(false)
        && descent.Problem.Cost(new State(problem.Graph.Vertices), ceiling: Cost) < Cost * (1 - 1e-7);

    /// <summary>
    /// Whether every Ω has one weight for translation and one for rotation, so that their means lie below it.
    /// </summary>
    private bool HasIsotropicWeights => hasIsotropicWeights ??= Array.TrueForAll(
        problem.Graph.EdgeSets,
        edges => Enumerable.Range(0, edges.Count)
            .All(edge => IsotropicWeights.Describes(problem.Graph.Dimension, edges.InformationOf(edge))));
}
