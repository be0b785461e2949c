using PoseGraph.Linear;
using PoseGraph.Search;
using PoseGraph.Solving;
using PoseGraph.Solving.Strategies;

namespace PoseGraph.Workflows.Studies;

/// <summary>How one method fares on a problem.</summary>
/// <param name="Method">Null for gradient descent.</param>
/// <param name="Costs">Before the first step and after each, from the first start.</param>
/// <param name="Solution">Where it ended, after all its starts.</param>
internal sealed record MethodRun(Method? Method, double[] Costs, Solution Solution)
{
    public string Name => NameOf(Method);

    public static string NameOf(Method? method) => method switch
    {
        null => "gradient descent",
        Solving.Method.Gn => "Gauss-Newton",
        Solving.Method.Lm => "Levenberg-Marquardt",
        _ => "auto",
    };

    /// <summary>The three textbook methods from odometry, and then auto from its own starts.</summary>
    /// <param name="problem">What they solve.</param>
    /// <param name="user">The user's options.</param>
    /// <param name="own">The user's solution. If it is auto's, only auto's first descent is run again.</param>
    public static MethodRun[] Compare(Problem problem, SolverOptions user, Solution own)
    {
        // Large graphs get fewer steps, by a count of operations so that the result never depends on a clock.
        BlockLayout layout = problem.Structure.Layout;
        int steps = (int)Math.Clamp(3e10 / (layout.Operations + 3000.0 * layout.Size), 20, 100);
        SolverOptions auto = user.Plain();
        SolverOptions textbook = auto with { Init = StartKind.Odometry, MaxIterations = steps };
        return
        [
            Watch(null, textbook, options => DescendGradient(Optimizer.Prepare(problem, options))),
            Watch(Solving.Method.Gn, textbook, Solve),
            Watch(Solving.Method.Lm, textbook, Solve),
            user with { Proves = false } != auto
                ? Watch(Solving.Method.Auto, auto, Solve)
                : Watch(Solving.Method.Auto, auto with { Init = StartKind.Chordal }, Solve) with { Solution = own },
        ];

        Solution Solve(SolverOptions options) => Optimizer.Solve(problem, options);
    }

    private static MethodRun Watch(Method? method, SolverOptions options, Func<SolverOptions, Solution> solve)
    {
        List<SolverProgress> steps = [];
        Solution solution = solve(options with { Method = method ?? default, Observer = options.Observer + steps.Add });
        IEnumerable<SolverProgress> first =
            steps.TakeWhile(step => step.Stage == steps[0].Stage).DistinctBy(step => step.Iterations);
        return new MethodRun(method, [.. first.Select(step => step.Cost)], solution);
    }

    private static Solution DescendGradient(Descent descent)
    {
        StopReason reason = descent.Minimize(new GradientDescent(descent), tolerance: 0);
        return new Solution(descent.Current.Estimate, descent.Cost, descent.Iterations, reason);
    }
}
