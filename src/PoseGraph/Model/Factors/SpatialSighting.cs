using PoseGraph.Geometry;
using PoseGraph.Linear;
using PoseGraph.Linear.Kernels;

namespace PoseGraph.Model.Factors;

/// <summary>A landmark in space, measured as x, y and z in the frame of a sensor on the pose.</summary>
internal sealed class SpatialSightingKind() : SightingKind(VariableKind.SpatialPose, VariableKind.SpatialPoint)
{
    public override bool IsProvable => true;

    public override FactorBatch CreateBatch(EdgeSet edges, ResidualFrame frame, Point2[] rotations) =>
        new KernelBatch<SpatialSighting>(edges, rotations);

    public override Point3 PositionOf(EdgeSet edges, int edge) =>
        edges.OffsetOf(edge).ToWorld(edges.MeasurementsAs<Point3>()[edge]);
}

/// <summary>The residual is (XO)⁻¹ l − z.</summary>
internal readonly ref struct SpatialSighting(FactorInput input) : IFactorKernel<SpatialSighting>
{
    private readonly ReadOnlySpan<Pose3> poses = input.State.Poses.Spatial;
    private readonly ReadOnlySpan<Point3> landmarks = input.State.Landmarks<Point3>();
    private readonly ReadOnlySpan<Point3> measurements = input.Edges.MeasurementsAs<Point3>();

    public static int Size => 3;

    public static int FromSize => 6;

    public static int ToSize => 3;

    public static SpatialSighting Over(FactorInput input) => new(input);

    public void Linearize(int edge, int from, int to, ref Linearization result)
    {
        Pose3 offset = input.Edges.OffsetOf(edge);
        Point3 seen = poses[from].ToBody(landmarks[to - poses.Length]);
        Point3 error = offset.ToBody(seen) - measurements[edge];
        Point3 arm = input.UsesMeasuredArms ? offset.ToWorld(measurements[edge]) : seen;
        Matrix3 intoSensor = offset.Rotation.Inverse().ToMatrix();
        result.Residual.Set(error.X, error.Y, error.Z);
        result.From.SetRows(0, -1 * intoSensor, intoSensor * Matrix3.Skew(arm));
        Matrix3 fromWorld = (poses[from].Rotation * offset.Rotation).Inverse().ToMatrix();
        for (int row = 0; row < 3; row++)
        {
            result.To[row].Set(fromWorld[row].X, fromWorld[row].Y, fromWorld[row].Z);
        }
    }

    public void AddCurvature(int edge, int from, int to, in Row weighted, in CurvatureSink sink)
    {
        Point3 linear = input.Edges.OffsetOf(edge).Rotation.Rotate(weighted.Translation);
        sink.AddSwing(linear, poses[from].ToBody(landmarks[to - poses.Length]));
        sink.AddScrew(linear);
        sink.AddCoupling(3, 0, Matrix3.Skew(linear) * poses[from].Rotation.Inverse().ToMatrix());
    }
}
