using PoseGraph.Linear.Threading;
using PoseGraph.Model;
using PoseGraph.Search;
using PoseGraph.Solving;

namespace PoseGraph.Robust;

/// <summary>
/// Solves a graph whose loops may be false. Every method sets out from a <see cref="LoopSelection"/>, and none puts a
/// rejected loop into the sparse pattern, which false loops would fill in.
/// </summary>
/// <param name="graph">With γ and Ω applied.</param>
/// <param name="selection">Of its loops.</param>
/// <param name="gamma">The γ in its weights.</param>
/// <param name="options">With <see cref="SolverOptions.Robust"/> set.</param>
internal sealed class RobustSolver(Graph graph, LoopSelection selection, double gamma, SolverOptions options)
{
    /// <summary>
    /// A kernel never quite lets go of a loop. Below this weight, one that was not selected is rejected.
    /// </summary>
    private const double LeastWeight = 0.01;

    private const int MostRounds = 10;

    /// <summary>
    /// A method takes in at most this many loops that were not selected, so the pattern stays sparse.
    /// </summary>
    private const int MostReconsidered = 1000;

    private readonly EdgeSet edges = graph.Relative;
    private readonly RobustSettings settings = options.Robust ?? new RobustSettings();

    /// <summary>
    /// The most that a loop costs here for each unit that it costs under the weights it was judged by.
    /// </summary>
    private readonly double unit = gamma / Math.Min(1, selection.Screening.RotationFactor);

    /// <summary>The problem holds only the edges that were kept.</summary>
    public (Problem Problem, Solution Solution) Solve() => settings.Method switch
    {
        RobustMethod.Auto => SolvePlainly(selection.IsKept, null),
        RobustMethod.Gnc => Graduate(settings.Width ?? unit * selection.Noise.Gate),
        RobustMethod.Huber => Soften(LossKind.Huber, settings.Width ?? Math.Sqrt(unit * selection.Noise.Knee)),
        RobustMethod.Cauchy => Soften(LossKind.Cauchy, settings.Width ?? Math.Sqrt(unit * selection.Noise.Knee)),
        _ => Soften(LossKind.Dcs, settings.Width ?? unit * selection.Noise.Knee),
    };

    private Problem ProblemOf(bool[] isIn, Func<EdgeSet, BatchLoss> lossOf)
    {
        Graph kept = graph.Keeping(isIn);
        return Problem.Of(kept, new ProblemStructure(kept, Team.Size(options.Threads)))
            .With((batch, set) => set == 0 ? batch with { Loss = lossOf(batch.Edges) } : batch);
    }

    private double[] WeightsOf(BatchLoss loss, Estimate estimate) =>
        [.. Residuals.Squares(edges, graph.Frame, estimate).Select((square, edge) => loss.Apply(edge, square).Slope)];

    private Solution WithOutcome(Solution solution, bool[] isIn, BatchLoss loss, double? width) => solution with
    {
        Robust = new RobustOutcome(
            settings.Method,
            [.. WeightsOf(loss, solution.Estimate).Select((weight, edge) => isIn[edge] ? weight : 0)],
            [.. Enumerable.Range(0, isIn.Length).Where(edge => !isIn[edge])],
            selection.Noise.Scale,
            width),
    };

    /// <summary>Exactly what a plain solve gives once the rejected loops are deleted from the file.</summary>
    private (Problem, Solution) SolvePlainly(bool[] isIn, double? width)
    {
        Problem problem = ProblemOf(isIn, BatchLoss.Of);
        return (problem, WithOutcome(Optimizer.Solve(problem, options), isIn, BatchLoss.Of(edges), width));
    }

    /// <summary>Minimises a kernel's cost, again whenever the map brings more loops within its reach.</summary>
    private (Problem, Solution) Soften(LossKind kind, double width)
    {
        bool[] isIn = [.. selection.IsKept];
        double knee = kind == LossKind.Dcs ? width : width * width;
        int room = MostReconsidered;
        SolverOptions solving =
            options is { Start: null, Init: StartKind.Auto } ? options with { Start = selection.Estimate } : options;
        TakeIn(selection.Estimate);
        for (int round = 1; ; round++)
        {
            Problem problem = ProblemOf(isIn, LossOf);
            Solution solution = Optimizer.Solve(problem, solving);
            if (round == MostRounds || !solution.Converged || !TakeIn(solution.Estimate))
            {
                return (problem, WithOutcome(solution, isIn, LossOf(edges), width));
            }

            solving = solving with { Start = solution.Estimate };
        }

        BatchLoss LossOf(EdgeSet some) => new(Array.ConvertAll(some.IsLoop, isLoop => new Loss(kind, isLoop ? knee : 0)));

        bool TakeIn(Estimate estimate)
        {
            double[] weights = WeightsOf(LossOf(edges), estimate);
            int[] near =
            [
                .. selection.Rejected.Where(edge => !isIn[edge] && weights[edge] >= LeastWeight)
                    .OrderByDescending(edge => weights[edge]).Take(room),
            ];
            Array.ForEach(near, edge => isIn[edge] = true);
            room -= near.Length;
            return near.Length > 0;
        }
    }

    /// <summary>Graduates the selected loops and the nearest others that odometry allows.</summary>
    private (Problem, Solution) Graduate(double cap)
    {
        double[] squares = Residuals.Squares(edges, graph.Frame, selection.Estimate);
        bool[] isIn = [.. selection.IsKept];
        IEnumerable<int> others = selection.Arguable().Union(selection.Rejected.Where(edge => squares[edge] <= cap));
        Array.ForEach([.. others.OrderBy(edge => squares[edge]).Take(MostReconsidered)], edge => isIn[edge] = true);
        int[] weighed = [.. Enumerable.Range(0, isIn.Length).Where(edge => isIn[edge])];
        double[] weights = Graduation.Weigh(ProblemOf(isIn, BatchLoss.Of), selection.Estimate, cap, options);
        foreach ((int edge, double weight) in weighed.Zip(weights))
        {
            isIn[edge] = weight > 0.5;
        }

        new Bridges(graph).Mend(isIn, weighed.Where(edge => selection.IsKept[edge]), _ => true);
        return SolvePlainly(isIn, cap);
    }
}
