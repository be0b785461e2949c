using PoseGraph.Geometry;
using PoseGraph.Linear;
using PoseGraph.Linear.Kernels;

namespace PoseGraph.Model.Factors;

/// <summary>The position of a pose in the world. The residual t − z is linear.</summary>
internal sealed class PositionPriorKind<TKernel>(VariableKind pose)
    : FactorKind("prior", TKernel.Size, TKernel.Size, pose)
    where TKernel : IFactorKernel<TKernel>
{
    public override bool IsProvable => true;

    public override (Pose3 Target, Pose3 Sensor) FramesOf(EdgeSet edges, int edge) =>
        (new Pose3(Point3.Of(edges.MeasurementOf(edge)), Rotation3.Identity), Pose3.Identity);

    public override FactorBatch CreateBatch(EdgeSet edges, ResidualFrame frame, Point2[] rotations) =>
        new KernelBatch<TKernel>(edges, rotations);

    public override Anchor? AnchorOf(EdgeSet edges, int edge, Estimate estimate) => new Anchor(
        Pose3.Identity,
        new Pose3(Point3.Of(edges.MeasurementOf(edge)), Rotation3.Identity),
        Math.Min(edges.WeightOf(edge, 0), edges.WeightOf(edge, 1)),
        RotationWeight: 0);
}

internal readonly struct PlanarPositionPrior(FactorInput input) : IFactorKernel<PlanarPositionPrior>
{
    public static int Size => 2;

    public static int FromSize => 3;

    public static int ToSize => 0;

    public static PlanarPositionPrior Over(FactorInput input) => new(input);

    public void Linearize(int edge, int from, int to, ref Linearization result)
    {
        Point2 error = input.State.Poses.Planar[from].Position - input.Edges.MeasurementsAs<Point2>()[edge];
        (double cosine, double sine) = input.State.Rotations[from];
        result.Residual.Set(error.X, error.Y);
        result.From[0].Set(cosine, -sine);
        result.From[1].Set(sine, cosine);
    }

    public void AddCurvature(int edge, int from, int to, in Row weighted, in CurvatureSink sink)
    {
    }
}

internal readonly struct SpatialPositionPrior(FactorInput input) : IFactorKernel<SpatialPositionPrior>
{
    public static int Size => 3;

    public static int FromSize => 6;

    public static int ToSize => 0;

    public static SpatialPositionPrior Over(FactorInput input) => new(input);

    public void Linearize(int edge, int from, int to, ref Linearization result)
    {
        Pose3 pose = input.State.Poses.Spatial[from];
        Point3 error = pose.Position - input.Edges.MeasurementsAs<Point3>()[edge];
        result.Residual.Set(error.X, error.Y, error.Z);
        result.From.SetRows(0, pose.Rotation.ToMatrix(), default);
    }

    public void AddCurvature(int edge, int from, int to, in Row weighted, in CurvatureSink sink)
    {
    }
}
