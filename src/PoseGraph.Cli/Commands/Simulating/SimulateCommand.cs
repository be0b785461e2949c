using System.CommandLine;

namespace PoseGraph.Cli.Commands.Simulating;

/// <summary><c>posegraph simulate</c>: the list of scenarios.</summary>
internal sealed class SimulateCommand : Command
{
    public SimulateCommand()
        : base("simulate", "Drive a simulated robot, and save its logs with their truth")
    {
        Add(new MazeCommand());
        Add(new WaypointsCommand());
        Add(new DockCommand());
        Add(new LandmarksCommand());
    }
}
