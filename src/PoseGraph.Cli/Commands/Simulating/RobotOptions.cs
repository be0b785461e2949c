using System.CommandLine;
using PoseGraph.Cli.Shell;
using PoseGraph.Robotics.Navigation;
using PoseGraph.Robotics.Wheels;

namespace PoseGraph.Cli.Commands.Simulating;

/// <summary>The options that choose the simulated robot and its faults.</summary>
internal sealed class RobotOptions
{
    private readonly Option<double?> slip =
        SimulateFlags.Between(
            "--slip", "SHARE", "Standard deviation of a wheel's travel over 10 cm [default: 0.02]", 0, 1);

    private readonly Option<double?> noise =
        SimulateFlags.Between("--sigma-range", "METRES", "The noise of a lidar's range [default: 0.01]", 0, 1);

    private readonly Option<double?> range =
        SimulateFlags.Between("--max-range", "METRES", "Reach of the lidar [default: 3.6]", 0.1, 100);

    private readonly Option<double?> latency =
        SimulateFlags.Between("--latency", "SECONDS", "Delay of each command [default: 0.1]", 0, 2);

    public Option<RobotModel?> Model { get; } =
        Flags.Choice<RobotModel>("--robot", "Of radius 0.055 m or 0.105 m [default: thymio]");

    public Symbol[] Symbols => [Model, slip, noise, range, latency];

    public Robot Read(Job job)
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
