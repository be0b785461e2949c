using System.Runtime.CompilerServices;
using PoseGraph.Geometry;
using PoseGraph.Linear;
using PoseGraph.Linear.Kernels;

namespace PoseGraph.Model.Factors;

/// <summary>x, y and θ of Z⁻¹ Xᵢ⁻¹ Xⱼ.</summary>
internal readonly ref struct PlanarRelativeFactor(FactorInput input) : IPlanarKernel<PlanarRelativeFactor>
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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public PlanarSlopes SlopesOf(int edge, int from, int to)
    {
        ref readonly Pose2 first = ref poses[from], second = ref poses[to], measured = ref measurements[edge];
        double angle = Angle.Wrap(second.Theta - first.Theta - measured.Theta);
        Point2 rotation = measuredRotations[edge], heading = rotations[from];
        Point2 seen = (second.Position - first.Position).UnrotatedBy(heading);
        Point2 miss = (seen - measured.Position).UnrotatedBy(rotation);
        return new PlanarSlopes(
            new Point3(miss.X, miss.Y, angle),
            From: new Point2(rotation.X, -rotation.Y),
            To: rotations[to].UnrotatedBy(heading).UnrotatedBy(rotation),
            Arm: (usesMeasuredArms ? measured.Position : seen).UnrotatedBy(rotation));
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    public void Linearize(int edge, int from, int to, ref Linearization result) =>
        SlopesOf(edge, from, to).CopyTo(ref result);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double AddGradient(
        int edge, int from, int to, ReadOnlySpan<double> omega, scoped Span<double> atFrom, scoped Span<double> atTo)
    {
        PlanarSlopes slopes = SlopesOf(edge, from, to);
        return slopes.AddGradient(Symmetric3.BlockOf(omega) * slopes.Residual, atFrom, atTo);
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
