using PoseGraph;
using PoseGraph.Geometry;

namespace Example;

/// <summary>The pose of a single camera, with the metres that one unit of its local map stands for.</summary>
internal readonly record struct Sim3(Pose3 Pose, double Scale) : IVariable<Sim3>
{
    public static int TangentSize => 7;

    public static Sim3 operator *(Sim3 left, Sim3 right) =>
        new(left.Pose * right.Pose with { Position = left.Scale * right.Pose.Position }, left.Scale * right.Scale);

    /// <summary>Gives the other camera as seen from this one, in this one's units.</summary>
    public Sim3 Between(Sim3 other)
    {
        Pose3 seen = Pose.Between(other.Pose);
        return new Sim3(seen with { Position = 1 / Scale * seen.Position }, other.Scale / Scale);
    }

    /// <summary>The scale moves by its logarithm, so it stays above zero.</summary>
    public Sim3 Retract(ReadOnlySpan<double> tangent) => new(Pose.Retract(tangent[..6]), Scale * Math.Exp(tangent[6]));
}

/// <summary>One camera as seen from another. It gives no Jacobian, so the solver takes a numeric one.</summary>
internal sealed class Sim3Edge(ulong from, ulong to, Sim3 measured)
    : Factor(residualSize: 7, Key.Of<Sim3>(from), Key.Of<Sim3>(to))
{
    public override void Evaluate(FactorValues values, Span<double> residual)
    {
        Sim3 error = measured.Between(values.Get<Sim3>(0).Between(values.Get<Sim3>(1)));
        (residual[0], residual[1], residual[2]) = error.Pose.Position;
        (residual[3], residual[4], residual[5]) = error.Pose.Rotation.Log();
        residual[6] = Math.Log(error.Scale);
    }
}
