using System.Runtime.CompilerServices;
using PoseGraph.Geometry;
using PoseGraph.Linear;
using PoseGraph.Linear.Kernels;

namespace PoseGraph.Model.Factors;

/// <summary>pⱼ − Rᵢ Δp − pᵢ, along the map's axes.</summary>
internal readonly ref struct WorldRelativeFactor(FactorInput input) : IPlanarKernel<WorldRelativeFactor>
{
    private readonly ReadOnlySpan<Pose2> poses = input.State.Poses.Planar;
    private readonly ReadOnlySpan<Pose2> measurements = input.Edges.MeasurementsAs<Pose2>();
    private readonly Point2[] rotations = input.State.Rotations;

    public static int Size => 3;

    public static int FromSize => 3;

    public static int ToSize => 3;

    public static WorldRelativeFactor Over(FactorInput input) => new(input);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public PlanarSlopes SlopesOf(int edge, int from, int to)
    {
        ref readonly Pose2 first = ref poses[from], second = ref poses[to], measured = ref measurements[edge];
        double angle = Angle.Wrap(second.Theta - first.Theta - measured.Theta);
        Point2 arm = measured.Position.RotatedBy(rotations[from]), miss = second.Position - first.Position - arm;
        return new PlanarSlopes(new Point3(miss.X, miss.Y, angle), rotations[from], rotations[to], arm);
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

    public void AddCurvature(int edge, int from, int to, in Row weighted, in CurvatureSink sink) =>
        sink.AddFrom(2, 2, weighted.Planar.Dot(measurements[edge].Position.RotatedBy(rotations[from])));
}
