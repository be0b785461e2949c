using PoseGraph.Geometry;
using PoseGraph.Linear;
using PoseGraph.Linear.Kernels;
using PoseGraph.Model.Factors;

namespace PoseGraph.Model;

/// <summary>What a pass over the edges adds to. The cost near a state is modelled as f + 2 gᵀδ + δᵀHδ.</summary>
/// <param name="Layout">Of both.</param>
/// <param name="Gradient">g = JᵀΩr, in elimination order.</param>
/// <param name="Matrix">H, if it is wanted.</param>
/// <param name="Curvature">
/// The share of the second derivatives in H: 0 gives JᵀΩJ, and 1 half the exact Hessian.
/// </param>
/// <param name="UsesMeasuredArms">See <see cref="FactorInput"/>.</param>
internal readonly record struct Assembly(
    BlockLayout Layout,
    double[] Gradient,
    BlockMatrix? Matrix = null,
    double Curvature = 0,
    bool UsesMeasuredArms = false);

/// <summary>The edges of one set, with the factor that suits them.</summary>
/// <param name="Edges">Measurements and weights.</param>
/// <param name="MeasuredRotations">From <see cref="RotationsOf"/>.</param>
internal abstract record FactorBatch(EdgeSet Edges, Point2[] MeasuredRotations)
{
    public Loss Loss { get; init; } = Loss.Of(Edges);

    /// <param name="edges">Measurements and weights.</param>
    /// <param name="frame">Of planar pose-to-pose residuals.</param>
    /// <param name="turns">From <see cref="RotationsOf"/>, if they are known already.</param>
    public static FactorBatch For(EdgeSet edges, ResidualFrame frame, Point2[]? turns = null)
    {
        turns ??= RotationsOf(edges);
        return (edges.Kind, edges.Dimension) switch
        {
            (EdgeKind.Relative, 2) when frame == ResidualFrame.World =>
                new FactorBatch<WorldRelativeFactor>(edges, turns),
            (EdgeKind.Relative, 2) => new FactorBatch<PlanarRelativeFactor>(edges, turns),
            (EdgeKind.Relative, _) => new FactorBatch<SpatialRelativeFactor>(edges, turns),
            (EdgeKind.PosePrior, 2) => new FactorBatch<PlanarPosePrior>(edges, turns),
            (EdgeKind.PosePrior, _) => new FactorBatch<SpatialPosePrior>(edges, turns),
            (EdgeKind.PositionPrior, 2) => new FactorBatch<PlanarPositionPrior>(edges, turns),
            (EdgeKind.PositionPrior, _) => new FactorBatch<SpatialPositionPrior>(edges, turns),
            _ => new FactorBatch<LandmarkFactor>(edges, turns),
        };
    }

    /// <summary>The cosine and sine of each measured heading; empty for sets that measure none.</summary>
    public static Point2[] RotationsOf(EdgeSet edges)
    {
        var turns = new Point2[edges is { Dimension: 2, MeasurementSize: 3 } ? edges.Count : 0];
        for (int edge = 0; edge < turns.Length; edge++)
        {
            turns[edge] = Point2.FromPolar(1, edges.Measurements[3 * edge + 2]);
        }

        return turns;
    }

    /// <summary>The cost of the set.</summary>
    /// <param name="state">Where.</param>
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

    /// <summary>One edge's residual and Jacobians, for work outside the solver's loop.</summary>
    public abstract Linearization Linearize(State state, int edge);
}
