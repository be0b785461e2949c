using PoseGraph.Model;
using PoseGraph.Robust;
using PoseGraph.Solving;
using PoseGraph.Workflows.Evaluation;

namespace PoseGraph.Workflows.Sweeps;

/// <summary>
/// Scores weights by how well they predict loop closures that the solve has not seen. Safe on any thread.
/// </summary>
internal sealed class CrossValidation
{
    private readonly Graph graph;
    private readonly (int[] HeldOut, Graph Others, Lazy<ProblemStructure> Structure, Judgements Judgements)[] folds;

    /// <summary>
    /// Deals the loops at random into at most <paramref name="count"/> folds, and analyses each fold once.
    /// </summary>
    public CrossValidation(Graph graph, int count, int seed, int threads)
    {
        this.graph = graph;
        int[] loops = SpareLoops(graph);
        new Random(seed).Shuffle(loops);
        folds =
        [
            .. loops.Index().GroupBy(loop => loop.Index % count, loop => loop.Item).Select(fold =>
            {
                Graph others = graph with
                {
                    Relative = graph.Relative.Subset([.. Enumerable.Range(0, graph.Relative.Count).Except(fold)]),
                };
                return (fold.ToArray(), others, new Lazy<ProblemStructure>(() => new(others, threads)),
                    new Judgements(others));
            }),
        ];
    }

    /// <summary>Whether no loop can be left out.</summary>
    public bool IsEmpty => folds is [];

    /// <summary>The translation error of each loop that a solve kept, in a like solve that left it out.</summary>
    public ErrorSeries Errors(WeightedSolve solve, SolverOptions options)
    {
        List<double> errors = [];
        foreach ((int[] heldOut, Graph others, Lazy<ProblemStructure> structure, Judgements judgements) in folds)
        {
            var blind = WeightedSolve.Of(
                others, options.Robust is null ? structure.Value : null, solve.Weighting, options, judgements);
            int[] kept = [.. heldOut.Except(solve.Solution.RejectedLoops)];
            errors.AddRange(ResidualSizes.Of(graph.Relative, blind.Solution.Estimate.Poses, kept).Translation.Values);
        }

        return new ErrorSeries([.. errors]);
    }

    /// <summary>All but those that first join two stretches of odometry, which nothing else could predict.</summary>
    private static int[] SpareLoops(Graph graph)
    {
        EdgeSet edges = graph.Relative;
        var joined = new DisjointSets(graph.PoseCount);
        return
        [
            .. Enumerable.Range(0, edges.Count).OrderBy(edge => edges.IsLoop[edge])
                .Where(edge => !joined.Join(edges.From[edge], edges.To[edge]) && edges.IsLoop[edge]),
        ];
    }
}
