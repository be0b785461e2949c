using PoseGraph.Geometry;

namespace PoseGraph.Factors;

/// <summary>The translation of Z⁻¹ Xᵢ⁻¹ Xⱼ, then the vector part of its quaternion with w ≥ 0.</summary>
internal readonly ref struct SpatialRelativeFactor(FactorInput input) : IFactor<SpatialRelativeFactor>
{
    private readonly ReadOnlySpan<Pose3> poses = input.State.Poses.Spatial;
    private readonly ReadOnlySpan<Pose3> measurements = input.Edges.MeasurementsAs<Pose3>();
    private readonly bool usesMeasuredArms = input.UsesMeasuredArms;

    public static int Size => 6;

    public static int FromSize => 6;

    public static int ToSize => 6;

    public static SpatialRelativeFactor Over(FactorInput input) => new(input);

    /// <summary>How the vector part of q Exp(ω) changes with ω. Its transpose serves for Exp(ω) q.</summary>
    public static Matrix3 QuaternionSlope(Rotation3 rotation)
    {
        (double x, double y, double z, double w) = (rotation.X / 2, rotation.Y / 2, rotation.Z / 2, rotation.W / 2);
        return new Matrix3(new(w, -z, y), new(z, w, -x), new(-y, x, w));
    }

    public void Linearize(int edge, int from, int to, ref Linearization result)
    {
        ref readonly Pose3 measured = ref measurements[edge];
        Pose3 seen = poses[from].Between(poses[to]);
        Rotation3 inverse = measured.Rotation.Inverse(), error = (inverse * seen.Rotation).Canonical();
        Matrix3 back = inverse.ToMatrix(), twist = error.ToMatrix(), slope = QuaternionSlope(error);
        Point3 arm = usesMeasuredArms ? measured.Position : seen.Position;
        result.Residual.Set(back * (seen.Position - measured.Position), error.Vector);
        result.From[0].Set(-back.X, back.X.Cross(arm));
        result.From[1].Set(-back.Y, back.Y.Cross(arm));
        result.From[2].Set(-back.Z, back.Z.Cross(arm));
        result.From[3].Set(default, back.TransposeTimes(-new Point3(slope.X.X, slope.Y.X, slope.Z.X)));
        result.From[4].Set(default, back.TransposeTimes(-new Point3(slope.X.Y, slope.Y.Y, slope.Z.Y)));
        result.From[5].Set(default, back.TransposeTimes(-new Point3(slope.X.Z, slope.Y.Z, slope.Z.Z)));
        result.To.SetRows(0, twist, default);
        result.To.SetRows(3, default, slope);
    }

    public void AddCurvature(int edge, int from, int to, in Row force, in CurvatureSink sink)
    {
        Rotation3 measured = measurements[edge].Rotation;
        Pose3 seen = poses[from].Between(poses[to]);
        Point3 pull = measured.Rotate(force.Translation);
        sink.AddSwing(pull, seen.Position);
        sink.AddScrew(pull);
        sink.AddCoupling(3, 0, Matrix3.Skew(pull) * seen.Rotation.ToMatrix());

        Rotation3 error = (measured.Inverse() * seen.Rotation).Canonical();
        Point3 torque = 0.25 * force.Rotation;
        double along = torque.Dot(error.Vector);
        for (int axis = 3; axis < 6; axis++)
        {
            sink.AddFrom(axis, axis, -along);
            sink.AddTo(axis, axis, -along);
        }

        Matrix3 mixed = Matrix3.Outer(error.Vector, torque) + Matrix3.Outer(torque, error.Vector);
        sink.AddCoupling(3, 3, measured.ToMatrix() * (mixed + Matrix3.Skew(error.W * torque) - Matrix3.Diagonal(along)));
    }
}
