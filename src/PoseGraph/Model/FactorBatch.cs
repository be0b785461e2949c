using PoseGraph.Geometry;
using PoseGraph.Linear;

namespace PoseGraph.Model;

/// <summary>What a pass over the edges adds to. The cost near a state is modelled as f + 2 gᵀδ + δᵀHδ.</summary>
/// <param name="Layout">It is that of the gradient and of the matrix.</param>
/// <param name="Gradient">This is g = JᵀΩr, in elimination order.</param>
/// <param name="Matrix">This is H, or null if it is not wanted.</param>
/// <param name="Curvature">
/// The share of the second derivatives in H: 0 gives JᵀΩJ, and 1 half the exact Hessian.
/// </param>
/// <param name="UsesMeasuredArms">See <see cref="FactorInput"/>.</param>
/// <param name="FollowsArcs">Whether the second derivatives are for steps along arcs, and not straight lines.</param>
internal readonly record struct Assembly(
    BlockLayout Layout,
    double[] Gradient,
    BlockMatrix? Matrix = null,
    double Curvature = 0,
    bool UsesMeasuredArms = false,
    bool FollowsArcs = false);

/// <summary>The edges of one set, with the factor that suits them.</summary>
/// <param name="Edges">They hold the measurements and weights.</param>
/// <param name="MeasuredRotations">They come from <see cref="FactorKind.RotationsOf"/>.</param>
internal abstract record FactorBatch(EdgeSet Edges, Point2[] MeasuredRotations)
{
    public BatchLoss Loss { get; init; } = BatchLoss.Of(Edges);

    /// <inheritdoc cref="FactorKind.CreateBatch"/>
    public static FactorBatch For(EdgeSet edges, ResidualFrame frame, Point2[]? rotations = null) =>
        edges.Kind.CreateBatch(edges, frame, rotations ?? edges.Kind.RotationsOf(edges));

    /// <summary>The cost of the set.</summary>
    /// <param name="state">The cost is taken here.</param>
    /// <param name="squares">Unless empty, takes each edge's rᵀΩr, before any loss.</param>
    /// <param name="residuals">Unless empty, takes each edge's residual.</param>
    /// <param name="ceiling">The sum stops as soon as it is above this.</param>
    public abstract double Cost(
        State state,
        Span<double> squares = default,
        Span<double> residuals = default,
        double ceiling = double.PositiveInfinity);

    /// <summary>
    /// Adds the set's share of one slice of a linear system, and returns that slice's share of its cost.
    /// </summary>
    public abstract double Assemble(State state, EdgePlaces places, int slice, in Assembly assembly);

    /// <summary>Sets one edge's residual, and its Jacobian by rows with the ends side by side.</summary>
    public abstract void Linearize(State state, int edge, Span<double> residual, Span<double> jacobian);
}
