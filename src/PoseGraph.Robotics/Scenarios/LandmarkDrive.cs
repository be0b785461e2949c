using PoseGraph.Geometry;
using PoseGraph.Model;
using PoseGraph.Robotics.Lidar;
using PoseGraph.Robotics.Live;
using PoseGraph.Robotics.Logs;
using PoseGraph.Robotics.Navigation;
using PoseGraph.Robotics.Simulation;
using PoseGraph.Robotics.Slam;
using PoseGraph.Robotics.Wheels;
using PoseGraph.Robotics.Worlds;

namespace PoseGraph.Robotics.Scenarios;

/// <summary>
/// What one method made of a drive among landmarks. Lengths are in metres; NaN is "no landmarks to judge".
/// </summary>
/// <param name="Method">Which one.</param>
/// <param name="PathError">The RMSE after rigid alignment.</param>
/// <param name="OdometryError">The same for dead reckoning.</param>
/// <param name="MapError">The same for the landmarks.</param>
/// <param name="Ellipse">The mean of the longer half axes of the landmarks' 95% ellipses.</param>
/// <param name="Covered">The share of those ellipses that hold the true landmark, with no alignment.</param>
/// <param name="PosesCovered">The same share for the poses.</param>
/// <param name="Rejected">The share of the sightings that the gate turned away.</param>
/// <param name="Landmarks">How many are in the map.</param>
/// <param name="Converged">False if the optimizer gave up.</param>
internal sealed record LandmarkScore(
    SlamMethod Method,
    double PathError,
    double OdometryError,
    double MapError,
    double Ellipse,
    double Covered,
    double PosesCovered,
    double Rejected,
    double Landmarks,
    bool Converged);

/// <summary>
/// A looping drive among landmarks, and its logs. The odometry's noise is added to what the encoders count, so the
/// true path is the same in every case that is compared. Landmarks are no obstacles.
/// </summary>
internal sealed class LandmarkDrive
{
    private readonly Recording recording;

    public LandmarkDrive(Robot robot, LandmarkCase setting, int seed)
    {
        Setting = setting;
        LandmarkWorld world = setting.World;
        robot = robot with { Slip = 0 };
        var simulator = new Simulator(robot, new Arena([]), world.Start, seed, records: true);
        var pilot = new Pilot(robot, new CircleDriver(robot, world.Radius, world.Laps), world.Start);
        Outcome outcome = simulator.Drive(pilot, world.Start, robot.TimeFor(world.Laps * Math.Tau * world.Radius, 0));

        Point2[] landmarks = world.Landmarks(seed);
        var arena = new Arena([], Array.ConvertAll(landmarks, centre => new Beacon(centre, BeaconReader.UsualRadius)));
        var random = new RandomSource(seed, RandomStream.Odometry);
        recording = simulator.Recording! with { Arena = arena, Turns = simulator.Recording.Turns.ConvertAll(Counted) };
        Run = simulator.Report(outcome) with { Recording = recording };
        (Log, Truth) =
            RunLogs.Sightings(recording, new SightingSensor(arena, landmarks, setting.Range, setting.Noise, seed));

        WheelPair Counted(WheelPair turns)
        {
            (double distance, double turn) = robot.Drive.TwistOf(turns);
            double root = Math.Sqrt(Robot.Cycle);
            return robot.Drive.SpeedsFor(
                new Twist(
                    distance + random.Gaussian(root * setting.Noise.Speed),
                    turn + random.Gaussian(root * setting.Noise.TurnRate)));
        }
    }

    public LandmarkCase Setting { get; }

    public Run Run { get; }

    public LandmarkLog Log { get; }

    public SlamTruth Truth { get; }

    public SlamResult Solve(SlamMethod method) =>
        LandmarkSlam.Run(Log, Setting.Options with { Method = method, Seed = Run.Seed, Start = Setting.World.Start });

    public LandmarkScore Score(SlamMethod method, SlamResult result)
    {
        var score = SlamScore.Of(result, Truth, Setting.Options.Association);
        return new LandmarkScore(
            method,
            score.Path!.Absolute.Translation.Rmse,
            score.Odometry!.Absolute.Translation.Rmse,
            score.Map?.Rmse ?? double.NaN,
            Mean(landmark => Math.Sqrt(Gaussian2.Bound) * landmark.Covariance.Axes.Major),
            Mean(landmark => landmark.Gaussian.Covers(TruePlace(landmark)) ? 1 : 0),
            score.Covered ?? double.NaN,
            (double)result.Rejected / (result.Rejected + result.Used),
            result.Landmarks.Length,
            result.Converged);

        double Mean(Func<MappedLandmark, double> figure) =>
            result.Landmarks.Select(figure).DefaultIfEmpty(double.NaN).Average();
    }

    /// <summary>The recording with a method's path as its estimate; each pose holds until the next.</summary>
    public Recording RecordingOf(SlamResult result) => recording with
    {
        Snapshots = [.. result.Snapshots],
        Estimate =
        [
            .. recording.Times.Select(time => Array.BinarySearch(result.Times, time))
                .Select(at => result.Poses[at >= 0 ? at : ~at - 1]),
        ],
    };

    /// <summary>The logs, with a method's path as the estimate and as the vertices of the graph.</summary>
    public IEnumerable<(string Name, Action<Stream> Write)> Files(SlamResult result)
    {
        Graph graph = result.ToGraph("graph");
        Pose2[] truth = Array.ConvertAll(result.Times, time => recording.Truth[(int)Math.Round(time / Robot.Cycle)]);
        return RunLogs.Files(
            RecordingOf(result), Log, Truth, new RunGraph(graph, new Trajectory(PoseList.Of(truth), graph.PoseIds)));
    }

    private Point2 TruePlace(MappedLandmark landmark) => Setting.Options.Association == Association.Known
        ? Truth.Landmarks![landmark.Id]
        : Truth.Landmarks!.Values.MinBy(place => (place - landmark.Position).LengthSquared);
}
