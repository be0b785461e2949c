using PoseGraph.Geometry;
using PoseGraph.Model;

namespace PoseGraph.IO.Graphs;

/// <summary>Sets the derivative J of another program's residual by ours, by rows. The span comes cleared.</summary>
internal delegate void ResidualMap(ReadOnlySpan<double> measurement, Span<double> jacobian);

/// <summary>The residuals that other programs weigh. Their Ω becomes JᵀΩJ, which weighs g2o's residual alike.</summary>
internal static class ForeignResiduals
{
    /// <summary>Nearer than this to a half turn or to a vertical pitch, g2o's own differences break down.</summary>
    private const double LeastCosine = 1.5e-3;

    /// <summary>iSAM takes Xᵢ⁻¹Xⱼ − z as a vector, which is our translation turned by the measured angle.</summary>
    public static void PlanarDifference(ReadOnlySpan<double> measurement, Span<double> jacobian)
    {
        (double sine, double cosine) = Math.SinCos(measurement[2]);
        SmallMatrix.Set(jacobian, cosine, -sine, 0, sine, cosine, 0, 0, 0, 1);
    }

    /// <summary>
    /// As in g2o, J is the derivative of the Euler angles by the vector part of the measured quaternion. Where that is
    /// infinite, its value at no rotation is taken.
    /// </summary>
    public static void EulerAngles(ReadOnlySpan<double> measurement, Span<double> jacobian)
    {
        Rotation3 rotation = VariableKind.Read<Pose3>(measurement).Rotation.Canonical();
        Point3 up = rotation.ToMatrix().Z;
        double cosinePitch = new Point2(up.Y, up.Z).Length;
        Matrix3 anglesByVector = Matrix3.Diagonal(2);
        if (rotation.W > LeastCosine && cosinePitch > LeastCosine)
        {
            Point3 yawRate = 1 / (cosinePitch * cosinePitch) * new Point3(0, up.Y, up.Z);
            Point3 pitchRate = 1 / cosinePitch * new Point3(0, up.Z, -up.Y);
            var anglesByStep = new Matrix3(new Point3(1, 0, 0) - up.X * yawRate, pitchRate, yawRate);
            Matrix3 vectorByStep = rotation.VectorJacobian();
            anglesByVector = anglesByStep * (1 / vectorByStep.Determinant * vectorByStep.Cofactors().Transposed());
        }
        SmallMatrix.SetBlocks(jacobian, Matrix3.Identity, default, anglesByVector);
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
}
