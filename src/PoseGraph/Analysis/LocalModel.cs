using PoseGraph.Linear;
using PoseGraph.Model;
using PoseGraph.Solving;

namespace PoseGraph.Analysis;

/// <summary>
/// The derivatives of a cost at one estimate, for the residual exactly as the user defined it, with held vertices
/// removed. Increments are in each pose's own frame, which changes no eigenvalue.
/// </summary>
internal sealed class LocalModel
{
    /// <summary>
    /// The solver's gauge priors only have to be met. To hold as a removed pose does, they must be stiff.
    /// </summary>
    private const double GaugeStiffening = 1e7;

    /// <param name="problem">Without gauge priors. Its losses are kept.</param>
    /// <param name="estimate">Not changed.</param>
    public LocalModel(Problem problem, Estimate estimate)
    {
        Problem literal = Problem.Of(problem.Graph, problem.Structure, problem.Graph.Frame);
        Problem = literal.With((batch, set) => batch with { Loss = problem.Batches[set].Loss });
        State = new State(estimate);
    }

    public Problem Problem { get; }

    public State State { get; }

    public BlockLayout Layout => Problem.Structure.Layout;

    /// <summary>
    /// JᵀΩJ, stiff in the directions that priors leave free unless <paramref name="holdsGauge"/> is false.
    /// </summary>
    public BlockMatrix GaussNewton(bool holdsGauge = true) =>
        Assemble(holdsGauge ? WithGauge() : Problem, curvature: 0, new BlockMatrix(Layout));

    /// <summary>Factorizes <see cref="GaussNewton"/> in the factor's own memory, and says whether it could.</summary>
    public bool Factorize(SparseCholesky factor) =>
        factor.Factorize(Assemble(WithGauge(), curvature: 0, factor.Storage.Matrix));

    /// <summary>½ ∇²f, along straight lines in position and angle, with the same stiff directions.</summary>
    public BlockMatrix HalfHessian() => Assemble(WithGauge(), curvature: 1, new BlockMatrix(Layout));

    /// <summary>The estimate after a multiple of a step.</summary>
    public Estimate Moved(double[] step, double scale)
    {
        State moved = State.Copy();
        Retraction.AlongLines(Problem, State, step, scale, moved);
        return moved.Estimate;
    }

    /// <summary>How far a step shifts and turns each pose.</summary>
    public (double Shift, double Turn)[] Motions(double[] step)
    {
        (ProblemStructure structure, int shifts) = (Problem.Structure, Problem.Graph.Dimension);
        int turns = Problem.Graph.Relative.ResidualSize - shifts;
        return
        [
            .. Enumerable.Range(0, Problem.Graph.PoseCount).Select(pose => structure.IsHeld(pose)
                ? default
                : (Length(structure.OffsetOf(pose), shifts), Length(structure.OffsetOf(pose) + shifts, turns))),
        ];

        double Length(int start, int count) =>
            Math.Sqrt(Vectors.Dot(step.AsSpan(start, count), step.AsSpan(start, count)));
    }

    private Problem WithGauge()
    {
        // The priors are centred here, so that they add nothing to the gradient.
        Problem held = Gauge.Hold(Problem with { Graph = Problem.Graph with { Vertices = State.Estimate } }, State);
        return held.With((batch, set) => set < Problem.Batches.Length
            ? batch
            : batch with { Loss = batch.Loss with { Scales = [.. batch.Edges.From.Select(_ => GaugeStiffening)] } });
    }

    private BlockMatrix Assemble(Problem problem, double curvature, BlockMatrix matrix)
    {
        problem.Assemble(State, new Assembly(Layout, new double[Layout.Size], matrix, curvature));
        return matrix;
    }
}
