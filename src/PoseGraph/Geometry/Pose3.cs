namespace PoseGraph.Geometry;

/// <summary>A position and orientation in space; as a transform, it takes body coordinates to world ones.</summary>
/// <param name="Position">In metres.</param>
/// <param name="Rotation">From the body frame to the world's.</param>
public readonly record struct Pose3(Point3 Position, Rotation3 Rotation) : IPose<Pose3>
{
    /// <summary>The pose at the origin, with the world's axes.</summary>
    public static Pose3 Identity => new(default, Rotation3.Identity);

    /// <summary>The pose that <paramref name="right"/> describes as seen from <paramref name="left"/>.</summary>
    public static Pose3 operator *(Pose3 left, Pose3 right) =>
        new(left.ToWorld(right.Position), (left.Rotation * right.Rotation).Normalized());

    /// <summary>The origin as seen from this pose.</summary>
    public Pose3 Inverse() => new(ToBody(default), Rotation.Inverse());

    /// <summary>The exponential map: where a constant body velocity leads in unit time.</summary>
    internal static Pose3 Exp(Point3 velocity, Point3 turn)
    {
        double square = turn.LengthSquared;
        double first = 0.5 - square / 24 * (1 - square / 30);
        double second = (1 - square / 20 * (1 - square / 42)) / 6;
        if (square >= 1e-4)
        {
            double angle = Math.Sqrt(square);
            Point2 chord = Pose2.Chord(angle);
            (first, second) = (chord.Y / angle, (1 - chord.X) / square);
        }

        Point3 swept = turn.Cross(velocity);
        return new Pose3(velocity + first * swept + second * turn.Cross(swept), Rotation3.Exp(turn));
    }

    /// <summary>
    /// <paramref name="other"/> as seen from this pose. Subtracts first, so far origins lose nothing.
    /// </summary>
    internal Pose3 Between(in Pose3 other) => new(ToBody(other.Position), Rotation.Inverse() * other.Rotation);

    internal Point3 ToWorld(Point3 point) => Position + Rotation.Rotate(point);

    internal Point3 ToBody(Point3 point) => Rotation.Inverse().Rotate(point - Position);

    /// <summary>The pose seen from above.</summary>
    internal Pose2 Flatten() => new(Position.X, Position.Y, Angle.Wrap(Rotation.Yaw));
}
