using System.CommandLine;
using PoseGraph.Cli.Shell;
using PoseGraph.Input;
using PoseGraph.Robotics.Navigation;
using PoseGraph.Robotics.Scenarios;
using PoseGraph.Robotics.Simulation;

namespace PoseGraph.Cli.Common.Robots;

/// <summary>The options of docking that <c>simulate dock</c> and <c>drive</c> share.</summary>
internal sealed class DockOptions
{
    private readonly Option<double?> standoff = WorldFlags.Between(
        "--standoff", "METRES", "From the panel to the robot's centre at the end [default: 0.3]", 0.1, 1.5);

    private readonly Option<double?> search = WorldFlags.Between(
        "--search-distance", "METRES", "Give up the search after driving this far [default: 40]", 0, 1000);

    private readonly Option<double?> minIntensity =
        Flags.Positive("--min-intensity", "I", "Points this bright are on the panel [default: found from each scan]");

    public Symbol[] Symbols => [standoff, search, minIntensity];

    public Docking Read(Job job, SimulatedRobot robot)
    {
        double distance = job.Get(standoff) ?? Docker.UsualStandoff;
        double least = robot.Sheet.Radius + Docking.Margin;
        return distance >= least
            ? new Docking(robot, distance, job.Get(search) ?? Docker.UsualSearchDistance)
            {
                MinIntensity = job.Get(minIntensity),
            }
            : throw new InputException(
                $"a robot of radius {robot.Sheet.Radius} m cannot stand {distance} m from the panel",
                $"give a --standoff of {least + 0.005:0.###} or more");
    }
}
