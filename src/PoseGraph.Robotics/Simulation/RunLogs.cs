using PoseGraph.Formats;
using PoseGraph.Geometry;
using PoseGraph.Robotics.Logs;
using PoseGraph.Robotics.Navigation;
using PoseGraph.Robotics.Slam;
using PoseGraph.Robotics.Wheels;
using PoseGraph.Robotics.Worlds;

namespace PoseGraph.Robotics.Simulation;

/// <summary>A recorded run as the files that the other commands read.</summary>
internal static class RunLogs
{
    /// <summary>Landmarks are sighted, and the velocity logged, once in so many cycles.</summary>
    private const int CyclesPerSighting = 50, CyclesPerReading = 5;

    /// <summary>Each with its name in the folder.</summary>
    public static IEnumerable<(string Name, Action<Stream> Write)> Files(Recording run)
    {
        double[] times = run.Times;
        var truth = new Trajectory(PoseList.Of([.. run.Truth]), Times: times);
        yield return ("wheels.csv", stream => LogWriter.WriteWheels(
            stream, new WheelLog(run.Robot.Drive, times, [.. run.Turns], [.. run.Truth])));
        yield return ("scans.csv", stream => LogWriter.WriteScans(stream, run.Scans()));
        yield return Poses("truth.csv", truth);
        yield return Poses("estimate.csv", truth with { Poses = PoseList.Of([.. run.Estimate]) });
        yield return ("walls.csv", stream => WallList.Write(stream, run.Arena.Walls));
        if (run.Arena.Beacons.Length > 0)
        {
            yield return ("beacons.csv", stream => LogWriter.WriteBeacons(stream, run.Arena.Beacons));
        }

        var graph = RunGraph.Of(run);
        yield return ("graph.g2o", stream => GraphWriter.Write(stream, graph.Graph, graph.Graph.Vertices));
        yield return Poses("graph.truth.csv", graph.Truth);

        Point2[] landmarks = run.Arena.Beacons.Length > 0 ? [.. run.Arena.Beacons.Select(beacon => beacon.Centre)] : [.. run.Arena.Corners];
        var noise = new SlamNoise(Range: 2 * run.Robot.LidarNoise, Bearing: run.Robot.LidarNoise > 0 ? RayCaster.BeamStep : 0);
        var sensor = new SightingSensor(run.Arena, landmarks, run.Robot.LidarRange, noise, run.Seed);
        var log = new LandmarkLog(Readings(run), Sightings(run, sensor, CyclesPerSighting));
        foreach ((string name, Action<Stream> write) in LogWriter.LandmarkFiles(log, new SlamTruth(truth, sensor.Map)))
        {
            yield return (Path.Combine("landmarks", name), write);
        }
    }

    /// <summary>The mean velocity by the encoders, ten times a second. The last reading only marks the end.</summary>
    public static TwistReading[] Readings(Recording run) =>
    [
        .. run.Turns.Skip(1).Chunk(CyclesPerReading).Select((turns, index) => new TwistReading(
            Recording.TimeOf(index * CyclesPerReading),
            run.Robot.Drive.TwistOf(1 / Robot.Cycle * new WheelPair(turns.Average(turn => turn.Left), turns.Average(turn => turn.Right))))),
        new(Recording.TimeOf(run.Turns.Count - 1), default),
    ];

    public static Sighting[] Sightings(Recording run, SightingSensor sensor, int cyclesApart) =>
    [
        .. run.Truth.Index().Where(entry => entry.Index % cyclesApart == 0)
            .SelectMany(entry => sensor.Look(Recording.TimeOf(entry.Index), entry.Item)),
    ];

    private static (string, Action<Stream>) Poses(string name, Trajectory path) =>
        (name, stream => TrajectoryWriter.Write(stream, path, PoseFormat.Csv));
}
