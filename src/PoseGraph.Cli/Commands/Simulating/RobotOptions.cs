using System.CommandLine;
using PoseGraph.Cli.Common.Robots;
using PoseGraph.Cli.Shell;
using PoseGraph.Robotics.Navigation;
using PoseGraph.Robotics.Simulation;
using PoseGraph.Robotics.Wheels;

namespace PoseGraph.Cli.Commands.Simulating;

/// <summary>The options that choose the simulated robot and its faults.</summary>
internal sealed class RobotOptions
{
    private readonly Option<double?> slip =
        WorldFlags.Between(
            "--slip", "SHARE", "Standard deviation of a wheel's travel over 10 cm [default: 0.02]", 0, 1);

    private readonly Option<double?> noise = WorldFlags.LidarNoise();

    private readonly Option<double?> range =
        WorldFlags.Between("--max-range", "METRES", "Reach of the lidar [default: 3.6]", 0.1, 100);

    private readonly Option<double?> latency = WorldFlags.Latency();

    private readonly Option<double?> scanTime =
        WorldFlags.Between(
            "--scan-time", "SECONDS", "That one sweep takes; 0.2 is a whole turn's [default: 0]", 0, 0.2);

    private readonly Option<double?> scanLatency =
        WorldFlags.Between("--scan-latency", "SECONDS", "From the end of a sweep to the controller [default: 0]", 0, 2);

    private readonly Option<double?> dropped =
        WorldFlags.Between("--dropped", "SHARE", "Beams that get no return [default: 0.01]", 0, 1);

    private readonly Option<double?> wallIntensity =
        WorldFlags.Between("--wall-intensity", "I", "Of a wall, met head on [default: 1500]", 1, 1e9);

    private readonly Option<double?> panelIntensity =
        WorldFlags.Between("--panel-intensity", "I", "Of a reflector, met head on [default: 6000]", 1, 1e9);

    private readonly Option<bool> gyroscope = Flags.Switch("--imu", "Give the robot a gyroscope");

    public Option<RobotModel?> Model { get; } =
        Flags.Choice<RobotModel>("--robot", "Of radius 0.055 m or 0.105 m [default: thymio]");

    public Symbol[] Symbols =>
    [
        Model, slip, noise, range, latency, scanTime, scanLatency, dropped, wallIntensity, panelIntensity, gyroscope,
    ];

    public SimulatedRobot Read(Job job)
    {
        var usual = new SimulatedLidar();
        var lidar = new SimulatedLidar
        {
            ScanTime = job.Get(scanTime) ?? usual.ScanTime,
            Latency = job.Get(scanLatency) ?? usual.Latency,
            Dropped = job.Get(dropped),
            WallIntensity = job.Get(wallIntensity) ?? usual.WallIntensity,
            PanelIntensity = job.Get(panelIntensity) ?? usual.PanelIntensity,
        };
        return new SimulatedRobot(ReadSheet(job), lidar) { HasGyroscope = job.Get(gyroscope) };
    }

    public Robot ReadSheet(Job job)
    {
        var usual = Robot.Of(job.Get(Model) ?? RobotModel.Thymio);
        return usual with
        {
            Slip = job.Get(slip) ?? usual.Slip,
            LidarNoise = job.Get(noise) ?? usual.LidarNoise,
            LidarRange = job.Get(range) ?? usual.LidarRange,
            Latency = job.Get(latency) ?? usual.Latency,
        };
    }
}
