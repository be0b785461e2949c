using System.Runtime.CompilerServices;

namespace PoseGraph.Geometry;

/// <summary>A position and heading in the plane; as a transform, it takes body coordinates to world ones.</summary>
/// <param name="X">In metres.</param>
/// <param name="Y">In metres.</param>
/// <param name="Theta">The heading in radians, anticlockwise from the x axis.</param>
public readonly record struct Pose2(double X, double Y, double Theta) : IPose<Pose2>
{
    internal Pose2(Point2 position, double theta)
        : this(position.X, position.Y, theta)
    {
    }

    /// <summary>The pose at the origin, facing along x.</summary>
    public static Pose2 Identity => default;

    /// <summary>A step is a shift along the pose's own x and y, and then a change of heading.</summary>
    public static int TangentSize => 3;

    static Pose2 IMapElement<Pose2>.Origin => Identity;

    internal Point2 Position
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(X, Y);
    }

    /// <summary>The pose that <paramref name="right"/> describes as seen from <paramref name="left"/>.</summary>
    public static Pose2 operator *(Pose2 left, Pose2 right) =>
        new(left.ToWorld(right.Position), Angle.Wrap(left.Theta + right.Theta));

    /// <summary>The origin as seen from this pose.</summary>
    public Pose2 Inverse() => new(ToBody(default), Angle.Wrap(-Theta));

    /// <summary>The exponential map: where a constant body velocity leads in unit time.</summary>
    internal static Pose2 Exp(Point2 velocity, double turn) => new(velocity.RotatedBy(Chord(turn)), Angle.Wrap(turn));

    /// <summary>The chord of a unit-length arc that starts along x and turns by <paramref name="turn"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static Point2 Chord(double turn)
    {
        double square = turn * turn;
        if (square < 1.0 / 16)
        {
            // These terms of the two series are exact to the last bit here, and far quicker than a sine.
            double fourth = square * square;
            return new Point2(
                1 - square * (1.0 / 6 - square * (1.0 / 120)
                    + fourth * (1.0 / 5040 - square * (1.0 / 362880) + fourth * (1.0 / 39916800))),
                turn * (0.5 - square * (1.0 / 24 - square * (1.0 / 720)
                    + fourth * (1.0 / 40320 - square * (1.0 / 3628800) + fourth * (1.0 / 479001600)))));
        }

        (double sine, double cosine) = Math.SinCos(turn / 2);
        return 2 * sine / turn * new Point2(cosine, sine);
    }

    /// <summary>Gives the other pose as seen from this one. It subtracts first, so far origins lose nothing.</summary>
    public Pose2 Between(Pose2 other) => new(ToBody(other.Position), Angle.Wrap(other.Theta - Theta));

    /// <summary>Takes a point from this pose's frame to the world's.</summary>
    public Point2 ToWorld(Point2 point) => Position + point.Rotated(Theta);

    /// <summary>Takes a point from the world's frame to this pose's.</summary>
    public Point2 ToBody(Point2 point) => (point - Position).Rotated(-Theta);

    /// <summary>The same pose in space, at z = 0.</summary>
    internal Pose3 Lift() => new(new Point3(X, Y, 0), Rotation3.Exp(new Point3(0, 0, Theta)));

    /// <inheritdoc/>
    public Pose2 Retract(ReadOnlySpan<double> tangent) => this * new Pose2(tangent[0], tangent[1], tangent[2]);

    static Pose2 ILieGroup<Pose2>.Exp(ReadOnlySpan<double> tangent) =>
        Exp(new Point2(tangent[0], tangent[1]), tangent[2]);

    static Pose2 IPose<Pose2>.Project(in Pose3 pose) => pose.Flatten();

    Pose3 IPose<Pose2>.Lift() => Lift();

    void ILieGroup<Pose2>.Log(Span<double> tangent)
    {
        double angle = Angle.Wrap(Theta);
        Point2 chord = Chord(angle);
        (tangent[0], tangent[1]) = 1 / chord.LengthSquared * Position.UnrotatedBy(chord);
        tangent[2] = angle;
    }

    void ILieGroup<Pose2>.Adjoint(Span<double> matrix)
    {
        (double sine, double cosine) = Math.SinCos(Theta);
        SmallMatrix.Set(matrix, cosine, -sine, Y, sine, cosine, -X, 0, 0, 1);
    }

    void IPose<Pose2>.ToResidual(Span<double> residual) => SmallMatrix.Set(residual, X, Y, Angle.Wrap(Theta));

    void IPose<Pose2>.ResidualJacobian(Span<double> matrix)
    {
        (double sine, double cosine) = Math.SinCos(Theta);
        SmallMatrix.Set(matrix, cosine, -sine, 0, sine, cosine, 0, 0, 0, 1);
    }

    Pose2 IMapElement<Pose2>.Moved(in Pose3 from, in Pose3 to) => (to * from.Between(Lift())).Flatten();

    (Point3 Shift, Point3 Rotation) IMapElement<Pose2>.RigidGradient(ReadOnlySpan<double> gradient, Point3 pivot)
    {
        Point3 shift = new Point2(gradient[0], gradient[1]).Rotated(Theta).Lift();
        return (shift, (Position.Lift() - pivot).Cross(shift) + new Point3(0, 0, gradient[2]));
    }
}
