using System.CommandLine;
using PoseGraph.Cli.Common.Robots;
using PoseGraph.Cli.Shell;
using PoseGraph.Robotics.Slam;
using PoseGraph.Robotics.Wheels;

namespace PoseGraph.Cli.Commands.Slam;

/// <summary>The options that give the noise and the odometry's calibration. What is not given is estimated.</summary>
internal sealed class SensorOptions
{
    private readonly Option<double?> speed =
        Flags.Positive("--sigma-v", "S", "Odometry's error in distance, in m/√s [default: estimated]");

    private readonly Option<double?> turnRate =
        Flags.Positive("--sigma-omega", "S", "Its error in heading, in rad/√s [default: estimated]");

    private readonly Option<double?> range =
        Flags.Positive("--sigma-range", "METRES", "The noise of a range [default: estimated]");

    private readonly Option<double?> bearing =
        Flags.Positive("--sigma-bearing", "RADIANS", "The noise of a bearing [default: estimated]");

    private readonly Option<Twist?> scale = Flags.Parsed<Twist>(
        "--odometry-scale",
        "V,OMEGA",
        "The logged velocities over the true ones [default: estimated]",
        "two numbers above 0, such as 1,1",
        text => Flags.ParseNumbers(text) is [> 0 and double ahead, > 0 and double turn]
            ? new Twist(ahead, turn)
            : null);

    private readonly Option<Twist?> bias = Flags.Parsed<Twist>(
        "--odometry-bias",
        "V,OMEGA",
        "What odometry logs at rest, in m/s and rad/s [default: estimated]",
        "two numbers, such as 0,0",
        text => Flags.ParseNumbers(text) is [double ahead, double turn] ? new Twist(ahead, turn) : null);

    private readonly Option<double?> delay =
        Flags.Number("--odometry-delay", "SECONDS", "By which the robot follows its odometry [default: estimated]");

    private readonly Option<RangeCalibration?> ranges = Flags.Parsed<RangeCalibration>(
        "--range-error",
        "OFFSET,K",
        "The metres by which ranges are too long, and 1 if they are depths, else 0 [default: estimated]",
        "an offset and a number from -2 to 2, such as 0,0",
        text => Flags.ParseNumbers(text) is [double offset, >= -2 and <= 2 and double foreshortening]
            ? new RangeCalibration(offset, foreshortening)
            : null);

    public Symbol[] Symbols => [speed, turnRate, range, bearing, scale, bias, delay, ranges];

    public SlamOptions ApplyTo(SlamOptions usual, Job job) => usual with
    {
        Noise = new SlamNoise(
            job.Get(speed) ?? usual.Noise.Speed,
            job.Get(turnRate) ?? usual.Noise.TurnRate,
            job.Get(range) ?? usual.Noise.Range,
            job.Get(bearing) ?? usual.Noise.Bearing),
        Calibration = new OdometryCalibration(
            job.Get(scale) ?? usual.Calibration.Scale,
            job.Get(bias) ?? usual.Calibration.Bias,
            job.Get(delay) ?? usual.Calibration.Delay),
        Ranges = job.Get(ranges) ?? usual.Ranges,
        Unknowns = EstimatorOptions.UnknownsWithout(job, speed, turnRate, range, bearing)
            & ~(job.Has(scale) ? Unknowns.Scale : 0)
            & ~(job.Has(bias) ? Unknowns.Bias : 0)
            & ~(job.Has(delay) ? Unknowns.Delay : 0)
            & ~(job.Has(ranges) ? Unknowns.Ranges : 0),
    };
}
