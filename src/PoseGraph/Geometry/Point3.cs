using System.Runtime.CompilerServices;

namespace PoseGraph.Geometry;

/// <summary>A point or displacement in space.</summary>
/// <param name="X">In metres.</param>
/// <param name="Y">In metres.</param>
/// <param name="Z">In metres.</param>
public readonly record struct Point3(double X, double Y, double Z)
{
    internal double Length => Math.Sqrt(LengthSquared);

    internal double LengthSquared => Dot(this);

    internal double this[int axis] => axis == 0 ? X : axis == 1 ? Y : Z;

    /// <summary>The sum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Point3 operator +(Point3 left, Point3 right) =>
        new(left.X + right.X, left.Y + right.Y, left.Z + right.Z);

    /// <summary>The difference.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Point3 operator -(Point3 left, Point3 right) =>
        new(left.X - right.X, left.Y - right.Y, left.Z - right.Z);

    /// <summary>The opposite.</summary>
    public static Point3 operator -(Point3 point) => new(-point.X, -point.Y, -point.Z);

    /// <summary>A multiple.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Point3 operator *(double scale, Point3 point) =>
        new(scale * point.X, scale * point.Y, scale * point.Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal double Dot(Point3 other) => X * other.X + Y * other.Y + Z * other.Z;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal Point3 Cross(Point3 other) =>
        new(Y * other.Z - Z * other.Y, Z * other.X - X * other.Z, X * other.Y - Y * other.X);
}
