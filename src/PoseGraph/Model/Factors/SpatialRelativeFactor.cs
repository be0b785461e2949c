using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using PoseGraph.Geometry;
using PoseGraph.Linear;
using PoseGraph.Linear.Kernels;

namespace PoseGraph.Model.Factors;

/// <summary>The translation of Z⁻¹ Xᵢ⁻¹ Xⱼ, then the vector part of its quaternion with w ≥ 0.</summary>
[SkipLocalsInit]
internal readonly ref struct SpatialRelativeFactor(FactorInput input) : IGradientKernel<SpatialRelativeFactor>
{
    private readonly ReadOnlySpan<Pose3> poses = input.State.Poses.Spatial;
    private readonly ReadOnlySpan<Pose3> measurements = input.Edges.MeasurementsAs<Pose3>();
    private readonly bool usesMeasuredArms = input.UsesMeasuredArms;

    public static int Size => 6;

    public static int FromSize => 6;

    public static int ToSize => 6;

    public static SpatialRelativeFactor Over(FactorInput input) => new(input);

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

    public double AddGradient(
        int edge, int from, int to, ReadOnlySpan<double> omega, scoped Span<double> atFrom, scoped Span<double> atTo)
    {
        ref readonly Pose3 first = ref poses[from], second = ref poses[to], measured = ref measurements[edge];
        Rotation3 intoFirst = first.Rotation.Inverse(), intoMeasured = measured.Rotation.Inverse();
        Point3 seen = intoFirst.Rotate(second.Position - first.Position);
        Rotation3 error = (intoMeasured * (intoFirst * second.Rotation)).Canonical();
        Point3 miss = intoMeasured.Rotate(seen - measured.Position), turn = error.Vector;

        // These are the rows of the block that couples translation and rotation.
        Point3 x = new(omega[3], omega[4], omega[5]), y = new(omega[8], omega[9], omega[10]);
        Point3 z = new(omega[12], omega[13], omega[14]);
        Point3 weighted = Symmetric3.BlockOf(omega, Size) * miss + new Point3(x.Dot(turn), y.Dot(turn), z.Dot(turn));
        Point3 moment = Symmetric3.BlockOf(omega, Size, first: 3) * turn + miss.X * x + miss.Y * y + miss.Z * z;
        AddToEnds(measured.Rotation, seen, error, weighted, moment, atFrom, atTo);
        return weighted.Dot(miss) + moment.Dot(turn);
    }

    public void AddCurvature(int edge, int from, int to, in Row weighted, in CurvatureSink sink)
    {
        Rotation3 measured = measurements[edge].Rotation;
        Pose3 seen = poses[from].Between(poses[to]);
        Point3 linear = measured.Rotate(weighted.Translation);
        sink.AddSwing(linear, seen.Position);
        sink.AddScrew(linear);
        sink.AddCoupling(3, 0, Matrix3.Skew(linear) * seen.Rotation.ToMatrix());

        Rotation3 error = (measured.Inverse() * seen.Rotation).Canonical();
        Point3 angular = 0.25 * weighted.Rotation;
        double along = angular.Dot(error.Vector);
        for (int axis = 3; axis < 6; axis++)
        {
            sink.AddFrom(axis, axis, -along);
            sink.AddTo(axis, axis, -along);
        }

        Matrix3 mixed = Matrix3.Outer(error.Vector, angular) + Matrix3.Outer(angular, error.Vector);
        sink.AddCoupling(
            3, 3, measured.ToMatrix() * (mixed + Matrix3.Skew(error.W * angular) - Matrix3.Diagonal(along)));
    }

    /// <summary>Multiplies the two halves of Ωr by the transposes of the Jacobians.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void AddToEnds(
        in Rotation3 measured, in Point3 seen, in Rotation3 error, in Point3 weighted, in Point3 moment,
        Span<double> from, Span<double> to)
    {
        Span<Point3> atFrom = MemoryMarshal.Cast<double, Point3>(from[..FromSize]);
        Span<Point3> atTo = MemoryMarshal.Cast<double, Point3>(to[..ToSize]);
        Point3 along = error.W / 2 * moment, across = 0.5 * error.Vector.Cross(moment);
        Point3 linear = measured.Rotate(weighted);
        atFrom[0] -= linear;
        atFrom[1] += linear.Cross(seen) - measured.Rotate(along + across);
        atTo[0] += error.Inverse().Rotate(weighted);
        atTo[1] += along - across;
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
        (Matrix3 relative, Matrix3 slope) = (error.ToMatrix(), error.VectorJacobian());
        jacobian[0].Set(relative.X, default);
        jacobian[1].Set(relative.Y, default);
        jacobian[2].Set(relative.Z, default);
        jacobian[3].Set(default, slope.X);
        jacobian[4].Set(default, slope.Y);
        jacobian[5].Set(default, slope.Z);
    }
}
