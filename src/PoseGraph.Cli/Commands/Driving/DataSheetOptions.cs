using System.CommandLine;
using PoseGraph.Cli.Common.Robots;
using PoseGraph.Cli.Shell;
using PoseGraph.Geometry;
using PoseGraph.Robotics.Navigation;
using PoseGraph.Robotics.Wheels;

namespace PoseGraph.Cli.Commands.Driving;

/// <summary>The options that describe a real robot.</summary>
internal sealed class DataSheetOptions
{
    private readonly Option<RobotModel?> model =
        Flags.Choice<RobotModel>("--robot", "Gives the defaults of the options below [default: turtlebot]");

    private readonly Option<double?> radius =
        WorldFlags.Between("--radius", "METRES", "Of the circle that holds the robot", 0.02, 1);

    private readonly Option<double?> speed = WorldFlags.Between("--max-speed", "M/S", "The top speed", 0.01, 2);

    private readonly Option<double?> wheelRadius =
        WorldFlags.Between("--wheel-radius", "METRES", "Of both wheels", 0.001, 1);

    private readonly Option<double?> track =
        WorldFlags.Between("--track", "METRES", "The distance between the wheels", 0.01, 2);

    private readonly Option<double?> ticks =
        WorldFlags.Between("--ticks-per-turn", "N", "Ticks in one turn of a wheel [default: 4096]", 1, 1e9);

    private readonly Option<Pose2?> mount =
        RobotFlags.Pose("--mount", "The lidar as seen from the axle's middle [default: 0,0,0]");

    private readonly Option<double?> noise = WorldFlags.LidarNoise();

    private readonly Option<double?> latency = WorldFlags.Latency();

    private readonly Option<double?> timeout = WorldFlags.Between(
        "--timeout", "SECONDS", "Stop when the scans or the odometry are this old [default: 0.6]", 0.05, 60);

    public Symbol[] Symbols => [model, radius, speed, wheelRadius, track, ticks, mount, noise, latency, timeout];

    public Robot Read(Job job)
    {
        var usual = Robot.Of(job.Get(model) ?? RobotModel.Turtlebot);
        double wheel = job.Get(wheelRadius) ?? usual.Drive.LeftRadius;
        return usual with
        {
            Radius = job.Get(radius) ?? usual.Radius,
            TopSpeed = usual.TopSpeed with { Speed = job.Get(speed) ?? usual.TopSpeed.Speed },
            Drive = new DifferentialDrive(wheel, wheel, job.Get(track) ?? usual.Drive.Track),
            TicksPerTurn = job.Get(ticks) ?? usual.TicksPerTurn,
            Mount = job.Get(mount) ?? usual.Mount,
            LidarNoise = job.Get(noise) ?? usual.LidarNoise,
            Latency = job.Get(latency) ?? usual.Latency,
            Timeout = job.Get(timeout) ?? usual.Timeout,
        };
    }
}
