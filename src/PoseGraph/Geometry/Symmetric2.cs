using System.Runtime.CompilerServices;

namespace PoseGraph.Geometry;

/// <summary>A symmetric 2×2 matrix, such as the covariance of a point.</summary>
internal readonly record struct Symmetric2(double XX, double XY, double YY)
{
    public double Trace => XX + YY;

    public double Determinant => XX * YY - XY * XY;

    public double LargestEigenvalue => Trace / 2 + Math.Sqrt((XX - YY) * (XX - YY) / 4 + XY * XY);

    /// <summary>
    /// The standard deviations along the axes of a covariance's ellipse, and the long axis's direction.
    /// </summary>
    public (double Major, double Minor, double Direction) Axes
    {
        get
        {
            double spread = double.Hypot((XX - YY) / 2, XY);
            double minor = Math.Sqrt(Math.Max(Trace / 2 - spread, 0));
            return (Math.Sqrt(Math.Max(Trace / 2 + spread, 0)), minor, Math.Atan2(2 * XY, XX - YY) / 2);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Symmetric2 operator +(Symmetric2 left, Symmetric2 right) =>
        new(left.XX + right.XX, left.XY + right.XY, left.YY + right.YY);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Symmetric2 operator *(double scale, Symmetric2 matrix) =>
        new(scale * matrix.XX, scale * matrix.XY, scale * matrix.YY);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Point2 operator *(Symmetric2 matrix, Point2 vector) =>
        new(matrix.XX * vector.X + matrix.XY * vector.Y, matrix.XY * vector.X + matrix.YY * vector.Y);

    public static Symmetric2 Outer(Point2 vector) => new(vector.X * vector.X, vector.X * vector.Y, vector.Y * vector.Y);

    /// <summary>The x-y block of a pose's covariance.</summary>
    public static Symmetric2 PositionBlock(in Matrix3 pose) => new(pose.X.X, pose.X.Y, pose.Y.Y);

    public static Symmetric2 FromTriangle(double[] upper) => new(upper[0], upper[1], upper[2]);

    public Symmetric2 Inverse() => 1 / Determinant * new Symmetric2(YY, -XY, XX);

    /// <summary>vᵀMv.</summary>
    public double Form(Point2 vector) => vector.Dot(this * vector);

    /// <summary>J M Jᵀ for the J with these rows.</summary>
    public Symmetric2 Mapped(Point2 first, Point2 second) => new(Form(first), first.Dot(this * second), Form(second));

    /// <summary>The covariance of a point after it is turned anticlockwise.</summary>
    public Symmetric2 Rotated(double angle)
    {
        (double sine, double cosine) = Math.SinCos(angle);
        return Mapped(new Point2(cosine, -sine), new Point2(sine, cosine));
    }
}
