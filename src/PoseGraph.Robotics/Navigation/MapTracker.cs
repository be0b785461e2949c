using PoseGraph.Geometry;
using PoseGraph.Robotics.Wheels;
using PoseGraph.Robotics.Worlds;

namespace PoseGraph.Robotics.Navigation;

/// <summary>Corrects the pose against a known map: each beam is matched to the wall that it should have hit.</summary>
internal sealed class MapTracker(Robot robot, Arena map)
{
    private readonly RayCaster expected = new(map, robot.LidarRange);

    public void Correct(MotionFilter filter, LidarScan scan)
    {
        Pose2 pose = filter.Pose;
        expected.Cast(pose);
        Point2 heading = Point2.FromPolar(1, pose.Theta);
        double sigma = robot.LidarNoise + 0.002;
        double gate = 3 * (sigma + Math.Sqrt(Symmetric2.PositionBlock(filter.PoseCovariance).Trace));
        double gatePerMetre = 2 * Math.Sqrt(filter.PoseCovariance.Z.Z);
        WallFit fit = default;
        for (int beam = 0; beam < scan.Count; beam++)
        {
            if (scan.HasReturn(beam) && expected.FaceOf(beam) is >= 0 and int index)
            {
                ref readonly Face face = ref map.Faces[index];
                Point2 arm = scan.Ranges[beam] * RayCaster.Directions[beam].RotatedBy(heading);
                double offset = face.Normal.Dot(pose.Position + arm - face.Edge.From);

                // A beam that passed the end of its wall has hit something else.
                if (Math.Abs(offset) < gate + gatePerMetre * scan.Ranges[beam])
                {
                    fit.Add(arm, face.Normal, offset);
                }
            }
        }

        fit.Correct(filter, sigma);
    }
}
