using PoseGraph.Geometry;

namespace PoseGraph.Robotics.Slam;

/// <summary>A sighting set against a landmark's estimate and linearized there. Pairs are (range, bearing).</summary>
internal readonly struct Innovation
{
    public Innovation(Pose2 pose, Point2 landmark, in Sighting sighting)
    {
        Point2 offset = landmark - pose.Position;
        double range = Math.Max(offset.Length, 1e-6);
        Error = new Point2(sighting.Range - range, Angle.Wrap(sighting.Bearing - offset.Direction + pose.Theta));
        RangeByLandmark = 1 / range * offset;
        BearingByLandmark = 1 / (range * range) * offset.Perpendicular;
    }

    /// <summary>The measured range and bearing less the expected ones.</summary>
    public Point2 Error { get; }

    public Point2 RangeByLandmark { get; }

    public Point2 BearingByLandmark { get; }

    public Point3 RangeByPose => new(-RangeByLandmark.X, -RangeByLandmark.Y, 0);

    public Point3 BearingByPose => new(-BearingByLandmark.X, -BearingByLandmark.Y, -1);

    /// <summary>The covariance of a sighting.</summary>
    public static Symmetric2 NoiseOf(SlamNoise noise) =>
        new(noise.Range * noise.Range, 0, noise.Bearing * noise.Bearing);

    /// <summary>Where a sighting puts its landmark, and with what covariance if the pose is exact.</summary>
    public static Gaussian2 Place(Pose2 pose, in Sighting sighting, SlamNoise noise)
    {
        double direction = pose.Theta + sighting.Bearing;
        double across = sighting.Range * noise.Bearing;
        return new Gaussian2(
            pose.Position + Point2.FromPolar(sighting.Range, direction),
            new Symmetric2(noise.Range * noise.Range, 0, across * across).Rotated(direction));
    }

    /// <summary>The squared Mahalanobis distance, for this covariance of <see cref="Error"/>.</summary>
    public double Distance(Symmetric2 spread) => spread.Inverse().Form(Error);

    /// <summary>What a landmark's covariance adds to that of <see cref="Error"/>.</summary>
    public Symmetric2 SpreadFrom(Symmetric2 landmark) => landmark.Mapped(RangeByLandmark, BearingByLandmark);

    /// <summary>What a pose's covariance adds to that of <see cref="Error"/>.</summary>
    public Symmetric2 SpreadFrom(in Matrix3 pose) => new(
        RangeByPose.Dot(pose * RangeByPose),
        RangeByPose.Dot(pose * BearingByPose),
        BearingByPose.Dot(pose * BearingByPose));
}
