using PoseGraph.Geometry;

namespace PoseGraph.Robotics.Slam;

/// <summary>
/// An error of the heading swings a point along an arc, and not along the straight line that a linearized covariance
/// assumes. This widens thin ellipses by the second-order term, so that they still hold the arc.
/// </summary>
internal static class Curvature
{
    public static SlamResult AllowedFor(SlamResult result)
    {
        // The whole map can swing about the start by as much as the best known heading among its sightings.
        double swing =
            result.Measurements.Links.Select(link => result.Covariances[link.Pose].Z.Z).DefaultIfEmpty().Min();
        return result with
        {
            Covariances = Array.ConvertAll(result.Covariances, Widened),
            Landmarks = Array.ConvertAll(result.Landmarks, landmark => landmark with
            {
                Covariance = landmark.Covariance
                    + 0.75 * swing * swing * Symmetric2.Outer(landmark.Position - result.Poses[0].Position),
            }),
        };
    }

    /// <summary>The term is δθ δp / 2, turned left. Isserlis's theorem gives its second moment.</summary>
    private static Matrix3 Widened(Matrix3 pose)
    {
        Symmetric2 moment = pose.Z.Z * Symmetric2.PositionBlock(pose) + 2 * Symmetric2.Outer(new(pose.X.Z, pose.Y.Z));
        return pose + 0.25 * new Matrix3(new(moment.YY, -moment.XY, 0), new(-moment.XY, moment.XX, 0), default);
    }
}
