using System.Runtime.CompilerServices;

namespace PoseGraph.Geometry;

/// <summary>A rotation in space, as a unit Hamilton quaternion.</summary>
/// <param name="X">The vector part's x.</param>
/// <param name="Y">The vector part's y.</param>
/// <param name="Z">The vector part's z.</param>
/// <param name="W">The scalar part.</param>
public readonly record struct Rotation3(double X, double Y, double Z, double W) : ILieGroup<Rotation3>
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal Rotation3(Point3 vector, double scalar)
        : this(vector.X, vector.Y, vector.Z, scalar)
    {
    }

    /// <summary>The rotation that changes nothing.</summary>
    public static Rotation3 Identity => new(0, 0, 0, 1);

    /// <summary>A step is a rotation vector about the body's own axes.</summary>
    public static int TangentSize => 3;

    internal Point3 Vector
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(X, Y, Z);
    }

    internal double Norm => Math.Sqrt(Vector.LengthSquared + W * W);

    /// <summary>The angle turned, in [0, π].</summary>
    internal double Angle => 2 * Math.Atan2(Vector.Length, Math.Abs(W));

    /// <summary>The heading of the body's x axis, seen from above.</summary>
    internal double Yaw => Math.Atan2(2 * (W * Z + X * Y), 1 - 2 * (Y * Y + Z * Z));

    /// <summary>The rotation by <paramref name="right"/>, then by <paramref name="left"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Rotation3 operator *(Rotation3 left, Rotation3 right) => new(
        left.W * right.X + left.X * right.W + left.Y * right.Z - left.Z * right.Y,
        left.W * right.Y - left.X * right.Z + left.Y * right.W + left.Z * right.X,
        left.W * right.Z + left.X * right.Y - left.Y * right.X + left.Z * right.W,
        left.W * right.W - left.X * right.X - left.Y * right.Y - left.Z * right.Z);

    /// <summary>The rotation about a rotation vector, by its length.</summary>
    public static Rotation3 Exp(Point3 vector)
    {
        double square = vector.LengthSquared;
        if (square < 1e-4)
        {
            return new Rotation3(
                (0.5 - square / 48 * (1 - square / 80)) * vector, 1 - square / 8 * (1 - square / 48));
        }

        double angle = Math.Sqrt(square);
        (double sine, double cosine) = Math.SinCos(angle / 2);
        return new Rotation3(sine / angle * vector, cosine);
    }

    /// <summary>From a rotation matrix, by its largest quaternion component (Shepperd's method).</summary>
    internal static Rotation3 FromMatrix(in Matrix3 matrix)
    {
        (Point3 x, Point3 y, Point3 z) = matrix;
        double trace = matrix.Trace;
        double largest = Math.Max(Math.Max(trace, x.X), Math.Max(y.Y, z.Z));
        Rotation3 scaled =
            largest == trace ? new(z.Y - y.Z, x.Z - z.X, y.X - x.Y, 1 + trace)
            : largest == x.X ? new(1 + 2 * x.X - trace, x.Y + y.X, x.Z + z.X, z.Y - y.Z)
            : largest == y.Y ? new(x.Y + y.X, 1 + 2 * y.Y - trace, y.Z + z.Y, x.Z - z.X)
            : new(x.Z + z.X, y.Z + z.Y, 1 + 2 * z.Z - trace, y.X - x.Y);
        return scaled.Normalized();
    }

    /// <summary>The rotation vector, of length at most π.</summary>
    public Point3 Log()
    {
        double sine = Vector.Length;
        return sine == 0 ? default : Math.CopySign(Angle / sine, W) * Vector;
    }

    /// <summary>Gives the rotation that undoes this one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Rotation3 Inverse() => new(-X, -Y, -Z, W);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal Rotation3 Normalized()
    {
        double scale = 1 / Norm;
        return new Rotation3(scale * Vector, scale * W);
    }

    /// <summary>The same rotation, with w ≥ 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal Rotation3 Canonical() => W < 0 ? new Rotation3(-X, -Y, -Z, -W) : this;

    /// <summary>Takes a vector from the body's axes to the world's.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Point3 Rotate(Point3 point)
    {
        Point3 twice = 2 * Vector.Cross(point);
        return point + W * twice + Vector.Cross(twice);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal Matrix3 ToMatrix() => new(
        new Point3(1 - 2 * (Y * Y + Z * Z), 2 * (X * Y - Z * W), 2 * (X * Z + Y * W)),
        new Point3(2 * (X * Y + Z * W), 1 - 2 * (X * X + Z * Z), 2 * (Y * Z - X * W)),
        new Point3(2 * (X * Z - Y * W), 2 * (Y * Z + X * W), 1 - 2 * (X * X + Y * Y)));

    /// <summary>Gives the derivative of the quaternion's vector part by a step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal Matrix3 VectorJacobian()
    {
        (double x, double y, double z, double w) = (X / 2, Y / 2, Z / 2, W / 2);
        return new Matrix3(new(w, -z, y), new(z, w, -x), new(-y, x, w));
    }

    /// <inheritdoc/>
    public Rotation3 Retract(ReadOnlySpan<double> tangent) => (this * Exp(Point3.Of(tangent))).Normalized();

    static Rotation3 ILieGroup<Rotation3>.Exp(ReadOnlySpan<double> tangent) => Exp(Point3.Of(tangent));

    void ILieGroup<Rotation3>.Log(Span<double> tangent) => Log().CopyTo(tangent);

    void ILieGroup<Rotation3>.Adjoint(Span<double> matrix) => ToMatrix().CopyTo(matrix, stride: 3);
}
