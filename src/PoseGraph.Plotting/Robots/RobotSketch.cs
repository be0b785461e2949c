using PoseGraph.Geometry;
using PoseGraph.Robotics;

namespace PoseGraph.Plotting.Robots;

/// <summary>What the pictures of robots have in common.</summary>
internal static class RobotSketch
{
    public static Pen EllipsePen => new(Palette.Grey, 1);

    /// <summary>The contour that holds 95%.</summary>
    public static Ellipse EllipseOf(Point2 centre, Symmetric2 covariance) =>
        Ellipse.OfCovariance(centre, covariance.XX, covariance.XY, covariance.YY);

    /// <summary>Of evenly spaced poses, the last among them.</summary>
    public static IEnumerable<Ellipse> Ellipses(Pose2[] poses, Matrix3[] covariances, int most) =>
        Enumerable.Range(0, poses.Length)
            .Where(pose => (poses.Length - 1 - pose) % ((poses.Length + most - 1) / most) == 0)
            .Select(pose => EllipseOf(poses[pose].Position, Symmetric2.PositionBlock(covariances[pose])));
}
