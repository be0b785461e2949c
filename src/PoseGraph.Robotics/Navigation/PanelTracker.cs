using PoseGraph.Geometry;

namespace PoseGraph.Robotics.Navigation;

/// <summary>
/// Averages the sightings of a panel in the filter's frame. That frame drifts as the wheels slip, so old sightings
/// count for less the further the robot has moved since.
/// </summary>
internal sealed class PanelTracker(Robot robot, double? minIntensity)
{
    private readonly PanelDetector detector = new(robot.LidarNoise, minIntensity);
    private Pose2 lastPose;
    private double positionVariance;
    private double angleVariance;

    /// <summary>Its centre and outward normal; null until it has been seen.</summary>
    public Pose2? Panel { get; private set; }

    /// <summary>Scans since it was last seen.</summary>
    public int Misses { get; private set; }

    /// <summary>The standard deviation of the normal, in radians.</summary>
    public double AngleSigma => Math.Sqrt(angleVariance);

    public void Forget() => Panel = null;

    public void Update(Pose2 pose, PointCloud cloud)
    {
        Drift(pose);
        if (detector.Find(cloud) is not { } sighting)
        {
            Misses++;
            return;
        }

        Pose2 seen = pose * sighting.Pose;
        Misses = 0;
        if (Panel is not { } known)
        {
            Panel = seen;
            positionVariance = sighting.PositionVariance;
            angleVariance = sighting.AngleVariance;
            return;
        }

        // A surprise means that more of the panel has come into view, and what was believed is then worth little.
        Point2 shift = seen.Position - known.Position;
        double turn = Angle.Wrap(seen.Theta - known.Theta);
        positionVariance = Math.Max(positionVariance, shift.LengthSquared / 9 - sighting.PositionVariance);
        angleVariance = Math.Max(angleVariance, turn * turn / 16 - sighting.AngleVariance);
        double positionGain = positionVariance / (positionVariance + sighting.PositionVariance);
        double angleGain = angleVariance / (angleVariance + sighting.AngleVariance);
        Panel = new Pose2(known.Position + positionGain * shift, Angle.Wrap(known.Theta + angleGain * turn));
        positionVariance = (1 - positionGain) * positionVariance;
        angleVariance = (1 - angleGain) * angleVariance;
    }

    private void Drift(Pose2 pose)
    {
        Pose2 move = lastPose.Between(pose);
        double track = robot.Drive.Track;
        double travel = move.Position.Length + Math.Abs(move.Theta) * track / 2;
        double wheel = robot.SlipVariance(travel) + 1e-6 * travel;
        double turn = 2 * wheel / (track * track);
        angleVariance += turn;
        positionVariance += wheel + turn * ((Panel?.Position ?? default) - pose.Position).LengthSquared;
        lastPose = pose;
    }
}
