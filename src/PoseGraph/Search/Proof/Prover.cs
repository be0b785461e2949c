using PoseGraph.Model;
using PoseGraph.Solving;

namespace PoseGraph.Search.Proof;

/// <summary>Tests the estimates of one problem, and keeps the best lower bound that any test has given.</summary>
internal sealed class Prover
{
    private readonly Problem problem;
    private readonly Descent descent;
    private Certificate? rows;
    private Certificate? complex;

    /// <param name="problem">It has no priors that only hold the gauge.</param>
    /// <param name="descent">The tests borrow its factor.</param>
    public Prover(Problem problem, Descent descent)
    {
        this.problem = problem;
        this.descent = descent;
        Obstacle = Array.Find(problem.Graph.OtherEdges, edges => !edges.Kind.IsProvable)?.Kind.Description
            ?? DescribeLosses(problem);
    }

    /// <summary>Names what the problem has that the argument does not cover. It is null if there is nothing.</summary>
    public string? Obstacle { get; }

    public double LowerBound { get; private set; }

    /// <summary>Whether the last estimate that was tested is in the basin of a proved optimum.</summary>
    public bool IsConvex { get; private set; }

    /// <summary>What rounding took from the last bound.</summary>
    public double Allowance => (complex ?? rows)?.Form.Allowance ?? 0;

    /// <summary>The certificate with the tightest form, which has blocks of four.</summary>
    public Certificate Tightest => problem.Graph.Space == PoseSpace.Planar
        ? complex ??= new Certificate(new ComplexForm(problem, descent.Threads), descent)
        : Rows;

    private Certificate Rows => rows ??= new Certificate(new RowForm(problem, descent.Threads, descent), descent);

    /// <summary>
    /// Gives (cost − bound) / cost, or 0 for a cost that is nothing but the rounding of the coordinates.
    /// </summary>
    public double GapOf(State state, double cost)
    {
        double gap = cost <= LowerBound ? 0 : (cost - LowerBound) / cost;
        return gap > Optimality.ProvedGap && CostBeyondRounding(state) <= Optimality.ProvedGap * cost ? 0 : gap;
    }

    /// <summary>
    /// Returns whether the estimate is proved. The cheaper form goes first, and nearly always passes.
    /// </summary>
    public bool Test(State state, double cost)
    {
        IsConvex = complex is null && Accept(Rows.Bound(state, Surrogate.Tangent));
        if (!IsConvex && GapOf(state, cost) > Optimality.ProvedGap)
        {
            // A little slack lets a direction pass along which the cost does not change, such as a free gauge.
            IsConvex = (Tightest != rows && Accept(Tightest.Bound(state, Surrogate.Tangent)))
                || Accept(Tightest.Bound(state, Surrogate.Tangent, slack: Optimality.ProvedGap / 2 * cost));
        }
        return GapOf(state, cost) <= Optimality.ProvedGap;
    }

    /// <summary>Looks for the least slack with which a test passes, among those that could raise the bound.</summary>
    /// <param name="cost">The bound would be this with no slack.</param>
    /// <param name="boundWith">It takes the slack as a share of that cost.</param>
    public void Loosen(double cost, Func<double, double?> boundWith)
    {
        double failed = Optimality.ProvedGap / 2;
        double passed = Math.Min(0.9, 1 - LowerBound / cost);
        if (!(passed > 2 * failed) || !Accept(boundWith(passed)))
        {
            return;
        }
        while (passed > 1.1 * failed && passed - failed > Optimality.ProvedGap)
        {
            double share = Math.Sqrt(failed * passed);
            (failed, passed) = Accept(boundWith(share)) ? (failed, share) : (share, passed);
        }
    }

    /// <summary>Takes a bound into account, and returns whether there is one.</summary>
    public bool Accept(double? bound)
    {
        LowerBound = Math.Max(LowerBound, bound ?? 0);
        return bound is not null;
    }

    /// <summary>
    /// Each edge is excused by its own weights alone, so that a stiff one cannot hide the others' cost.
    /// </summary>
    private double CostBeyondRounding(State state)
    {
        double resolution = Descent.ResolutionOf(state.Poses);
        double sum = 0;
        foreach (FactorBatch batch in problem.Batches.AsSpan(0, problem.Graph.OtherEdges.Length + 1))
        {
            double[] squares = new double[batch.Edges.Count];
            batch.Cost(state, squares);
            for (int edge = 0; edge < squares.Length; edge++)
            {
                double weight = 0;
                foreach (double entry in batch.Edges.InformationOf(edge))
                {
                    weight += Math.Abs(entry);
                }
                sum += Math.Max(0, squares[edge] - weight * resolution * resolution);
            }
        }
        return sum;
    }

    private static string? DescribeLosses(Problem problem) =>
        Array.Find(problem.Batches, batch => !batch.Loss.IsQuadratic) is not { } lossy ? null
        : Array.TrueForAll(lossy.Loss.Curves ?? [], loss => loss.Kind == LossKind.Switch) ? "switchable edges"
        : "robust weights";
}
