using PoseGraph.Model;
using PoseGraph.Model.Factors;
using PoseGraph.Solving;

namespace PoseGraph.Search;

/// <summary>Starts that solve a row of easier problems, each from the answer of the last.</summary>
internal static class Continuation
{
    /// <summary>The problems on the way need only be solved roughly.</summary>
    private const double Tolerance = 1e-4;

    /// <summary>From the chordal start, with the weight of rotations multiplied by each factor in turn.</summary>
    public static void EaseRotationWeights(Descent descent, params ReadOnlySpan<double> factors)
    {
        Problem target = descent.Problem;
        Starts.FromChordalRotations(descent);
        Starts.FitPositions(descent, keepsRotations: true);
        foreach (double factor in factors)
        {
            descent.Problem = target.With(
                (batch, set) => set == 0 ? batch with { Edges = WithRotationWeights(batch.Edges, factor) } : batch);
            descent.Minimize(tolerance: Tolerance, steps: 40);
        }

        descent.Problem = target;
    }

    /// <summary>
    /// The minimum of the planar cost with chords in place of angles. That cost flattens toward half a turn, so a loop
    /// that is wound the wrong way can slip free.
    /// </summary>
    public static void DescendOnChords(Descent descent)
    {
        Problem target = descent.Problem;
        Starts.FromChordalRotations(descent);
        Starts.FitPositions(descent, keepsRotations: true);
        descent.Problem = target.With((batch, set) => set > 0
            ? batch
            : new KernelBatch<PlanarChordFactor>(batch.Edges, batch.MeasuredRotations) { Loss = batch.Loss });
        descent.Minimize(tolerance: Tolerance, steps: 100);
        descent.Problem = target;
    }

    /// <summary>
    /// From odometry, switching the other edges on in the order in which the robot made them. The spanning tree is
    /// always on, so whatever lies ahead follows rigidly and each new edge starts from a small error.
    /// </summary>
    public static void GrowInStages(Descent descent, int stages)
    {
        Problem target = descent.Problem;
        Starts.FromOdometry(descent);
        double[][] scales = [.. target.Batches.Select(batch => new double[batch.Edges.Count])];
        (int Set, int Edge)[] waiting = SwitchOnTree(target, scales);
        descent.Problem = target.With((batch, set) => batch with { Loss = batch.Loss with { Scales = scales[set] } });
        foreach ((int Set, int Edge)[] stage in waiting.Chunk(waiting.Length / stages + 1))
        {
            foreach ((int set, int edge) in stage)
            {
                scales[set][edge] = target.Batches[set].Loss.Scales?[edge] ?? 1;
            }

            descent.Minimize(tolerance: 1e-2, steps: 4);
        }

        descent.Problem = target;
    }

    /// <summary>
    /// Switches on the tree and the gauge, and lists the other edges by when the tree reaches their later end.
    /// </summary>
    private static (int Set, int Edge)[] SwitchOnTree(Problem problem, double[][] scales)
    {
        SpanningForest.Link[] links = problem.Structure.Forest.Links;
        var times = new int[links.Length];
        foreach ((int time, SpanningForest.Link link) in links.Index())
        {
            times[link.Vertex] = time;
            if (link.Parent != SpanningForest.NoParent)
            {
                scales[link.Set][link.Edge] = 1;
            }
        }

        foreach (double[] gauge in scales.Skip(problem.Graph.EdgeSets.Length))
        {
            Array.Fill(gauge, 1);
        }

        return
        [
            .. from set in Enumerable.Range(0, scales.Length)
               let edges = problem.Batches[set].Edges
               from edge in Enumerable.Range(0, edges.Count)
               where scales[set][edge] == 0
               orderby edges.Ends.Max(end => times[end[edge]])
               select (set, edge),
        ];
    }

    /// <summary>The edges with the weight of their rotations multiplied.</summary>
    public static EdgeSet WithRotationWeights(EdgeSet edges, double factor)
    {
        int order = edges.ResidualSize;
        int dimension = PoseSpace.Of(edges).Dimension;
        double[] scales =
        [
            .. from row in Enumerable.Range(0, order)
               from column in Enumerable.Range(row, order - row)
               select row >= dimension ? factor : column >= dimension ? Math.Sqrt(factor) : 1,
        ];
        double[] information = [.. edges.Information.Select((entry, index) => entry * scales[index % scales.Length])];
        return edges with { Information = information };
    }
}
