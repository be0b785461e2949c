using PoseGraph.Geometry;
using PoseGraph.Linear;
using PoseGraph.Linear.Kernels;

namespace PoseGraph.Model.Factors;

/// <summary>
/// A pose in the world. In 3D it is that of a sensor at an offset, so with no weight on rotation it is also a GPS fix
/// with a lever arm.
/// </summary>
internal sealed class PosePriorKind<TPose, TKernel>()
    : FactorKind("prior", VariableKind.Of<TPose>().Stride, TPose.TangentSize, VariableKind.Of<TPose>())
    where TPose : unmanaged, IPose<TPose>
    where TKernel : IFactorKernel<TKernel>
{
    public override bool Welds => true;

    public override bool IsProvable => true;

    public override (Pose3 Target, Pose3 Sensor) FramesOf(EdgeSet edges, int edge) =>
        (edges.MeasurementsAs<TPose>()[edge].Lift(), edges.OffsetOf(edge));

    public override FactorBatch CreateBatch(EdgeSet edges, ResidualFrame frame, Point2[] rotations) =>
        new KernelBatch<TKernel>(edges, rotations);

    public override Anchor? AnchorOf(EdgeSet edges, int edge, Estimate estimate) => new Anchor(
        edges.OffsetOf(edge),
        edges.MeasurementsAs<TPose>()[edge].Lift(),
        Math.Min(edges.WeightOf(edge, 0), edges.WeightOf(edge, 1)),
        estimate.Space.RotationWeight(edges.InformationOf(edge)));
}

/// <summary>The residual is x, y and θ of Z⁻¹ X. It is linear.</summary>
internal readonly struct PlanarPosePrior(FactorInput input) : IFactorKernel<PlanarPosePrior>
{
    public static int Size => 3;

    public static int FromSize => 3;

    public static int ToSize => 0;

    public static PlanarPosePrior Over(FactorInput input) => new(input);

    public void Linearize(int edge, int from, int to, ref Linearization result)
    {
        Pose2 error = input.Edges.MeasurementsAs<Pose2>()[edge].Between(input.State.Poses.Planar[from]);
        (double sine, double cosine) = Math.SinCos(error.Theta);
        result.Residual.Set(error.X, error.Y, error.Theta);
        result.From[0].Set(cosine, -sine);
        result.From[1].Set(sine, cosine);
        result.From[2].Set(0, 0, 1);
    }

    public void AddCurvature(int edge, int from, int to, in Row weighted, in CurvatureSink sink)
    {
    }
}

/// <summary>The residual is the translation of Z⁻¹ X O, then the vector part of its quaternion with w ≥ 0.</summary>
internal readonly struct SpatialPosePrior(FactorInput input) : IFactorKernel<SpatialPosePrior>
{
    public static int Size => 6;

    public static int FromSize => 6;

    public static int ToSize => 0;

    public static SpatialPosePrior Over(FactorInput input) => new(input);

    public void Linearize(int edge, int from, int to, ref Linearization result)
    {
        Pose3 seen = Seen(edge, from);
        Pose3 offset = input.Edges.OffsetOf(edge);
        Rotation3 error = (seen.Rotation * offset.Rotation).Canonical();
        Matrix3 rotation = seen.Rotation.ToMatrix();
        result.Residual.Set(seen.ToWorld(offset.Position), error.Vector);
        result.From.SetRows(0, rotation, rotation * Matrix3.Skew(-offset.Position));
        result.From.SetRows(3, default, error.VectorJacobian() * offset.Rotation.Inverse().ToMatrix());
    }

    public void AddCurvature(int edge, int from, int to, in Row weighted, in CurvatureSink sink)
    {
        Pose3 seen = Seen(edge, from);
        Pose3 offset = input.Edges.OffsetOf(edge);
        sink.AddSwing(seen.Rotation.Inverse().Rotate(weighted.Translation), offset.Position);
        double along = weighted.Rotation.Dot((seen.Rotation * offset.Rotation).Canonical().Vector) / 4;
        for (int axis = 3; axis < 6; axis++)
        {
            sink.AddFrom(axis, axis, -along);
        }
    }

    private Pose3 Seen(int edge, int pose) =>
        input.Edges.MeasurementsAs<Pose3>()[edge].Between(input.State.Poses.Spatial[pose]);
}
