using MathNet.Numerics.Distributions;
using PoseGraph.Geometry;
using PoseGraph.Robotics.Navigation;
using PoseGraph.Robotics.Worlds;

namespace PoseGraph.Robotics.Simulation;

/// <summary>A noisy 360° lidar at the robot's centre. Ranges are in whole millimetres, and intensities whole.</summary>
internal sealed class Scanner(Robot robot, Arena arena, int seed)
{
    private const double WallIntensity = 1500, ReflectorIntensity = 6000, IntensityNoise = 0.03;

    /// <summary>The share of beams that get no return for no reason, when there is noise at all.</summary>
    private const double LostShare = 0.01;

    private const int Levels = 1 << 12;

    /// <summary>Evenly spaced quantiles of a Gaussian. Picking one is ten times cheaper than drawing.</summary>
    private static readonly double[] Quantiles =
        [.. Enumerable.Range(0, Levels).Select(level => Normal.InvCDF(0, 1, (level + 0.5) / Levels))];

    private readonly RayCaster caster = new(arena, robot.LidarRange);
    private readonly RandomSource random = new(seed, RandomStream.Lidar);
    private readonly LidarScan scan =
        new(0, 0, RayCaster.BeamStep, new double[RayCaster.Beams], new double[RayCaster.Beams]);

    /// <summary>Always the same object, with new ranges and intensities. It has no time.</summary>
    public LidarScan Scan(Pose2 pose)
    {
        caster.Cast(pose);
        Point2 heading = Point2.FromPolar(1, pose.Theta);
        double lost = robot.LidarNoise > 0 ? LostShare * Levels : 0;
        for (int beam = 0; beam < RayCaster.Beams; beam++)
        {
            ulong bits = random.Bits();
            if (caster.FaceOf(beam) == RayCaster.Nothing || (int)(bits % Levels) < lost)
            {
                (scan.Ranges[beam], scan.Intensities![beam]) = (double.PositiveInfinity, 0);
                continue;
            }

            double range = caster.RangeOf(beam) + robot.LidarNoise * Quantiles[(bits >> 16) % Levels];
            scan.Ranges[beam] = Math.Max(Math.Round(1000 * range), 1) / 1000;
            double intensity = IntensityOf(caster.FaceOf(beam), RayCaster.Directions[beam].RotatedBy(heading));
            scan.Intensities![beam] = Math.Round(intensity * (1 + IntensityNoise * Quantiles[(bits >> 32) % Levels]));
        }

        return scan;
    }

    /// <summary>A flat surface dims as the beam grazes it.</summary>
    private double IntensityOf(int index, Point2 direction)
    {
        if (index == RayCaster.OnBeacon)
        {
            return ReflectorIntensity;
        }

        ref readonly Face face = ref arena.Faces[index];
        return (arena.Walls[face.Wall].IsReflective ? ReflectorIntensity : WallIntensity)
            * (0.4 - 0.6 * face.Normal.Dot(direction));
    }
}
