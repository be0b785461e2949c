using System.CommandLine;
using PoseGraph.Cli.Shell;
using PoseGraph.Geometry;
using PoseGraph.Robotics.Navigation;
using PoseGraph.Robotics.Wheels;

namespace PoseGraph.Cli.Commands.Simulate;

/// <summary>A place on the command line: <c>X,Y</c> or <c>X,Y,THETA</c>.</summary>
internal readonly record struct Place(Point2 Point, double? Heading)
{
    public static Option<Place?> Flag(string name, string description, bool takesHeading) => Flags.Parsed<Place>(
        name,
        takesHeading ? "X,Y[,THETA]" : "X,Y",
        description,
        takesHeading ? "x and y in metres and perhaps a heading in radians, such as 0.35,0.35,1.57" : "x and y in metres, such as 1,2.5",
        text => Flags.ParseNumbers(text) switch
        {
            [double x, double y] => new Place(new Point2(x, y), null),
            [double x, double y, double theta] when takesHeading => new Place(new Point2(x, y), Angle.Wrap(theta)),
            _ => null,
        });
}

/// <summary>The options that choose the simulated robot and its faults.</summary>
internal sealed class RobotOptions
{
    private readonly Option<double?> slip =
        Between("--slip", "SHARE", "Standard deviation of a wheel's travel over 10 cm [default: 0.02]", 0, 1);

    private readonly Option<double?> noise =
        Between("--lidar-noise", "METRES", "Standard deviation of a range [default: 0.01]", 0, 1);

    private readonly Option<double?> range = Between("--lidar-range", "METRES", "Reach of the lidar [default: 3.6]", 0.1, 100);

    private readonly Option<double?> latency = Between("--latency", "SECONDS", "Delay of each command [default: 0.1]", 0, 2);

    public Option<RobotModel?> Model { get; } =
        Flags.Choice<RobotModel>("--robot", "Of radius 0.055 m or 0.105 m [default: thymio]");

    public Symbol[] Options => [Model, slip, noise, range, latency];

    public static Option<double?> Between(string name, string valueName, string description, double least, double most) =>
        Flags.Parsed<double>(
            name,
            valueName,
            description,
            $"a number from {least} to {most}",
            text => Flags.ParseNumber(text) is { } value && value >= least && value <= most ? value : null);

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
