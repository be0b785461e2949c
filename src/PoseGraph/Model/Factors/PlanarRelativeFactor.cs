using System.Runtime.CompilerServices;
using PoseGraph.Geometry;
using PoseGraph.Linear;
using PoseGraph.Linear.Kernels;

namespace PoseGraph.Model.Factors;

/// <summary>x, y and θ of Z⁻¹ Xᵢ⁻¹ Xⱼ.</summary>
internal readonly ref struct PlanarRelativeFactor(FactorInput input) : IFactorKernel<PlanarRelativeFactor>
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
