using PoseGraph.Geometry;

namespace PoseGraph.Model.Factors;

/// <summary>
/// A plane as a pose sees it, such as the floor. The residual is the azimuth and the elevation of the measured normal
/// along the predicted plane's <see cref="Plane.Axes"/>, and then the measured offset less the predicted one.
/// </summary>
internal sealed class PlaneSighting() : GeneralFactorKind("plane", 4, 3, VariableKind.SpatialPose, VariableKind.Plane)
{
    /// <summary>A unit vector this close to the z axis has no azimuth to speak of.</summary>
    private const double LeastHorizontal = 1e-6;

    public static PlaneSighting Kind { get; } = new();

    public override bool IsRelative => true;

    public override bool Locates => true;

    public override void Evaluate(EdgeSet edges, int edge, FactorValues values, Span<double> residual)
    {
        Plane predicted = values.Get<Plane>(1).InFrameOf(values.Get<Pose3>(0));
        ResidualOf(predicted, edges.MeasurementsAs<Plane>()[edge]).CopyTo(residual);
    }

    /// <summary>
    /// The predicted plane's axes spin about its normal as it tilts, without bound for a level floor. That swings the
    /// residual round and hardly changes its cost, so only the part of the spin that changes the cost is kept. The
    /// gradient stays exact, and neither the steps nor the covariances feel a false stiffness.
    /// </summary>
    public override bool TryDifferentiate(EdgeSet edges, int edge, FactorValues values, Span<double> jacobian)
    {
        Pose3 pose = values.Get<Pose3>(0);
        Plane plane = values.Get<Plane>(1);
        Plane predicted = plane.InFrameOf(pose);
        Plane measured = edges.MeasurementsAs<Plane>()[edge];
        Matrix3 axes = predicted.Axes;
        Point3 normal = axes * measured.Normal;
        Matrix3 byNormal = AngleJacobian(normal);
        Point3 spin = PartThatCosts(
            byNormal * new Point3(0, normal.Z, -normal.Y), ResidualOf(predicted, measured), edges.InformationOf(edge));
        double horizontal = HorizontalLength(predicted.Normal);
        double spinRate = horizontal > LeastHorizontal ? predicted.Normal.Z / horizontal : 0;
        Point3 byAzimuth = byNormal * new Point3(normal.Y, -normal.X, 0) + spinRate * spin;
        Point3 byElevation = byNormal * new Point3(normal.Z, 0, -normal.X);
        Matrix3 byTilt = Matrix3.Outer(byAzimuth, axes.Y) + Matrix3.Outer(byElevation, axes.Z);

        var byOffset = new Point3(0, 0, -1);
        Matrix3 byWorldTilt = byTilt * pose.Rotation.Inverse().ToMatrix() + Matrix3.Outer(byOffset, pose.Position);
        var byPlane = new Matrix3(byWorldTilt * plane.Axes.Y, byWorldTilt * plane.Axes.Z, byOffset);
        Matrix3.Outer(byOffset, predicted.Normal).CopyTo(jacobian, stride: 9);
        (byTilt * Matrix3.Skew(predicted.Normal)).CopyTo(jacobian[3..], stride: 9);
        byPlane.Transposed().CopyTo(jacobian[6..], stride: 9);
        return true;
    }

    public override bool TryPlace(EdgeSet edges, int edge, int vertex, Estimate estimate)
    {
        if (vertex != edges.To[edge])
        {
            return false;
        }
        estimate.Set(vertex, edges.MeasurementsAs<Plane>()[edge].InFrameOf(estimate.Poses[edges.From[edge]].Inverse()));
        return true;
    }

    public override Anchor? AnchorOf(EdgeSet edges, int edge, Estimate estimate) => Anchor.OfDirection(
        edges.MeasurementsAs<Plane>()[edge].Normal,
        estimate.Get<Plane>(edges.To[edge]).Normal,
        Math.Min(edges.WeightOf(edge, 0), edges.WeightOf(edge, 1)));

    private static Point3 ResidualOf(Plane predicted, Plane measured)
    {
        Point3 normal = predicted.Axes * measured.Normal;
        return new Point3(
            Math.Atan2(normal.Y, normal.X),
            Math.Atan2(normal.Z, HorizontalLength(normal)),
            measured.Offset - predicted.Offset);
    }

    /// <summary>Its first two rows are the gradients of a unit vector's azimuth and elevation.</summary>
    private static Matrix3 AngleJacobian(Point3 unit)
    {
        double horizontal = Math.Max(HorizontalLength(unit), LeastHorizontal);
        return new Matrix3(
            1 / (horizontal * horizontal) * new Point3(-unit.Y, unit.X, 0),
            new Point3(-unit.X * unit.Z / horizontal, -unit.Y * unit.Z / horizontal, horizontal),
            default);
    }

    /// <summary>Projects a change of the residual onto the residual itself, in the metric of Ω.</summary>
    private static Point3 PartThatCosts(Point3 change, Point3 residual, ReadOnlySpan<double> information)
    {
        Span<double> weighted = stackalloc double[3];
        double square = UpperTriangle.Weigh(information, [residual.X, residual.Y, residual.Z], weighted);
        return square > 0 ? Point3.Of(weighted).Dot(change) / square * residual : default;
    }

    private static double HorizontalLength(Point3 vector) => new Point2(vector.X, vector.Y).Length;
}
