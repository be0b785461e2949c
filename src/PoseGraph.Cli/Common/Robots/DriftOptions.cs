using System.CommandLine;
using PoseGraph.Cli.Shell;
using PoseGraph.Robotics.Wheels;

namespace PoseGraph.Cli.Common.Robots;

/// <summary>The options that say how far odometry can be trusted.</summary>
/// <param name="usual">The defaults.</param>
internal sealed class DriftOptions(Drift usual)
{
    private readonly Option<double?> speed =
        Flags.Positive("--sigma-v", "S", $"Odometry's error in distance, in m/√s [default: {usual.Speed}]");

    private readonly Option<double?> turnRate =
        Flags.Positive("--sigma-omega", "S", $"Its error in heading, in rad/√s [default: {usual.TurnRate}]");

    public Symbol[] Symbols => [speed, turnRate];

    public Drift Read(Job job) => new(job.Get(speed) ?? usual.Speed, job.Get(turnRate) ?? usual.TurnRate);
}
