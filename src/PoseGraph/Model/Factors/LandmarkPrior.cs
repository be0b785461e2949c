using PoseGraph.Geometry;

namespace PoseGraph.Model.Factors;

/// <summary>The surveyed position of a landmark in space. The residual is l − z.</summary>
internal sealed class LandmarkPrior() : GeneralFactorKind("prior", 3, 3, VariableKind.SpatialPoint)
{
    public static LandmarkPrior Kind { get; } = new();

    public override string Description => "priors on landmarks";

    public override void Evaluate(EdgeSet edges, int edge, FactorValues values, Span<double> residual) =>
        (values.Get<Point3>(0) - edges.MeasurementsAs<Point3>()[edge]).CopyTo(residual);

    public override bool TryDifferentiate(EdgeSet edges, int edge, FactorValues values, Span<double> jacobian)
    {
        Matrix3.Identity.CopyTo(jacobian, stride: 3);
        return true;
    }
}
