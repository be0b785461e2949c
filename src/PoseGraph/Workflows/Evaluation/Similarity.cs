using PoseGraph.Geometry;
using PoseGraph.Model;

namespace PoseGraph.Workflows.Evaluation;

/// <summary>A change of world frame: scales positions about the origin, then applies a rigid motion.</summary>
internal readonly record struct Similarity(Pose3 Motion, double Scale)
{
    public static Similarity Identity => new(Pose3.Identity, 1);

    /// <summary>
    /// The change that takes the positions of <paramref name="moving"/> nearest to those of <paramref name="target"/>,
    /// pose for pose, in least squares (Umeyama, 1991). Two 2D paths are only turned in their plane, so a mirror image
    /// never passes for a match. Orientations settle what positions leave open, as the roll about a straight path.
    /// </summary>
    public static Similarity Fit(PoseList moving, PoseList target, Alignment alignment)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(moving.Count, target.Count);
        if (alignment == Alignment.None || moving.Count == 0)
        {
            return Identity;
        }

        Point3 movingCentre = Centre(moving), targetCentre = Centre(target);
        Matrix3 covariance = default;
        double spread = 0;
        for (int pose = 0; pose < moving.Count; pose++)
        {
            Point3 offset = moving.Position(pose) - movingCentre;
            covariance += Matrix3.Outer(target.Position(pose) - targetCentre, offset);
            spread += offset.LengthSquared;
        }

        bool planar = moving.Dimension == 2 && target.Dimension == 2;
        Matrix3 agreement = LeavesRotationOpen(covariance, planar)
            ? WithOrientations(covariance, moving, target)
            : covariance;
        Rotation3 rotation = planar ? NearestRotation.InPlane(agreement) : NearestRotation.InSpace(agreement);
        double scale = alignment == Alignment.Scale && spread > 0
            ? (rotation.Inverse().ToMatrix() * covariance).Trace / spread
            : 1;
        return new Similarity(new Pose3(targetCentre - scale * rotation.Rotate(movingCentre), rotation), scale);
    }

    /// <summary>The same for points in the plane, such as the landmarks of two maps.</summary>
    public static Similarity Fit(IEnumerable<Point2> moving, IEnumerable<Point2> target, Alignment alignment) => Fit(
        PoseList.Of([.. moving.Select(point => new Pose2(point, 0))]),
        PoseList.Of([.. target.Select(point => new Pose2(point, 0))]),
        alignment);

    public Point3 Apply(Point3 point) => Motion.ToWorld(Scale * point);

    /// <summary>For a change that was fitted in the plane.</summary>
    public Point2 Apply(Point2 point) => Motion.Flatten().ToWorld(Scale * point);

    /// <summary>A moved copy. A 2D list stays 2D unless the change takes it out of its plane.</summary>
    public Estimate Apply(Estimate estimate) =>
        Estimate.Of(Apply(estimate.Poses), Array.ConvertAll(estimate.LandmarkPositions(), Apply));

    public PoseList Apply(PoseList poses)
    {
        if (poses.Dimension == 2 && Motion is { Position.Z: 0, Rotation: { X: 0, Y: 0 } })
        {
            Pose2 motion = Motion.Flatten();
            PoseList flat = poses.Clone();
            foreach (ref Pose2 pose in flat.Planar)
            {
                pose = motion * new Pose2(Scale * pose.Position, pose.Theta);
            }

            return flat;
        }

        var moved = PoseList.Identities(3, poses.Count);
        for (int index = 0; index < poses.Count; index++)
        {
            moved[index] = Motion * new Pose3(Scale * poses.Position(index), poses[index].Rotation);
        }

        return moved;
    }

    /// <summary>Summed from the first position, so that far origins lose nothing.</summary>
    private static Point3 Centre(PoseList poses)
    {
        Point3 first = poses.Position(0), sum = default;
        for (int pose = 1; pose < poses.Count; pose++)
        {
            sum += poses.Position(pose) - first;
        }

        return first + 1.0 / poses.Count * sum;
    }

    private static double Size(in Matrix3 matrix) => Math.Sqrt(matrix.NormSquared);

    /// <summary>In the plane when a path stands still, and in space also when it is straight (rank below 2).</summary>
    private static bool LeavesRotationOpen(in Matrix3 covariance, bool planar) =>
        Size(covariance) is var size && (size == 0 || (!planar && Size((1 / size * covariance).Cofactors()) < 1e-12));

    /// <summary>Adds too little to move what positions decide, yet far more than their rounding errors.</summary>
    private static Matrix3 WithOrientations(in Matrix3 covariance, PoseList moving, PoseList target)
    {
        Matrix3 turns = default;
        for (int pose = 0; pose < moving.Count; pose++)
        {
            turns += (target[pose].Rotation * moving[pose].Rotation.Inverse()).ToMatrix();
        }

        double size = Size(covariance);
        return size == 0 ? turns : covariance + 1e-8 * size / moving.Count * turns;
    }
}
