using System.CommandLine;
using PoseGraph.Cli.Shell;
using PoseGraph.Input;
using PoseGraph.Workflows.Generation;

namespace PoseGraph.Cli.Commands.Generating;

/// <summary>The options that say what <c>generate</c> simulates.</summary>
internal sealed class GeneratorInput
{
    private const int MostPoses = 2_000_000;
    private const double LeastSigma = 1e-9, MostSigma = 1e3, MostRotationSigma = 1;

    private readonly Option<World?> world = Flags.Choice<World>(
        "--world", "A floor of corridors and rooms (2D), or a multi-storey car park (3D) [default: building]");

    private readonly Option<int?> poses =
        Flags.Whole("--poses", "Length of the drive; the world grows with it [default: 1000]", 2, MostPoses);

    private readonly Option<string?> sigma = Flags.Text(
        "--sigma",
        "S",
        "Standard deviations of the noise: x,y,θ, or x,y,z,qx,qy,qz [default: 0.02,0.02,0.01; in 3D 0.05 and 0.005]");

    private readonly Option<string?> loopSigma = Flags.Text("--sigma-loop", "S", "The same for loop closures alone");
    private readonly Option<ResidualFrame?> frame =
        Flags.Choice<ResidualFrame>("--frame", "Frame of the 2D noise, if x and y differ [default: local]");

    private readonly Option<double?> loopRate = Flags.Parsed<double>(
        "--loop-rate",
        "P",
        "The chance that a pose at a known place closes a loop [default: 0.3]",
        "a number from 0 to 1",
        text => Flags.ParseNumber(text) is >= 0 and <= 1 and double rate ? rate : null);

    private readonly Option<int?> falseLoops =
        Flags.Whole("--false-loops", "Add this many wrong loop closures, listed in NAME.false-loops.csv", 0, MostPoses);

    private readonly Option<int?> seed = Flags.Seed();

    /// <summary>For <c>Takes</c>.</summary>
    public Symbol[] Symbols => [world, poses, sigma, loopSigma, frame, loopRate, falseLoops, seed];

    public GeneratorOptions OptionsOf(Job job)
    {
        var usual = new GeneratorOptions(job.Get(world) ?? World.Building);
        return usual with
        {
            Poses = job.Get(poses) ?? usual.Poses,
            Sigma = Deviations(job, sigma, usual) ?? usual.Sigma,
            LoopSigma = Deviations(job, loopSigma, usual),
            Frame = usual.Dimension == 2 ? job.Get(frame) ?? usual.Frame : usual.Frame,
            LoopRate = job.Get(loopRate) ?? usual.LoopRate,
            FalseLoops = job.Get(falseLoops) ?? 0,
            Seed = job.Get(seed) ?? usual.Seed,
        };
    }

    private static double[]? Deviations(Job job, Option<string?> option, GeneratorOptions usual)
    {
        if (job.Get(option) is not { } text)
        {
            return null;
        }

        string example = $"write for example {option.Name} {string.Join(',', usual.Sigma)}";
        if (Flags.ParseNumbers(text) is not { } values || values.Length != usual.Sigma.Length)
        {
            throw new InputException(
                $"{option.Name} must be {usual.Sigma.Length} numbers in a {usual.Dimension}D world, not '{text}'",
                example);
        }

        return values.Min() >= LeastSigma && values.Max() <= MostSigma
            && values[usual.Dimension..].Max() <= MostRotationSigma
            ? values
            : throw new InputException(
                $"{option.Name} must be from 1e-9 to {MostSigma} for positions "
                + $"and to {MostRotationSigma} for rotations, not '{text}'",
                example);
    }
}
