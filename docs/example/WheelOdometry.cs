using PoseGraph;
using PoseGraph.Geometry;

namespace Example;

/// <summary>The metres driven for each metre that the wheels report.</summary>
internal readonly record struct WheelScale(double Value) : IVariable<WheelScale>
{
    public static int TangentSize => 1;

    public WheelScale Retract(ReadOnlySpan<double> tangent) => new(Value + tangent[0]);
}

/// <summary>Odometry from wheels of unknown size. It joins two poses and the scale.</summary>
internal sealed class WheelOdometry(ulong from, ulong to, Pose2 reported)
    : Factor(residualSize: 3, Key.Of<Pose2>(from), Key.Of<Pose2>(to), Key.Of<WheelScale>(0))
{
    public override void Evaluate(FactorValues values, Span<double> residual)
    {
        Pose2 driven = values.Get<Pose2>(0).Between(values.Get<Pose2>(1));
        double scale = values.Get<WheelScale>(2).Value;
        residual[0] = driven.X - scale * reported.X;
        residual[1] = driven.Y - scale * reported.Y;
        residual[2] = reported.Between(driven).Theta;
    }

    /// <summary>This is optional. Without it, the derivatives are taken numerically.</summary>
    public override bool TryDifferentiate(FactorValues values, Span<double> jacobian)
    {
        Pose2 driven = values.Get<Pose2>(0).Between(values.Get<Pose2>(1));
        (double sin, double cos) = Math.SinCos(driven.Theta);

        // The columns are the first pose's x, y and θ, then the second's, then the scale.
        ReadOnlySpan<double> rows =
        [
            -1, 0, driven.Y, cos, -sin, 0, -reported.X,
            0, -1, -driven.X, sin, cos, 0, -reported.Y,
            0, 0, -1, 0, 0, 1, 0,
        ];
        rows.CopyTo(jacobian);
        return true;
    }
}
