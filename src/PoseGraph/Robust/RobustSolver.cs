using PoseGraph.Linear.Threading;
using PoseGraph.Model;
using PoseGraph.Search;
using PoseGraph.Solving;

namespace PoseGraph.Robust;

/// <summary>Solves a graph whose edges may be wrong, by one of the robust methods.</summary>
/// <param name="graph">It has γ and Ω applied.</param>
/// <param name="judgement">It was made for that Ω and this method.</param>
/// <param name="gamma">This is the γ in the graph's weights.</param>
/// <param name="options">They have <see cref="SolverOptions.Robust"/> set.</param>
internal sealed class RobustSolver(Graph graph, Judgement judgement, double gamma, SolverOptions options)
{
    /// <summary>A kernel never quite lets go of a loop. Below this weight, the loop counts as rejected.</summary>
    private const double LeastWeight = 0.01;

    private readonly RobustSettings settings = options.Robust ?? new RobustSettings();

    /// <summary>
    /// A loop costs at most this much here for each unit that it costs under the weights it was judged by.
    /// </summary>
    private readonly double unit = gamma / Math.Min(1, judgement.RotationFactor);

    public Graph Graph => graph;

    /// <summary>Gives the edges that a solve keeps, without the solve if the method allows that.</summary>
    public EdgeMask FindKept() => settings.Method == RobustMethod.Auto ? judgement.Mask : Solve().Solution.Robust!.Mask;

    /// <summary>The problem holds exactly the edges that were kept.</summary>
    public (Problem Problem, Solution Solution) Solve() => settings.Method switch
    {
        RobustMethod.Auto => SolvePlainly(judgement.Mask, null),
        RobustMethod.Gnc => Graduate(settings.Width ?? unit * judgement.Noise.Gate),
        RobustMethod.Huber => Soften(LossKind.Huber, settings.Width ?? Math.Sqrt(unit * judgement.Noise.Knee)),
        RobustMethod.Cauchy => Soften(LossKind.Cauchy, settings.Width ?? Math.Sqrt(unit * judgement.Noise.Knee)),
        _ => Soften(LossKind.Dcs, settings.Width ?? unit * judgement.Noise.Knee),
    };

    private Problem ProblemOf(Graph kept) => Problem.Of(kept, new ProblemStructure(kept, Team.Size(options.Threads)));

    /// <summary>Gives what each edge's Ω is multiplied by at an estimate, were it kept.</summary>
    private static double[] WeightsOf(Graph lossy, EdgeSet edges, Estimate estimate) => edges.Losses is not { } losses
        ? [.. Enumerable.Repeat(1.0, edges.Count)]
        : [.. Residuals.Squares(edges, lossy.Frame, estimate)
            .Select((square, edge) => losses[edge].Apply(square).Slope)];

    private Solution WithOutcome(Solution solution, Graph lossy, EdgeMask mask, double? width)
    {
        double[][] weights = Array.ConvertAll(lossy.EdgeSets, edges => WeightsOf(lossy, edges, solution.Estimate));
        foreach (EdgeIndex index in mask.Excluded)
        {
            weights[index.Set][index.Edge] = 0;
        }
        return solution with
        {
            Robust = new RobustOutcome(settings.Method, mask, weights, judgement.Noise.Scale, width)
            {
                RejectedLoops = Array.FindAll(graph.EdgesOf(loops: true), loop => !mask.Relative[loop]),
                OdometryFaults = judgement.Faults,
            },
        };
    }

    /// <summary>Gives exactly what a plain solve does once the rejected edges are deleted from the file.</summary>
    private (Problem, Solution) SolvePlainly(EdgeMask mask, double? width)
    {
        Problem problem = ProblemOf(mask.ApplyTo(graph));
        return (problem, WithOutcome(Optimizer.Solve(problem, options), graph, mask, width));
    }

    /// <summary>
    /// False loops poison the chordal start, and drift hides true ones from the odometry, so both starts are tried
    /// unless the user names one.
    /// </summary>
    private SolverOptions[] StartsOf(Problem problem) =>
        options is { Start: null, Init: StartKind.Auto } && !problem.Structure.Forest.NeedsStart
            ? [options with { Init = StartKind.Odometry }, options with { Init = StartKind.Chordal }]
            : [options];

    /// <summary>Minimises a kernel's cost over all the loops.</summary>
    private (Problem, Solution) Soften(LossKind kind, double width)
    {
        double knee = kind == LossKind.Dcs ? width : width * width;
        Loss[] losses = Array.ConvertAll(graph.Relative.IsLoop, isLoop => new Loss(kind, isLoop ? knee : 0));
        Graph lossy = graph with { Relative = graph.Relative with { Losses = losses } };
        Problem whole = ProblemOf(lossy);
        Solution solution = StartsOf(whole).Select(start => Optimizer.Solve(whole, start)).MinBy(each => each.Cost)!;

        // Huber's pull never fades, however badly a loop fits, so it rejects none.
        double[] weights = WeightsOf(lossy, lossy.Relative, solution.Estimate);
        EdgeMask mask = Above(weights, kind == LossKind.Huber ? 0 : LeastWeight);
        Problem problem = mask.Excluded.Any() ? ProblemOf(mask.ApplyTo(lossy)) : whole;
        solution = solution with { Cost = problem.Cost(new State(solution.Estimate)) };
        return (problem, WithOutcome(solution, lossy, mask, width));
    }

    private (Problem, Solution) Graduate(double cap)
    {
        Problem whole = ProblemOf(graph);
        (double[] weights, _) =
            StartsOf(whole).Select(start => Graduation.Weigh(whole, cap, start)).MinBy(end => end.Cost);
        return SolvePlainly(Above(weights, 0.5), cap);
    }

    /// <summary>
    /// Keeps the edges of at least some weight, and the heaviest loop across each gap that this leaves.
    /// </summary>
    private EdgeMask Above(double[] weights, double least)
    {
        bool[] isIn = Array.ConvertAll(weights, weight => weight >= least);
        new Bridges(graph).Mend(isIn, graph.EdgesOf(loops: true).OrderByDescending(loop => weights[loop]), _ => true);
        return judgement.Mask.WithRelative(isIn);
    }
}
