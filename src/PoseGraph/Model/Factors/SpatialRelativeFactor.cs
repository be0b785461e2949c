using System.Runtime.CompilerServices;
using PoseGraph.Geometry;
using PoseGraph.Linear;
using PoseGraph.Linear.Kernels;

namespace PoseGraph.Model.Factors;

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

    /// <summary>How the vector part of q Exp(ω) changes with ω.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Matrix3 QuaternionSlope(Rotation3 rotation)
    {
        (double x, double y, double z, double w) = (rotation.X / 2, rotation.Y / 2, rotation.Z / 2, rotation.W / 2);
        return new Matrix3(new(w, -z, y), new(z, w, -x), new(-y, x, w));
    }

    public void Linearize(int edge, int from, int to, ref Linearization result)
    {
        ref readonly Pose3 first = ref poses[from], second = ref poses[to], measured = ref measurements[edge];
        Rotation3 intoFirst = first.Rotation.Inverse(), intoMeasured = measured.Rotation.Inverse();
        Point3 seen = intoFirst.Rotate(second.Position - first.Position);
        Rotation3 error = (intoMeasured * (intoFirst * second.Rotation)).Canonical();
        Matrix3 back = intoMeasured.ToMatrix();
        result.Residual.Set(back * (seen - measured.Position), error.Vector);
        SetFrom(ref result.From, back, usesMeasuredArms ? measured.Position : seen, error);
        SetTo(ref result.To, error);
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
        sink.AddCoupling(
            3, 3, measured.ToMatrix() * (mixed + Matrix3.Skew(error.W * torque) - Matrix3.Diagonal(along)));
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void SetFrom(ref Block jacobian, in Matrix3 back, in Point3 arm, in Rotation3 error)
    {
        (double x, double y, double z, double w) = (error.X / 2, error.Y / 2, error.Z / 2, error.W / 2);
        jacobian[0].Set(-back.X, back.X.Cross(arm));
        jacobian[1].Set(-back.Y, back.Y.Cross(arm));
        jacobian[2].Set(-back.Z, back.Z.Cross(arm));
        jacobian[3].Set(default, back.TransposeTimes(new Point3(-w, -z, y)));
        jacobian[4].Set(default, back.TransposeTimes(new Point3(z, -w, -x)));
        jacobian[5].Set(default, back.TransposeTimes(new Point3(-y, x, -w)));
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void SetTo(ref Block jacobian, in Rotation3 error)
    {
        (Matrix3 twist, Matrix3 slope) = (error.ToMatrix(), QuaternionSlope(error));
        jacobian[0].Set(twist.X, default);
        jacobian[1].Set(twist.Y, default);
        jacobian[2].Set(twist.Z, default);
        jacobian[3].Set(default, slope.X);
        jacobian[4].Set(default, slope.Y);
        jacobian[5].Set(default, slope.Z);
    }
}
