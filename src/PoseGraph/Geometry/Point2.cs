using System.Runtime.CompilerServices;

namespace PoseGraph.Geometry;

/// <summary>A point or displacement in the plane.</summary>
/// <param name="X">In metres.</param>
/// <param name="Y">In metres.</param>
public readonly record struct Point2(double X, double Y)
{
    internal double Length => Math.Sqrt(LengthSquared);

    internal double LengthSquared => X * X + Y * Y;

    /// <summary>Anticlockwise from the x axis.</summary>
    internal double Direction => Math.Atan2(Y, X);

    /// <summary>This vector after a quarter turn anticlockwise.</summary>
    internal Point2 Perpendicular => new(-Y, X);

    /// <summary>The sum.</summary>
    public static Point2 operator +(Point2 left, Point2 right) => new(left.X + right.X, left.Y + right.Y);

    /// <summary>The difference.</summary>
    public static Point2 operator -(Point2 left, Point2 right) => new(left.X - right.X, left.Y - right.Y);

    /// <summary>The opposite.</summary>
    public static Point2 operator -(Point2 point) => new(-point.X, -point.Y);

    /// <summary>A multiple.</summary>
    public static Point2 operator *(double scale, Point2 point) => new(scale * point.X, scale * point.Y);

    internal static Point2 FromPolar(double length, double direction)
    {
        (double sine, double cosine) = Math.SinCos(direction);
        return new Point2(length * cosine, length * sine);
    }

    internal double Dot(Point2 other) => X * other.X + Y * other.Y;

    internal double Cross(Point2 other) => X * other.Y - Y * other.X;

    internal Point2 Rotated(double angle) => RotatedBy(FromPolar(1, angle));

    /// <summary>Rotated by the angle whose cosine and sine are <paramref name="turn"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal Point2 RotatedBy(Point2 turn) => new(turn.X * X - turn.Y * Y, turn.Y * X + turn.X * Y);

    /// <summary>The inverse of <see cref="RotatedBy"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal Point2 UnrotatedBy(Point2 turn) => new(turn.X * X + turn.Y * Y, turn.X * Y - turn.Y * X);
}
