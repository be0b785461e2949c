using System.CommandLine;
using PoseGraph.Cli.Common.Robots;
using PoseGraph.Cli.Shell;
using PoseGraph.Input;
using PoseGraph.Robotics.Scenarios;
using PoseGraph.Robotics.Slam;
using PoseGraph.Robotics.Worlds;

namespace PoseGraph.Cli.Commands.Simulating;

/// <summary>
/// The options that set up a drive among landmarks. Those that <c>slam</c> has too mean the same here.
/// </summary>
internal sealed class LandmarkOptions
{
    /// <summary>The EKF's work grows with the square of it.</summary>
    private const int MostLandmarks = 500;

    /// <summary>Of one drive, in metres.</summary>
    private const double LongestDrive = 2000;

    private static readonly (string Name, string Value, string Meaning, double Usual)[] Sigmas =
    [
        ("v", "S", "Odometry's true error in distance, in m/√s", new SlamNoise().Speed),
        ("omega", "S", "Its true error in heading, in rad/√s", new SlamNoise().TurnRate),
        ("range", "METRES", "The true noise of a range", new SlamNoise().Range),
        ("bearing", "RADIANS", "The true noise of a bearing", new SlamNoise().Bearing),
    ];

    private readonly Option<LandmarkLayout?> layout =
        Flags.Choice<LandmarkLayout>("--layout", "Of the landmarks [default: ring]");
    private readonly Option<int?> count =
        Flags.Whole("--count", "Landmarks, unless a triangle [default: 12]", 1, MostLandmarks);
    private readonly Option<double?> distance =
        WorldFlags.Between(
            "--distance", "METRES", "Of the landmarks from the middle of the loop [default: 3]", 0.1, 1000);

    private readonly Option<double?> radius =
        WorldFlags.Between("--radius", "METRES", "Of the loop [default: 2]", 0.2, 100);
    private readonly Option<double?> laps =
        WorldFlags.Between("--laps", "N", "Round the loop [default: 2]", 0.1, 100);
    private readonly Option<double?> maxRange =
        Flags.Positive("--max-range", "METRES", "Reach of the sensor [default: 3]");
    private readonly Option<double?>[] real = Array.ConvertAll(
        Sigmas,
        sigma => WorldFlags.Between(
            $"--true-sigma-{sigma.Name}", sigma.Value, $"{sigma.Meaning} [default: {sigma.Usual}]", 0, 10));

    private readonly Option<double?>[] assumed = Array.ConvertAll(
        Sigmas,
        sigma => WorldFlags.Between(
            $"--sigma-{sigma.Name}", sigma.Value, "What the methods assume for it [default: the true one]", 1e-6, 100));

    private readonly Option<bool> estimates = Flags.Switch(
        "--estimate-noise", "Tell the methods nothing but the --sigma options given, as `slam` does");

    private readonly EstimatorOptions estimator = new();

    public Argument<string?> File { get; } =
        WorldFlags.OptionalFile("FILE", "Landmarks as x,y, in place of a layout");

    public Symbol[] Symbols =>
    [
        layout, count, distance, radius, laps, maxRange,
        .. real.Zip(assumed).SelectMany(pair => new[] { pair.First, pair.Second }), estimates, .. estimator.Symbols,
    ];

    public LandmarkCase Read(Job job)
    {
        LandmarkWorld world = ReadWorld(job);
        double[] truly = [.. real.Select((option, index) => job.Get(option) ?? Sigmas[index].Usual)];

        // A method cannot assume that there is no noise at all.
        double[] believed =
        [
            .. assumed.Select((option, index) => job.Get(option)
                ?? (job.Get(estimates) ? Sigmas[index].Usual : Math.Max(truly[index], Sigmas[index].Usual / 100))),
        ];
        return new LandmarkCase(
            job.Get(File) is { } path ? Path.GetFileName(Job.NameOf(path)) : Json.Word(world.Layout),
            world,
            new SlamNoise(truly[0], truly[1], truly[2], truly[3]),
            job.Get(maxRange) ?? LandmarkCase.UsualRange,
            estimator.Read(job) with
            {
                Noise = new SlamNoise(believed[0], believed[1], believed[2], believed[3]),
                Unknowns = job.Get(estimates) ? EstimatorOptions.UnknownsWithout(job, assumed) : Unknowns.None,
                Threads = 1,
            });
    }

    private LandmarkWorld ReadWorld(Job job)
    {
        var world = new LandmarkWorld();
        world = world with
        {
            Layout = job.Get(layout) ?? world.Layout,
            Count = job.Get(count) ?? world.Count,
            Distance = job.Get(distance) ?? world.Distance,
            Radius = job.Get(radius) ?? world.Radius,
            Laps = job.Get(laps) ?? world.Laps,
        };
        if (world.Laps * Math.Tau * world.Radius > LongestDrive)
        {
            throw new InputException($"the drive would be over {LongestDrive} m long", "lower --laps or --radius");
        }

        if (world.Layout == LandmarkLayout.Triangle)
        {
            job.Forbid("another --layout", count);
        }

        if (job.Get(File) is not { } path)
        {
            return world;
        }

        job.ForbidWithFile(layout, count, distance);
        var given = PointList.Read(job.ReadTable(path));
        return given.Points.Length <= MostLandmarks
            ? world with { Given = given.Points }
            : throw given.Fault(MostLandmarks, $"there are over {MostLandmarks} landmarks", "list fewer");
    }
}
