using System.Runtime.CompilerServices;
using PoseGraph.Geometry;
using PoseGraph.Linear;
using PoseGraph.Linear.Kernels;

namespace PoseGraph.Model.Factors;

/// <summary>pⱼ − Rᵢ Δp − pᵢ, along the map's axes.</summary>
internal readonly ref struct WorldRelativeFactor(FactorInput input) : IFactorKernel<WorldRelativeFactor>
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

    public void AddCurvature(int edge, int from, int to, in Row weighted, in CurvatureSink sink) =>
        sink.AddFrom(2, 2, weighted.Planar.Dot(measurements[edge].Position.RotatedBy(rotations[from])));
}
