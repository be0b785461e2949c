using PoseGraph.Geometry;

namespace PoseGraph.Model.Factors;

/// <summary>
/// A direction of the world, such as gravity's, as a pose in space sees it. The measurement is two unit vectors: d in
/// the world, and m in the pose's frame. The residual is Rᵀd − m.
/// </summary>
internal sealed class DirectionPrior() : GeneralFactorKind("prior", 6, 3, VariableKind.SpatialPose)
{
    public static DirectionPrior Kind { get; } = new();

    public override string Description => "priors on directions";

    public override void Evaluate(EdgeSet edges, int edge, FactorValues values, Span<double> residual) =>
        (Predicted(edges, edge, values) - InBody(edges, edge)).CopyTo(residual);

    public override bool TryDifferentiate(EdgeSet edges, int edge, FactorValues values, Span<double> jacobian)
    {
        Matrix3.Skew(Predicted(edges, edge, values)).CopyTo(jacobian[3..], stride: 6);
        return true;
    }

    public override Anchor? AnchorOf(EdgeSet edges, int edge, Estimate estimate) => Anchor.OfDirection(
        InBody(edges, edge),
        InWorld(edges, edge),
        (edges.WeightOf(edge, 0) + edges.WeightOf(edge, 1) + edges.WeightOf(edge, 2)) / 3);

    private static Point3 InWorld(EdgeSet edges, int edge) => Point3.Of(edges.MeasurementOf(edge));

    private static Point3 InBody(EdgeSet edges, int edge) => Point3.Of(edges.MeasurementOf(edge)[3..]);

    private static Point3 Predicted(EdgeSet edges, int edge, FactorValues values) =>
        values.Get<Pose3>(0).Rotation.Inverse().Rotate(InWorld(edges, edge));
}
