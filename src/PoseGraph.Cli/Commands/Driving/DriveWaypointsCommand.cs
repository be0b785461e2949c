using System.CommandLine;
using PoseGraph.Cli.Common.Robots;
using PoseGraph.Cli.Shell;
using PoseGraph.Geometry;
using PoseGraph.Robotics.Live;
using PoseGraph.Robotics.Navigation;
using PoseGraph.Robotics.Worlds;

namespace PoseGraph.Cli.Commands.Driving;

/// <summary><c>posegraph drive waypoints</c>: tours a route among walls that are roughly known.</summary>
internal sealed class DriveWaypointsCommand : Subcommand
{
    /// <summary>The standard deviation of a start that was set by hand, in metres and in radians.</summary>
    private const double StartError = 0.05;

    private readonly Argument<string> route = new("ROUTE") { Description = "Points as x,y, from the start on" };

    private readonly Option<string?> walls =
        Flags.Text("--walls", "FILE", "The map, as x1,y1,x2,y2 [default: none, so the pose is odometry's]");

    private readonly Option<double?> thickness = WorldFlags.Thickness("Of the walls that give none [default: 0]");

    private readonly Option<Pose2?> start =
        RobotFlags.Pose("--start", "Where the robot stands [default: on the first point, facing the second]");

    private readonly DataSheetOptions sheet = new();

    public DriveWaypointsCommand()
        : base("waypoints", "Stop at each point of a route, and drive round what is in the way") =>
        Takes([route, walls, thickness, start, .. sheet.Symbols]);

    public override string[] Examples =>
        ["posegraph drive waypoints data/course/route.csv --walls data/course/walls.csv --robot thymio"];

    protected override ExitCode Run(Job job)
    {
        Robot robot = sheet.Read(job);
        var points = PointList.Read(job.ReadTable(job.Get(route)));
        string? path = job.Get(walls);
        var map = new Arena(path is null ? [] : WallList.Read(job.ReadTable(path), job.Get(thickness) ?? 0));

        // The map may be off, so only a leg that goes through a wall is refused.
        RouteCheck.Check(points, map, path ?? "", radius: 0);
        Pose2 first = job.Get(start) ?? RouteFollower.StartOf(points.Points);
        var follower = new RouteFollower(robot, points.Points, map) { IsAtFirstPoint = !job.Has(start) };
        return new LiveDrive(job, new Pilot(robot, follower, first, Matrix3.Diagonal(StartError * StartError))).Run();
    }
}
