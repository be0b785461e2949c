using MathNet.Numerics.Distributions;
using PoseGraph.Geometry;
using PoseGraph.Robotics.Navigation;
using PoseGraph.Robotics.Worlds;

namespace PoseGraph.Robotics.Simulation;

/// <summary>
/// A noisy 360° lidar at the robot's centre. It measures each beam from where the robot is at that moment, and hands
/// the scan over late. Ranges are whole millimetres.
/// </summary>
internal sealed class Scanner(SimulatedRobot robot, Arena arena, int seed)
{
    private const double IntensityNoise = 0.03;

    private const int Levels = 1 << 12;

    /// <summary>Evenly spaced quantiles of a Gaussian. Picking one is ten times cheaper than drawing.</summary>
    private static readonly double[] Quantiles =
        [.. Enumerable.Range(0, Levels).Select(level => Normal.InvCDF(0, 1, (level + 0.5) / Levels))];

    private readonly RayCaster caster = new(arena, robot.Sheet.LidarRange);
    private readonly RandomSource random = new(seed, RandomStream.Lidar);
    private readonly Queue<(int Due, LidarScan Scan)> underWay = new();
    private readonly int sweepCycles = (int)Math.Round(robot.Lidar.ScanTime / Robot.Cycle);
    private readonly List<Pose2> sweep = [];

    /// <summary>
    /// Is called once a cycle from cycle 0 with the true pose, and gives the scan that arrives then, if any.
    /// </summary>
    public LidarScan? Advance(int cycle, Pose2 pose)
    {
        if (sweep.Count > 0)
        {
            Extend(cycle, pose);
        }

        if (cycle % Robot.CyclesPerScan == 0)
        {
            Extend(cycle, pose);
        }

        return underWay.TryPeek(out (int Due, LidarScan Scan) next) && next.Due <= cycle
            ? underWay.Dequeue().Scan
            : null;
    }

    /// <summary>A scan that is taken along a path, at an even pace. One pose gives an instantaneous scan.</summary>
    public LidarScan Scan(params ReadOnlySpan<Pose2> path)
    {
        caster.Cast(path);
        var scan = new LidarScan(0, 0, RayCaster.BeamStep, new double[RayCaster.Beams], new double[RayCaster.Beams]);
        double lost = robot.Lidar.DroppedShare(robot.Sheet.LidarNoise) * Levels;
        for (int beam = 0; beam < RayCaster.Beams; beam++)
        {
            ulong bits = random.Bits();
            if (caster.FaceOf(beam) == RayCaster.Nothing || (int)(bits % Levels) < lost)
            {
                scan.Ranges[beam] = double.PositiveInfinity;
                continue;
            }

            double range = caster.RangeOf(beam) + robot.Sheet.LidarNoise * Quantiles[(bits >> 16) % Levels];
            double intensity = IntensityOf(caster.FaceOf(beam), caster.DirectionOf(beam));
            scan.Ranges[beam] = Math.Max(Math.Round(1000 * range), 1) / 1000;
            scan.Intensities![beam] = Math.Round(intensity * (1 + IntensityNoise * Quantiles[(bits >> 32) % Levels]));
        }

        return scan;
    }

    private void Extend(int cycle, Pose2 pose)
    {
        sweep.Add(pose);
        if (sweep.Count > sweepCycles)
        {
            LidarScan scan = Scan([.. sweep]) with
            {
                Time = Recording.TimeOf(cycle - sweepCycles),
                BeamInterval = sweepCycles * Robot.Cycle / RayCaster.Beams,
            };
            underWay.Enqueue((cycle + (int)Math.Round(robot.Lidar.Latency / Robot.Cycle), scan));
            sweep.Clear();
        }
    }

    /// <summary>A flat surface dims as the beam grazes it.</summary>
    private double IntensityOf(int index, Point2 direction)
    {
        if (index == RayCaster.OnBeacon)
        {
            return robot.Lidar.PanelIntensity;
        }

        ref readonly Face face = ref arena.Faces[index];
        return (arena.Walls[face.Wall].IsReflective ? robot.Lidar.PanelIntensity : robot.Lidar.WallIntensity)
            * (0.4 - 0.6 * face.Normal.Dot(direction));
    }
}
