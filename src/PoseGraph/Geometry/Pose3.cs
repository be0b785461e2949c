namespace PoseGraph.Geometry;

/// <summary>A position and orientation in space; as a transform, it takes body coordinates to world ones.</summary>
/// <param name="Position">In metres.</param>
/// <param name="Rotation">From the body frame to the world's.</param>
public readonly record struct Pose3(Point3 Position, Rotation3 Rotation) : IPose<Pose3>
{
    /// <summary>The pose at the origin, with the world's axes.</summary>
    public static Pose3 Identity => new(default, Rotation3.Identity);

    /// <summary>A step is a shift along the pose's own axes, and then a rotation vector about them.</summary>
    public static int TangentSize => 6;

    static Pose3 IMapElement<Pose3>.Origin => Identity;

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

    /// <summary>Gives the other pose as seen from this one. It subtracts first, so far origins lose nothing.</summary>
    public Pose3 Between(Pose3 other) => new(ToBody(other.Position), Rotation.Inverse() * other.Rotation);

    /// <summary>Takes a point from this pose's frame to the world's.</summary>
    public Point3 ToWorld(Point3 point) => Position + Rotation.Rotate(point);

    /// <summary>Takes a point from the world's frame to this pose's.</summary>
    public Point3 ToBody(Point3 point) => Rotation.Inverse().Rotate(point - Position);

    /// <summary>The pose seen from above.</summary>
    internal Pose2 Flatten() => new(Position.X, Position.Y, Angle.Wrap(Rotation.Yaw));

    /// <inheritdoc/>
    public Pose3 Retract(ReadOnlySpan<double> tangent) =>
        this * new Pose3(Point3.Of(tangent), Rotation3.Exp(Point3.Of(tangent[3..])));

    static Pose3 ILieGroup<Pose3>.Exp(ReadOnlySpan<double> tangent) => Exp(Point3.Of(tangent), Point3.Of(tangent[3..]));

    static Pose3 IPose<Pose3>.Project(in Pose3 pose) => pose;

    Pose3 IPose<Pose3>.Lift() => this;

    void ILieGroup<Pose3>.Log(Span<double> tangent)
    {
        Point3 rotation = Rotation.Log();
        double square = rotation.LengthSquared;
        double half = Math.Sqrt(square) / 2;
        double bend = square < 1e-4 ? (1 + square / 60) / 12 : (1 - half / Math.Tan(half)) / square;
        Point3 swept = rotation.Cross(Position);
        (Position - 0.5 * swept + bend * rotation.Cross(swept)).CopyTo(tangent);
        rotation.CopyTo(tangent[3..]);
    }

    void ILieGroup<Pose3>.Adjoint(Span<double> matrix)
    {
        Matrix3 rotation = Rotation.ToMatrix();
        SmallMatrix.SetBlocks(matrix, rotation, Matrix3.Skew(Position) * rotation, rotation);
    }

    void IPose<Pose3>.ToResidual(Span<double> residual)
    {
        Position.CopyTo(residual);
        Rotation.Canonical().Vector.CopyTo(residual[3..]);
    }

    void IPose<Pose3>.ResidualJacobian(Span<double> matrix) =>
        SmallMatrix.SetBlocks(matrix, Rotation.ToMatrix(), default, Rotation.Canonical().VectorJacobian());

    Pose3 IMapElement<Pose3>.Moved(in Pose3 from, in Pose3 to) => to * from.Between(this);

    (Point3 Shift, Point3 Rotation) IMapElement<Pose3>.RigidGradient(ReadOnlySpan<double> gradient, Point3 pivot)
    {
        Point3 shift = Rotation.Rotate(Point3.Of(gradient));
        return (shift, (Position - pivot).Cross(shift) + Rotation.Rotate(Point3.Of(gradient[3..])));
    }
}
