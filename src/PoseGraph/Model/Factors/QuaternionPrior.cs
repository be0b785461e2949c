using PoseGraph.Geometry;

namespace PoseGraph.Model.Factors;

/// <summary>
/// The rotation of a pose in space, as an IMU gives it. The residual is the vector part of q − z, where q has the sign
/// that is nearer to z.
/// </summary>
internal sealed class QuaternionPrior() : GeneralFactorKind("prior", 4, 3, VariableKind.SpatialPose)
{
    public static QuaternionPrior Kind { get; } = new();

    public override string Description => "priors on orientations";

    public override void Evaluate(EdgeSet edges, int edge, FactorValues values, Span<double> residual)
    {
        Rotation3 measured = edges.MeasurementsAs<Rotation3>()[edge];
        (SignedLike(measured, values.Get<Pose3>(0).Rotation).Vector - measured.Vector).CopyTo(residual);
    }

    public override bool TryDifferentiate(EdgeSet edges, int edge, FactorValues values, Span<double> jacobian)
    {
        Rotation3 rotation = SignedLike(edges.MeasurementsAs<Rotation3>()[edge], values.Get<Pose3>(0).Rotation);
        rotation.VectorJacobian().CopyTo(jacobian[3..], stride: 6);
        return true;
    }

    public override Anchor? AnchorOf(EdgeSet edges, int edge, Estimate estimate) => new Anchor(
        Pose3.Identity,
        new Pose3(default, edges.MeasurementsAs<Rotation3>()[edge]),
        PositionWeight: 0,
        RotationWeight: 3 / (1 / edges.WeightOf(edge, 0) + 1 / edges.WeightOf(edge, 1) + 1 / edges.WeightOf(edge, 2)));

    private static Rotation3 SignedLike(Rotation3 measured, Rotation3 rotation) =>
        rotation.Vector.Dot(measured.Vector) + rotation.W * measured.W < 0
            ? new Rotation3(-rotation.Vector, -rotation.W)
            : rotation;
}
