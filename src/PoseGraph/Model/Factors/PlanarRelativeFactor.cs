using System.Runtime.CompilerServices;
using PoseGraph.Geometry;
using PoseGraph.Linear;
using PoseGraph.Linear.Kernels;

namespace PoseGraph.Model.Factors;

/// <summary>x, y and θ of Z⁻¹ Xᵢ⁻¹ Xⱼ.</summary>
internal readonly ref struct PlanarRelativeFactor(FactorInput input) : IFactor<PlanarRelativeFactor>
{
    private readonly ReadOnlySpan<Pose2> poses = input.State.Poses.Planar;
    private readonly ReadOnlySpan<Pose2> measurements = input.Edges.MeasurementsAs<Pose2>();
    private readonly Point2[] turns = input.State.Rotations;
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
        Point2 turn = measuredRotations[edge], heading = turns[from];
        Point2 seen = (second.Position - first.Position).UnrotatedBy(heading);
        Point2 miss = (seen - measured.Position).UnrotatedBy(turn);
        Point2 arm = (usesMeasuredArms ? measured.Position : seen).UnrotatedBy(turn);
        Point2 twist = turns[to].UnrotatedBy(heading).UnrotatedBy(turn);
        result.Residual.Set(miss.X, miss.Y, Angle.Wrap(second.Theta - first.Theta - measured.Theta));
        result.From[0].Set(-turn.X, -turn.Y, arm.Y);
        result.From[1].Set(turn.Y, -turn.X, -arm.X);
        result.From[2].Set(0, 0, -1);
        result.To[0].Set(twist.X, -twist.Y);
        result.To[1].Set(twist.Y, twist.X);
        result.To[2].Set(0, 0, 1);
    }

    public void AddCurvature(int edge, int from, int to, in Row force, in CurvatureSink sink)
    {
        Point2 pull = force.Planar.RotatedBy(measuredRotations[edge]), inWorld = pull.RotatedBy(turns[from]);
        Point2 atEnd = inWorld.UnrotatedBy(turns[to]);
        sink.AddFrom(2, 2, -inWorld.Dot(poses[to].Position - poses[from].Position));
        sink.AddScrew(pull);
        sink.AddCoupling(2, 0, -atEnd.Y);
        sink.AddCoupling(2, 1, atEnd.X);
    }
}
