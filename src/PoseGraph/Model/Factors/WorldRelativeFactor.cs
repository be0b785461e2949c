using System.Runtime.CompilerServices;
using PoseGraph.Geometry;
using PoseGraph.Linear;
using PoseGraph.Linear.Kernels;

namespace PoseGraph.Model.Factors;

/// <summary>pⱼ − Rᵢ Δp − pᵢ, along the map's axes.</summary>
internal readonly ref struct WorldRelativeFactor(FactorInput input) : IGradientKernel<WorldRelativeFactor>
{
    private readonly ReadOnlySpan<Pose2> poses = input.State.Poses.Planar;
    private readonly ReadOnlySpan<Pose2> measurements = input.Edges.MeasurementsAs<Pose2>();
    private readonly Point2[] rotations = input.State.Rotations;

    public static int Size => 3;

    public static int FromSize => 3;

    public static int ToSize => 3;

    public static WorldRelativeFactor Over(FactorInput input) => new(input);

    [MethodImpl(MethodImplOptions.NoInlining)]
    public void Linearize(int edge, int from, int to, ref Linearization result)
    {
        Pose2 first = poses[from], second = poses[to], measured = measurements[edge];
        Point2 start = rotations[from], end = rotations[to], arm = measured.Position.RotatedBy(start);
        Point2 miss = second.Position - first.Position - arm;
        result.Residual.Set(miss.X, miss.Y, Angle.Wrap(second.Theta - first.Theta - measured.Theta));
        result.From[0].Set(-start.X, start.Y, arm.Y);
        result.From[1].Set(-start.Y, -start.X, -arm.X);
        result.From[2].Set(0, 0, -1);
        result.To[0].Set(end.X, -end.Y);
        result.To[1].Set(end.Y, end.X);
        result.To[2].Set(0, 0, 1);
    }

    public unsafe double AddGradient(int edge, int from, int to, double* omega, double* atFrom, double* atTo)
    {
        ref readonly Pose2 first = ref poses[from], second = ref poses[to], measured = ref measurements[edge];
        double angle = Angle.Wrap(second.Theta - first.Theta - measured.Theta);
        Point2 arm = measured.Position.RotatedBy(rotations[from]), miss = second.Position - first.Position - arm;
        var residual = new Point3(miss.X, miss.Y, angle);
        Point3 weighted = *(Symmetric3*)omega * residual;
        var linear = new Point2(weighted.X, weighted.Y);
        Point2 atStart = linear.UnrotatedBy(rotations[from]), atEnd = linear.UnrotatedBy(rotations[to]);
        *(Point3*)atFrom -= new Point3(atStart.X, atStart.Y, arm.Cross(linear) + weighted.Z);
        *(Point3*)atTo += new Point3(atEnd.X, atEnd.Y, weighted.Z);
        return weighted.Dot(residual);
    }

    public void AddCurvature(int edge, int from, int to, in Row weighted, in CurvatureSink sink) =>
        sink.AddFrom(2, 2, weighted.Planar.Dot(measurements[edge].Position.RotatedBy(rotations[from])));
}
