using PoseGraph.Geometry;

namespace PoseGraph.Model.Factors;

/// <summary>The x and y of a pose in space, such as a GPS fix with no altitude. The residual is t.xy − z.</summary>
internal sealed class HorizontalPrior() : GeneralFactorKind("prior", 2, 2, VariableKind.SpatialPose)
{
    public static HorizontalPrior Kind { get; } = new();

    public override string Description => "priors on x and y alone";

    public override void Evaluate(EdgeSet edges, int edge, FactorValues values, Span<double> residual) =>
        (values.Get<Pose3>(0).Position - Point3.Of(edges.MeasurementOf(edge))).CopyTo(residual);

    public override bool TryDifferentiate(EdgeSet edges, int edge, FactorValues values, Span<double> jacobian)
    {
        Matrix3 rotation = values.Get<Pose3>(0).Rotation.ToMatrix();
        rotation.X.CopyTo(jacobian);
        rotation.Y.CopyTo(jacobian[6..]);
        return true;
    }

    public override Anchor? AnchorOf(EdgeSet edges, int edge, Estimate estimate)
    {
        Point3 place = Point3.Of(edges.MeasurementOf(edge)) with { Z = estimate.Poses.Position(edges.From[edge]).Z };
        double weight = Math.Min(edges.WeightOf(edge, 0), edges.WeightOf(edge, 1));
        return new Anchor(Pose3.Identity, new Pose3(place, Rotation3.Identity), weight, RotationWeight: 0)
        {
            LacksHeight = true,
        };
    }
}
