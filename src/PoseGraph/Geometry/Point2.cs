using System.Runtime.CompilerServices;

namespace PoseGraph.Geometry;

/// <summary>A point or displacement in the plane.</summary>
/// <param name="X">In metres.</param>
/// <param name="Y">In metres.</param>
public readonly record struct Point2(double X, double Y) : IMapElement<Point2>
{
    /// <summary>A step is a shift along the world's axes.</summary>
    public static int TangentSize => 2;

    static Point2 IMapElement<Point2>.Origin => default;

    internal double Length => Math.Sqrt(LengthSquared);

    internal double LengthSquared => X * X + Y * Y;

    /// <summary>Anticlockwise from the x axis.</summary>
    internal double Direction => Math.Atan2(Y, X);

    /// <summary>This vector after a quarter turn anticlockwise.</summary>
    internal Point2 Perpendicular => new(-Y, X);

    /// <summary>The sum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Point2 operator +(Point2 left, Point2 right) => new(left.X + right.X, left.Y + right.Y);

    /// <summary>The difference.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Point2 operator -(Point2 left, Point2 right) => new(left.X - right.X, left.Y - right.Y);

    /// <summary>The opposite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Point2 operator -(Point2 point) => new(-point.X, -point.Y);

    /// <summary>A multiple.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Point2 operator *(double scale, Point2 point) => new(scale * point.X, scale * point.Y);

    internal static Point2 FromPolar(double length, double direction)
    {
        (double sine, double cosine) = Math.SinCos(direction);
        return new Point2(length * cosine, length * sine);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal double Dot(Point2 other) => X * other.X + Y * other.Y;

    internal double Cross(Point2 other) => X * other.Y - Y * other.X;

    internal Point2 Rotated(double angle) => RotatedBy(FromPolar(1, angle));

    /// <summary>Rotated by the angle whose cosine and sine are <paramref name="unit"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal Point2 RotatedBy(Point2 unit) => new(unit.X * X - unit.Y * Y, unit.Y * X + unit.X * Y);

    /// <summary>The inverse of <see cref="RotatedBy"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal Point2 UnrotatedBy(Point2 unit) => new(unit.X * X + unit.Y * Y, unit.X * Y - unit.Y * X);

    /// <summary>Gives the same point in space, at z = 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal Point3 Lift() => new(X, Y, 0);

    /// <inheritdoc/>
    public Point2 Retract(ReadOnlySpan<double> tangent) => new(X + tangent[0], Y + tangent[1]);

    Point2 IMapElement<Point2>.Moved(in Pose3 from, in Pose3 to) => to.Flatten().ToWorld(from.Flatten().ToBody(this));

    (Point3 Shift, Point3 Rotation) IMapElement<Point2>.RigidGradient(ReadOnlySpan<double> gradient, Point3 pivot)
    {
        var shift = new Point3(gradient[0], gradient[1], 0);
        return (shift, (Lift() - pivot).Cross(shift));
    }
}
