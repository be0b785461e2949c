using PoseGraph.Analysis;
using PoseGraph.Linear;
using PoseGraph.Linear.Threading;
using PoseGraph.Model;
using PoseGraph.Search;
using PoseGraph.Search.Staircase;
using PoseGraph.Solving;

namespace PoseGraph.Workflows.Studies;

/// <summary>The evidence on one solved graph: uniqueness, convexity, conditioning and global optimality.</summary>
internal sealed class Study
{
    /// <param name="solve">It is the user's own.</param>
    /// <param name="options">As that solve had them.</param>
    /// <param name="starts">Perturbed starts to try.</param>
    /// <param name="seed">Of those.</param>
    /// <exception cref="Input.InputException">A factor would not fit in memory.</exception>
    public Study(WeightedSolve solve, SolverOptions options, int starts = 0, int seed = 1)
    {
        (Solve, Problem problem) = (solve, solve.Problem);
        try
        {
            if (Unknowns > 0)
            {
                var factor = new SparseCholesky(problem.Structure.Layout, Team.Size(options.Threads));
                Convexity = Convexity.Of(new LocalModel(problem, solve.Odometry), factor);
                Conditioning = Conditioning.Of(new LocalModel(problem, Solution.Estimate), factor);
                Sparsity = new Sparsity(problem.Structure);
                Methods = MethodRun.Compare(problem, options, Solution);
            }

            Optimality = Solution is { Converged: true, Proof: { } proof }
                ? proof
                : Optimizer.ProveByRival(problem, Solution, options);
            Chordal = ChordalOptimum.Of(problem, Solution, options);
        }
        catch (FactorTooLargeException large)
        {
            throw large.For(Graph.Name);
        }

        Minima = Minima.Search(problem, Solution, options, starts, seed);
    }

    public WeightedSolve Solve { get; }

    public Graph Graph => Solve.Graph;

    public Solution Solution => Solve.Solution;

    /// <summary>
    /// The order of JᵀΩJ. At 0, every vertex is held, and the properties that need a matrix are null.
    /// </summary>
    public int Unknowns => Solve.Problem.Structure.Layout.Size;

    public int PartCount => Parts.FirstPoses(Graph, Solve.Problem.Structure.Forest).Length;

    /// <summary>At the odometry guess.</summary>
    public Convexity? Convexity { get; }

    public Conditioning? Conditioning { get; }

    public Sparsity? Sparsity { get; }

    public MethodRun[] Methods { get; } = [];

    public Optimality Optimality { get; }

    /// <summary>It is null where SE-Sync has no objective for the graph.</summary>
    public ChordalOptimum? Chordal { get; }

    public Minima Minima { get; }

    /// <summary>The lowest cost that any descent of the study reached.</summary>
    public double LeastCost => Math.Min(
        Methods.Select(run => run.Solution.Cost).Concat(MinimumCosts).Append(Solution.Cost).Min(),
        Optimality.RivalCost);

    public bool IsLeastCostProved => Optimality.LowerBound >= LeastCost * (1 - Optimality.ProvedGap);

    /// <summary>Whether some descent of the study converged to another minimum than the user's.</summary>
    public bool HasOtherMinima =>
        IsBeaten || Minima.Found.Length > 1 || MinimumCosts.Any(cost => !Minima.AreEqual(cost, Solution.Cost));

    /// <summary>Whether any pose is free, and not only landmarks.</summary>
    public bool TurnsPoses =>
        Unknowns > 0 && Solve.Problem.Structure.Columns[..Graph.PoseCount].Any(column => column >= 0);

    /// <summary>Whether another descent ended clearly lower than the user's.</summary>
    public bool IsBeaten => !Minima.AreEqual(LeastCost, Solution.Cost) && !Optimality.IsProved;

    public bool IsStrictMinimum => Solution.Converged && Conditioning is null or { LeastCurvature: > 0 };

    private IEnumerable<double> MinimumCosts => Methods
        .Where(run => run.Method is not null && run.Solution.Converged)
        .Select(run => run.Solution.Cost)
        .Concat(Minima.Found.Select(minimum => minimum.Cost));
}
