using PoseGraph.Geometry;
using PoseGraph.Recordings;
using PoseGraph.Robotics.Navigation;
using PoseGraph.Robotics.Wheels;
using Recording = PoseGraph.Robotics.Simulation.Recording;

namespace PoseGraph.Cli.Commands.Simulating;

/// <summary>Saves a simulated run as a ROS 2 recording, for <c>map</c>.</summary>
internal static class RunBag
{
    /// <summary>The odometry is by the wheels alone, and begins at the true start.</summary>
    public static void Write(Stream stream, Recording run)
    {
        Pose2[] odometry = new WheelLog(run.Robot.Drive, run.Times, [.. run.Turns]).DeadReckon(run.Truth[0]);
        McapWriter.Write(
            stream,
            run.Scans().Scans.Select((scan, index) =>
                (scan, odometry[index * Robot.CyclesPerScan], run.Truth[index * Robot.CyclesPerScan])),
            run.Robot.LidarRange);
    }
}
