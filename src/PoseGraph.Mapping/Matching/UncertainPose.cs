using PoseGraph.Geometry;

namespace PoseGraph.Mapping.Matching;

/// <summary>A pose with Gaussian noise, propagated to first order.</summary>
/// <param name="Mean">The pose.</param>
/// <param name="Covariance">The covariance of x, y and θ along the pose's own axes, as a graph's edge has it.</param>
internal readonly record struct UncertainPose(Pose2 Mean, Matrix3 Covariance)
{
    /// <summary>Composes two poses whose noises are independent.</summary>
    public static UncertainPose operator *(in UncertainPose left, in UncertainPose right) =>
        new(left.Mean * right.Mean, left.Covariance.Mapped(Adjoint(right.Mean.Inverse())) + right.Covariance);

    /// <summary>The squared Mahalanobis distance to another estimate of the same pose.</summary>
    public double SquaredDistanceTo(in UncertainPose other)
    {
        Point3 difference = Mean.Between(other.Mean).Minus(Pose2.Identity);
        return difference.Dot((Covariance + other.Covariance).Inverse() * difference);
    }

    private static Matrix3 Adjoint(Pose2 pose)
    {
        (double sine, double cosine) = Math.SinCos(pose.Theta);
        return new Matrix3(new(cosine, -sine, pose.Y), new(sine, cosine, -pose.X), new(0, 0, 1));
    }
}
