using System.CommandLine;

namespace PoseGraph.Cli.Commands.Driving;

/// <summary><c>posegraph drive</c>: the list of tasks for a real robot.</summary>
internal sealed class DriveCommand : Command
{
    public DriveCommand()
        : base("drive", "Steer a real robot: sensors in and velocities out, as lines of JSON")
    {
        Add(new DriveMazeCommand());
        Add(new DriveDockCommand());
        Add(new DriveWaypointsCommand());
        Add(new RosNodeCommand());
    }
}
