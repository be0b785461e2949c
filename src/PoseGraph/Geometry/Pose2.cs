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

    internal Point2 Position => new(X, Y);

    /// <summary>The pose that <paramref name="right"/> describes as seen from <paramref name="left"/>.</summary>
    public static Pose2 operator *(Pose2 left, Pose2 right) =>
        new(left.ToWorld(right.Position), Angle.Wrap(left.Theta + right.Theta));

    /// <summary>The origin as seen from this pose.</summary>
    public Pose2 Inverse() => new(ToBody(default), Angle.Wrap(-Theta));

    /// <summary>The exponential map: where a constant body velocity leads in unit time.</summary>
    internal static Pose2 Exp(Point2 velocity, double turn) => new(velocity.RotatedBy(Chord(turn)), Angle.Wrap(turn));

    /// <summary>The chord of a unit-length arc that starts along x and turns by <paramref name="turn"/>.</summary>
    internal static Point2 Chord(double turn)
    {
        double square = turn * turn;
        if (square < 1e-4)
        {
            return new Point2(1 - square / 6 * (1 - square / 20), turn / 2 * (1 - square / 12 * (1 - square / 30)));
        }

        (double sine, double cosine) = Math.SinCos(turn / 2);
        return 2 * sine / turn * new Point2(cosine, sine);
    }

    /// <summary>
    /// <paramref name="other"/> as seen from this pose. Subtracts first, so far origins lose nothing.
    /// </summary>
    internal Pose2 Between(Pose2 other) => new(ToBody(other.Position), Angle.Wrap(other.Theta - Theta));

    internal Point2 ToWorld(Point2 point) => Position + point.Rotated(Theta);

    internal Point2 ToBody(Point2 point) => (point - Position).Rotated(-Theta);

    /// <summary>The same pose in space, at z = 0.</summary>
    internal Pose3 Lift() => new(new Point3(X, Y, 0), Rotation3.Exp(new Point3(0, 0, Theta)));
}
