using System.Runtime.CompilerServices;

namespace PoseGraph.Geometry;

/// <summary>A point or displacement in space.</summary>
/// <param name="X">In metres.</param>
/// <param name="Y">In metres.</param>
/// <param name="Z">In metres.</param>
public readonly record struct Point3(double X, double Y, double Z) : IMapElement<Point3>
{
    /// <summary>A step is a shift along the world's axes.</summary>
    public static int TangentSize => 3;

    static Point3 IMapElement<Point3>.Origin => default;

    internal double Length => Math.Sqrt(LengthSquared);

    internal double LengthSquared
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Dot(this);
    }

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
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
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

    /// <summary>Reads the first three numbers. With only two, z is 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static Point3 Of(ReadOnlySpan<double> numbers) =>
        new(numbers[0], numbers[1], numbers.Length > 2 ? numbers[2] : 0);

    /// <summary>Sets the first three numbers, or x and y if there are only two.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal void CopyTo(Span<double> numbers)
    {
        numbers[0] = X;
        numbers[1] = Y;
        if (numbers.Length > 2)
        {
            numbers[2] = Z;
        }
    }

    /// <inheritdoc/>
    public Point3 Retract(ReadOnlySpan<double> tangent) => this + Of(tangent);

    Point3 IMapElement<Point3>.Moved(in Pose3 from, in Pose3 to) => to.ToWorld(from.ToBody(this));

    (Point3 Shift, Point3 Rotation) IMapElement<Point3>.RigidGradient(ReadOnlySpan<double> gradient, Point3 pivot) =>
        (Of(gradient), (this - pivot).Cross(Of(gradient)));
}
