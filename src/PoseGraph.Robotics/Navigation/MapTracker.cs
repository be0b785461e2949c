using PoseGraph.Geometry;
using PoseGraph.Robotics.Wheels;
using PoseGraph.Robotics.Worlds;

namespace PoseGraph.Robotics.Navigation;

/// <summary>Corrects the pose against a map: each point is matched to the wall that its beam should have hit.</summary>
internal sealed class MapTracker(Robot robot, Arena map)
{
    /// <summary>Until the scans show otherwise, a map is taken to be this far off, in metres.</summary>
    private const double UsualMapError = 0.02;

    /// <summary>
    /// A point this much further from its wall than the noise explains is on something else, in metres.
    /// </summary>
    private const double LeastGate = 0.03;

    private const int LeastWallPoints = 4;

    private readonly RayCaster expected = new(map, robot.LidarRange);
    private readonly WallFit fit = new(robot.LidarNoise, UsualMapError);

    /// <summary>How far the map's walls seem to be off, as a standard deviation in metres.</summary>
    public double MapError => fit.Displacement;

    public void Correct(MotionFilter filter, PointCloud cloud)
    {
        Pose2 pose = filter.Pose;
        expected.Cast(pose);
        Point2 heading = Point2.FromPolar(1, pose.Theta);
        double poseSigma = Math.Sqrt(Symmetric2.PositionBlock(filter.PoseCovariance).Trace);
        double gate = LeastGate + 3 * (robot.LidarNoise + fit.Displacement + poseSigma);
        double gatePerMetre = 2 * Math.Sqrt(filter.PoseCovariance.Z.Z);
        foreach (ScanPoint point in cloud.Points)
        {
            int beam = RayCaster.BeamToward(point.Position);
            int index = expected.FaceOf(beam);
            if (index < 0)
            {
                continue;
            }

            ref readonly Face face = ref map.Faces[index];
            Point2 arm = point.Position.RotatedBy(heading);
            double offset = face.Normal.Dot(pose.Position + arm - face.Edge.From);
            double allowed = gate + gatePerMetre * point.Range;
            if (face.Edge.DistanceTo(pose.Position + arm) < allowed)
            {
                fit.Add(index, arm, face.Normal, offset);
            }
        }

        fit.Correct(filter, LeastWallPoints);
    }
}
