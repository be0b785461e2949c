using PoseGraph.Cli.Common.Robots;
using PoseGraph.Cli.Shell;
using PoseGraph.Geometry;
using PoseGraph.Robotics.Live;
using PoseGraph.Robotics.Navigation;

namespace PoseGraph.Cli.Commands.Driving;

/// <summary><c>posegraph drive dock</c>: finds a reflective panel and parks in front of it.</summary>
internal sealed class DriveDockCommand : Subcommand
{
    private readonly DockOptions dock = new();
    private readonly DataSheetOptions sheet = new();

    public DriveDockCommand()
        : base("dock", "Find a reflective panel with the lidar, and park in front of it") =>
        Takes([.. dock.Symbols, .. sheet.Symbols]);

    public override string[] Examples =>
        ["posegraph drive dock", "posegraph drive dock --standoff 0.25 --min-intensity 3500"];

    protected override ExitCode Run(Job job)
    {
        Robot robot = sheet.Read(job);
        return new LiveDrive(job, new Pilot(robot, dock.Read(job, robot).NewController(), Pose2.Identity)).Run();
    }
}
