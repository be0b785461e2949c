namespace PoseGraph.Geometry;

/// <summary>Algebra on the 3×3 covariance of a 2D pose.</summary>
internal static class Covariances
{
    public static Matrix3 Diagonal(double x, double y, double theta) =>
        new(new(x, 0, 0), new(0, y, 0), new(0, 0, theta));

    /// <summary>J Σ Jᵀ.</summary>
    public static Matrix3 Mapped(this in Matrix3 covariance, in Matrix3 jacobian) =>
        jacobian * covariance * jacobian.Transposed();

    /// <summary>The covariance after x and y are turned anticlockwise.</summary>
    public static Matrix3 Rotated(this in Matrix3 covariance, double angle)
    {
        (double sine, double cosine) = Math.SinCos(angle);
        return covariance.Mapped(new(new(cosine, -sine, 0), new(sine, cosine, 0), new(0, 0, 1)));
    }

    /// <summary>Of a symmetric matrix.</summary>
    public static Matrix3 Inverse(this in Matrix3 matrix) => 1 / matrix.Determinant * matrix.Cofactors();

    /// <summary>By rows.</summary>
    public static double[] UpperTriangle(this in Matrix3 matrix) =>
        [matrix.X.X, matrix.X.Y, matrix.X.Z, matrix.Y.Y, matrix.Y.Z, matrix.Z.Z];

    /// <summary>The inverse of <see cref="UpperTriangle"/>.</summary>
    public static Matrix3 FromTriangle(double[] upper) =>
        new(new(upper[0], upper[1], upper[2]), new(upper[1], upper[3], upper[4]), new(upper[2], upper[4], upper[5]));

    /// <summary>The lower triangular L with L Lᵀ = Σ. A direction without variance gets a column of zeros.</summary>
    public static Matrix3 Root(this in Matrix3 covariance)
    {
        Point3 first = Column(covariance.X, covariance.X.X);
        Matrix3 rest = covariance - Matrix3.Outer(first, first);
        Point3 second = Column(rest.Y with { X = 0 }, rest.Y.Y);
        Point3 third = new(0, 0, Math.Sqrt(Math.Max(rest.Z.Z - second.Z * second.Z, 0)));
        return new Matrix3(first, second, third).Transposed();

        static Point3 Column(Point3 column, double pivot) => pivot > 0 ? 1 / Math.Sqrt(pivot) * column : default;
    }

    /// <summary>The pose with a change added to its world x, y and θ.</summary>
    public static Pose2 Shifted(this Pose2 pose, Point3 change) =>
        new(pose.X + change.X, pose.Y + change.Y, Angle.Wrap(pose.Theta + change.Z));

    /// <summary>The change in world x, y and θ that leads from <paramref name="other"/> to this pose.</summary>
    public static Point3 Minus(this Pose2 pose, Pose2 other) =>
        new(pose.X - other.X, pose.Y - other.Y, Angle.Wrap(pose.Theta - other.Theta));
}
