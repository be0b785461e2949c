using PoseGraph.Linear;
using PoseGraph.Model;

namespace PoseGraph.Solving;

/// <summary>A weighted graph as a function to minimise. Vectors are in the structure's elimination order.</summary>
/// <param name="Graph">With γ and Ω applied.</param>
/// <param name="Structure">Of that graph, or of one that differs only in its weights.</param>
/// <param name="Batches">One for each of the graph's edge sets, then any priors that hold the gauge.</param>
internal sealed record Problem(Graph Graph, ProblemStructure Structure, FactorBatch[] Batches)
{
    /// <summary>
    /// Where the two planar costs are equal it uses the local residual, on which Gauss-Newton is much faster.
    /// </summary>
    public static Problem Of(Graph graph, ProblemStructure structure)
    {
        bool isAsLocal = graph.Frame == ResidualFrame.World && graph.Relative.IsAlikeInBothFrames();
        return Of(graph, structure, isAsLocal ? ResidualFrame.Local : graph.Frame);
    }

    /// <summary>With the planar residual of the given frame, whatever the weights.</summary>
    public static Problem Of(Graph graph, ProblemStructure structure, ResidualFrame frame) => new(
        graph,
        structure,
        [
            FactorBatch.For(graph.Relative, frame, structure.MeasuredRotations),
            .. graph.OtherEdges.Select(edges => FactorBatch.For(edges, frame)),
        ]);

    /// <summary>Whether some edges lose weight as their residuals grow.</summary>
    public bool HasKernels => Array.Exists(Batches, batch => batch.Loss.Curves is not null);

    /// <summary>The same problem with each batch replaced; the function also gets the batch's index.</summary>
    public Problem With(Func<FactorBatch, int, FactorBatch> change) =>
        this with { Batches = [.. Batches.Select(change)] };

    /// <summary>A cost above the ceiling is not summed to its end.</summary>
    public double Cost(State state, double ceiling = double.PositiveInfinity)
    {
        double cost = 0;
        foreach (FactorBatch batch in Batches)
        {
            cost += batch.Cost(state, ceiling: ceiling);
        }

        return cost;
    }

    /// <summary>Returns the cost, and sets half its gradient.</summary>
    public double Evaluate(State state, double[] gradient, Assembler? assembler = null) =>
        Assemble(state, new Assembly(Structure.Layout, gradient), assembler);

    /// <summary>Returns the cost, and sets half its gradient and the matrix that the assembly asks for.</summary>
    public double Assemble(State state, in Assembly assembly, Assembler? assembler = null) =>
        (assembler ?? new Assembler(threads: 1)).Assemble(this, state, assembly);

    /// <summary>Like <see cref="Assemble"/>, for steps that <see cref="Retraction.AlongArcs"/> will take.</summary>
    public double Linearize(
        State state, double[] gradient, BlockMatrix matrix, double curvature, Assembler? assembler = null) =>
        Assemble(state, new Assembly(Structure.Layout, gradient, matrix, curvature, FollowsArcs: true), assembler);
}
