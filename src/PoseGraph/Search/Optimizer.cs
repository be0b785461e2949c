using PoseGraph.Input;
using PoseGraph.Linear;
using PoseGraph.Linear.Threading;
using PoseGraph.Model;
using PoseGraph.Solving;

namespace PoseGraph.Search;

/// <summary>Solves a graph: a start, a descent, a proof, and a search for a lower minimum if the proof fails.</summary>
internal static class Optimizer
{
    /// <param name="graph">With γ and Ω applied.</param>
    /// <param name="options">The settings.</param>
    /// <param name="structure">Of this graph under any weights, if it is known already.</param>
    /// <exception cref="InputException">The graph is undetermined, too large, or its cost overflows.</exception>
    public static Solution Solve(Graph graph, SolverOptions options, ProblemStructure? structure = null) =>
        Solve(Problem.Of(graph, structure ?? new ProblemStructure(graph, Team.Size(options.Threads))), options);

    /// <summary>
    /// The same for a problem whose losses the caller has chosen. Solves in turn may share one factor.
    /// </summary>
    public static Solution Solve(Problem problem, SolverOptions options, SparseCholesky? factor = null)
    {
        Descent descent = Prepare(problem, options, factor);
        bool isChordal = descent.StartName == "chordal";
        double chordalMisfit = isChordal ? RotationMisfit(problem, descent.Current) : 0;
        bool hasFactor = isChordal && Starts.FitPositions(descent, keepsRotations: options.Method != Method.Auto);
        var search = new GlobalSearch(problem, descent);
        bool searches = options is { Method: Method.Auto, Init: StartKind.Auto, Start: null };
        if (searches)
        {
            search.Run(hasFactor, options.Proves);
        }
        else
        {
            search.Descend(options.Method, hasFactor);
        }

        double cost = descent.Problem == problem ? search.Cost : problem.Cost(search.Best);
        if (!double.IsFinite(cost))
        {
            throw new InputException(
                problem.Graph.Name,
                0,
                "the cost overflows",
                "look for a huge number among the measurements and weights");
        }

        cost = Math.Max(0, cost);
        var solution = new Solution(search.Best.Estimate, cost, descent.Iterations, search.StopReason)
        {
            Starts = search.StartCount,
            HeldPoses = Gauge.HeldPoses(descent.Problem),
            HeadingStrain = StrainOf(problem, search.Best, chordalMisfit),
        };
        if (!options.Proves)
        {
            return solution;
        }

        // A minimum that the user's own method or start reached says little if it fails the test.
        bool needsRival = !searches && !search.IsSettled() && search.IsWorthRivalling;
        return solution with
        {
            Proof = needsRival
                ? ProveByRival(problem, solution, options)
                : search.Conclude(search.Best, cost)
        };
    }

    /// <summary>
    /// A descent at the start that the options ask for, on the problem with its gauge held and checked.
    /// </summary>
    public static Descent Prepare(Problem problem, SolverOptions options, SparseCholesky? factor = null)
    {
        factor ??= problem.Structure.NewFactor(options.Threads);
        var descent = new Descent(problem, problem.Structure.Odometry.Copy(), options, factor);
        Action<Descent> start;
        (descent.StartName, start) = options switch
        {
            { Start: { } given } => ("given", (Descent own) => Starts.From(own, given)),
            { Init: StartKind.Odometry } => ("odometry", Starts.FromOdometry),
            { Init: StartKind.File } => ("file", Starts.FromFile),
            { Init: StartKind.Auto } when problem.Structure.Forest.NeedsStart => ("file", Starts.FromGivenValues),
            _ => ("chordal", (Action<Descent>)Starts.FromChordalRotations),
        };
        start(descent);
        descent.Problem = Gauge.Hold(problem, descent.Current);
        Determinacy.Require(descent.Problem, descent.Current);
        return descent;
    }

    /// <summary>
    /// Bounds any estimate by running the default search beside it, which also tells whether there is a lower minimum.
    /// </summary>
    public static Optimality ProveByRival(Problem problem, Solution own, SolverOptions options)
    {
        Action<SolverProgress>? observer = options.Observer;
        SolverOptions plain =
            options.Plain() with { Observer = step => observer?.Invoke(step with { Stage = "proof" }) };
        Descent descent = Prepare(problem, plain);
        var rival = new GlobalSearch(problem, descent);
        rival.Run(hasFactor: Starts.FitPositions(descent, keepsRotations: false), proves: true);
        var state = new State(own.Estimate);
        if (own.Converged)
        {
            rival.Offer(state, own.Cost, own.StopReason);
        }
        return rival.Conclude(state, own.Cost);
    }

    private static double StrainOf(Problem problem, State state, double chordalMisfit)
    {
        const double HarmlessRadians = 0.03;
        double misfit = chordalMisfit > 1e-12 ? RotationMisfit(problem, state) : 0;
        return misfit > HarmlessRadians * HarmlessRadians * problem.Graph.Relative.Count ? misfit / chordalMisfit : 1;
    }

    private static double RotationMisfit(Problem problem, State state) =>
        problem.Graph.Space.RotationMisfit(problem.Graph.Relative, state.Poses);
}
