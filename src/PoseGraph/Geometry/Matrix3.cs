using System.Runtime.CompilerServices;

namespace PoseGraph.Geometry;

/// <summary>A 3×3 matrix by rows, for loops that must not allocate.</summary>
internal readonly record struct Matrix3(Point3 X, Point3 Y, Point3 Z)
{
    public static Matrix3 Identity => Diagonal(1);

    public double Trace => X.X + Y.Y + Z.Z;

    public double Determinant => X.Dot(Y.Cross(Z));

    /// <summary>The sum of the squares of the entries.</summary>
    public double NormSquared => X.LengthSquared + Y.LengthSquared + Z.LengthSquared;

    public Point3 this[int row] => row == 0 ? X : row == 1 ? Y : Z;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Matrix3 operator +(in Matrix3 left, in Matrix3 right) =>
        new(left.X + right.X, left.Y + right.Y, left.Z + right.Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Matrix3 operator -(in Matrix3 left, in Matrix3 right) =>
        new(left.X - right.X, left.Y - right.Y, left.Z - right.Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Matrix3 operator *(double scale, in Matrix3 matrix) =>
        new(scale * matrix.X, scale * matrix.Y, scale * matrix.Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Point3 operator *(in Matrix3 matrix, Point3 vector) =>
        new(matrix.X.Dot(vector), matrix.Y.Dot(vector), matrix.Z.Dot(vector));

    public static Matrix3 operator *(in Matrix3 left, in Matrix3 right) =>
        new(right.TransposeTimes(left.X), right.TransposeTimes(left.Y), right.TransposeTimes(left.Z));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Matrix3 Diagonal(double value) => new(new(value, 0, 0), new(0, value, 0), new(0, 0, value));

    /// <summary>The matrix that takes u to <paramref name="vector"/> × u.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Matrix3 Skew(Point3 vector) =>
        new(new(0, -vector.Z, vector.Y), new(vector.Z, 0, -vector.X), new(-vector.Y, vector.X, 0));

    public static Matrix3 Outer(Point3 column, Point3 row) => new(column.X * row, column.Y * row, column.Z * row);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Point3 TransposeTimes(Point3 vector) => vector.X * X + vector.Y * Y + vector.Z * Z;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Matrix3 Transposed() => new(new(X.X, Y.X, Z.X), new(X.Y, Y.Y, Z.Y), new(X.Z, Y.Z, Z.Z));

    /// <summary>The inverse transpose times the determinant.</summary>
    public Matrix3 Cofactors() => new(Y.Cross(Z), Z.Cross(X), X.Cross(Y));

    /// <summary>Writes the rows into a larger matrix whose rows are <paramref name="stride"/> apart.</summary>
    public void CopyTo(Span<double> matrix, int stride)
    {
        X.CopyTo(matrix);
        Y.CopyTo(matrix[stride..]);
        Z.CopyTo(matrix[(2 * stride)..]);
    }
}
