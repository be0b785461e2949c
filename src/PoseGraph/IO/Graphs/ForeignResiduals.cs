using PoseGraph.Geometry;
using PoseGraph.Model;

namespace PoseGraph.IO.Graphs;

/// <summary>Sets the derivative J of another program's residual by ours, by rows. The span comes cleared.</summary>
internal delegate void ResidualMap(ReadOnlySpan<double> measurement, Span<double> jacobian);

/// <summary>The residuals that other programs weigh. Their Ω becomes JᵀΩJ, which weighs g2o's residual alike.</summary>
internal static class ForeignResiduals
{
    /// <summary>
    /// Nearer than this to a half turn or to a vertical pitch, the Euler angles have no usable slope.
    /// </summary>
    private const double LeastCosine = 1e-4;

    /// <summary>iSAM takes Xᵢ⁻¹Xⱼ − z as a vector, which is our translation turned by the measured angle.</summary>
    public static void PlanarDifference(ReadOnlySpan<double> measurement, Span<double> jacobian)
    {
        (double sine, double cosine) = Math.SinCos(measurement[2]);
        SmallMatrix.Set(jacobian, cosine, -sine, 0, sine, cosine, 0, 0, 0, 1);
    }

    /// <summary>
    /// As in g2o, J is the derivative of the Euler angles by the vector part of the measured quaternion. Where that is
    /// singular or infinite, its value at no rotation is taken.
    /// </summary>
    public static void EulerAngles(ReadOnlySpan<double> measurement, Span<double> jacobian)
    {
        Rotation3 rotation = VariableKind.Read<Pose3>(measurement).Rotation.Canonical();
        Point3 up = rotation.ToMatrix().Z;
        bool isRegular = rotation.W > LeastCosine && new Point2(up.Y, up.Z).Length > LeastCosine;
        Matrix3 slopes = isRegular ? EulerSlopes(rotation) : Matrix3.Diagonal(2);
        SmallMatrix.SetBlocks(jacobian, Matrix3.Identity, default, slopes);
    }

    /// <summary>
    /// Open3D puts the rotation first, as the axis times sin θ. Ours is the axis times sin(θ/2), so J is exact only for
    /// small errors.
    /// </summary>
    public static void RotationFirst(ReadOnlySpan<double> measurement, Span<double> jacobian)
    {
        Matrix3.Diagonal(2).CopyTo(jacobian[3..], stride: 6);
        Matrix3.Identity.CopyTo(jacobian[18..], stride: 6);
    }

    /// <summary>Replaces the upper triangle of an edge's Ω by that of JᵀΩJ.</summary>
    public static void Convert(ResidualMap map, ReadOnlySpan<double> measurement, Span<double> information)
    {
        int order = UpperTriangle.OrderOf(information);
        Span<double> jacobian = stackalloc double[order * order];
        Span<double> full = stackalloc double[order * order];
        Span<double> weighted = stackalloc double[order * order];
        map(measurement, jacobian);
        SmallMatrix.FromTriangle(order, information, full);
        SmallMatrix.Multiply(order, 1, full, jacobian, weighted, stride: order);
        for (int row = 0; row < order; row++)
        {
            for (int column = row; column < order; column++)
            {
                double sum = 0;
                for (int inner = 0; inner < order; inner++)
                {
                    sum += jacobian[inner * order + row] * weighted[inner * order + column];
                }
                information[UpperTriangle.Index(order, row, column)] = sum;
            }
        }
    }

    /// <summary>
    /// g2o steps the vector part with w held, and passes that quaternion through a matrix without scaling it. Up to
    /// 120° the matrix gives back w from its trace, and so changes all four numbers. Beyond that, it signs the
    /// quaternion so that its largest part is positive. Its costs depend on both.
    /// </summary>
    private static Matrix3 EulerSlopes(Rotation3 rotation)
    {
        (double x, double y, double z, double w) = rotation;
        Point3 vector = rotation.Vector;
        bool usesTrace = w > 0.5;
        Point3 scalarByStep = usesTrace ? -1 / w * vector : default;
        Matrix3 vectorByStep = usesTrace
            ? Matrix3.Identity - Matrix3.Outer(1 / w * vector, scalarByStep)
            : Matrix3.Diagonal(Math.Sign(Math.MaxMagnitude(Math.MaxMagnitude(x, y), z)));

        Matrix3 matrix = rotation.ToMatrix();
        double cosinePitchSquared = new Point2(matrix.Z.Y, matrix.Z.Z).LengthSquared;
        Point3 roll = matrix.Z.Z * Slope(new Point3(w, z, y), x) - matrix.Z.Y * Slope(new Point3(-2 * x, -2 * y, 0), 0);
        Point3 pitch = Slope(new Point3(-z, w, -x), y);
        Point3 yaw = matrix.X.X * Slope(new Point3(y, x, w), z) - matrix.Y.X * Slope(new Point3(0, -2 * y, -2 * z), 0);
        return new Matrix3(
            1 / cosinePitchSquared * roll, 1 / Math.Sqrt(cosinePitchSquared) * pitch, 1 / cosinePitchSquared * yaw);

        // This gives the slope of one entry of the matrix, from half its gradient by the quaternion.
        Point3 Slope(Point3 byVector, double byScalar) =>
            2 * (vectorByStep.TransposeTimes(byVector) + byScalar * scalarByStep);
    }
}
