using PoseGraph.Geometry;

namespace PoseGraph.Plotting.Robots;

/// <summary>What the pictures of robots have in common.</summary>
internal static class RobotSketch
{
    public static Pen EllipsePen => new(Palette.Grey, 1);

    /// <summary>Of evenly spaced poses, the last among them.</summary>
    public static IEnumerable<Ellipse> Ellipses(Pose2[] poses, Matrix3[] covariances, int most) =>
        Ellipse.Spaced(poses.Length, most)
            .Select(pose => Ellipse.OfCovariance(poses[pose].Position, Symmetric2.PositionBlock(covariances[pose])));
}
