using System.Runtime.CompilerServices;
using PoseGraph.Geometry;
using PoseGraph.Linear;
using PoseGraph.Linear.Kernels;

namespace PoseGraph.Model.Factors;

/// <summary>x, y and θ of Z⁻¹ Xᵢ⁻¹ Xⱼ.</summary>
internal readonly ref struct PlanarRelativeFactor(FactorInput input) : IGradientKernel<PlanarRelativeFactor>
{
    private readonly ReadOnlySpan<Pose2> poses = input.State.Poses.Planar;
    private readonly ReadOnlySpan<Pose2> measurements = input.Edges.MeasurementsAs<Pose2>();
    private readonly Point2[] rotations = input.State.Rotations;
    private readonly Point2[] measuredRotations = input.MeasuredRotations;
    private readonly bool usesMeasuredArms = input.UsesMeasuredArms;

    public static int Size => 3;

    public static int FromSize => 3;

    public static int ToSize => 3;

    public static PlanarRelativeFactor Over(FactorInput input) => new(input);

    [MethodImpl(MethodImplOptions.NoInlining)]
    public void Linearize(int edge, int from, int to, ref Linearization result)
    {
        Pose2 first = poses[from], second = poses[to], measured = measurements[edge];
        Point2 rotation = measuredRotations[edge], heading = rotations[from];
        Point2 seen = (second.Position - first.Position).UnrotatedBy(heading);
        Point2 miss = (seen - measured.Position).UnrotatedBy(rotation);
        Point2 arm = (usesMeasuredArms ? measured.Position : seen).UnrotatedBy(rotation);
        Point2 relative = rotations[to].UnrotatedBy(heading).UnrotatedBy(rotation);
        result.Residual.Set(miss.X, miss.Y, Angle.Wrap(second.Theta - first.Theta - measured.Theta));
        result.From[0].Set(-rotation.X, -rotation.Y, arm.Y);
        result.From[1].Set(rotation.Y, -rotation.X, -arm.X);
        result.From[2].Set(0, 0, -1);
        result.To[0].Set(relative.X, -relative.Y);
        result.To[1].Set(relative.Y, relative.X);
        result.To[2].Set(0, 0, 1);
    }

    public unsafe double AddGradient(int edge, int from, int to, double* omega, double* atFrom, double* atTo)
    {
        ref readonly Pose2 first = ref poses[from], second = ref poses[to], measured = ref measurements[edge];
        double angle = Angle.Wrap(second.Theta - first.Theta - measured.Theta);
        Point2 rotation = measuredRotations[edge], heading = rotations[from];
        Point2 seen = (second.Position - first.Position).UnrotatedBy(heading);
        Point2 miss = (seen - measured.Position).UnrotatedBy(rotation);
        var residual = new Point3(miss.X, miss.Y, angle);
        Point3 weighted = *(Symmetric3*)omega * residual;
        Point2 linear = new Point2(weighted.X, weighted.Y).RotatedBy(rotation);
        Point2 atEnd = linear.RotatedBy(heading).UnrotatedBy(rotations[to]);
        *(Point3*)atFrom -= new Point3(linear.X, linear.Y, seen.Cross(linear) + weighted.Z);
        *(Point3*)atTo += new Point3(atEnd.X, atEnd.Y, weighted.Z);
        return weighted.Dot(residual);
    }

    public void AddCurvature(int edge, int from, int to, in Row weighted, in CurvatureSink sink)
    {
        Point2 linear = weighted.Planar.RotatedBy(measuredRotations[edge]), inWorld = linear.RotatedBy(rotations[from]);
        Point2 atEnd = inWorld.UnrotatedBy(rotations[to]);
        sink.AddFrom(2, 2, -inWorld.Dot(poses[to].Position - poses[from].Position));
        sink.AddScrew(linear);
        sink.AddCoupling(2, 0, -atEnd.Y);
        sink.AddCoupling(2, 1, atEnd.X);
    }
}
