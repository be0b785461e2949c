using PoseGraph.Geometry;
using PoseGraph.IO.Graphs;
using PoseGraph.IO.Trajectories;
using PoseGraph.Robotics.Logs;
using PoseGraph.Robotics.Navigation;
using PoseGraph.Robotics.Slam;
using PoseGraph.Robotics.Wheels;
using PoseGraph.Robotics.Worlds;

namespace PoseGraph.Robotics.Simulation;

/// <summary>A recorded run as the files that the other commands read, each with its name in the folder.</summary>
internal static class RunLogs
{
    /// <summary>Landmarks are sighted, and the velocity logged, once in so many cycles.</summary>
    private const int CyclesPerSighting = 50, CyclesPerReading = 5;

    /// <summary>The landmarks are the beacons, or else the ends of the walls.</summary>
    public static IEnumerable<(string Name, Action<Stream> Write)> Files(Recording run)
    {
        (Robot robot, Arena arena, int seed) = run;
        Point2[] landmarks =
            [.. arena.Beacons.Length > 0 ? arena.Beacons.Select(beacon => beacon.Centre) : arena.Corners];
        var noise = new SlamNoise(Range: 2 * robot.LidarNoise, Bearing: robot.LidarNoise > 0 ? RayCaster.BeamStep : 0);
        (LandmarkLog log, SlamTruth truth) =
            Sightings(run, new SightingSensor(arena, landmarks, robot.LidarRange, noise, seed));
        return Files(run, log, truth, RunGraph.Of(run));
    }

    public static IEnumerable<(string Name, Action<Stream> Write)> Files(
        Recording run, LandmarkLog log, SlamTruth truth, RunGraph graph)
    {
        yield return ("wheels.csv", stream => LogWriter.WriteWheels(
            stream, new WheelLog(run.Robot.Drive, run.Times, [.. run.Turns], [.. run.Truth])));
        yield return ("scans.csv", stream => LogWriter.WriteScans(stream, run.Scans()));
        yield return Poses("truth.csv", run.TruePath);
        yield return Poses("estimate.csv", new Trajectory(PoseList.Of([.. run.Estimate]), Times: run.Times));
        if (run.Arena.Walls.Length > 0)
        {
            yield return ("walls.csv", stream => WallList.Write(stream, run.Arena.Walls));
        }

        if (run.Arena.Beacons.Length > 0)
        {
            yield return ("beacons.csv", stream => LogWriter.WriteBeacons(stream, run.Arena.Beacons));
        }

        yield return ("graph.g2o", stream => GraphWriter.Write(stream, graph.Graph, graph.Graph.Vertices));
        yield return Poses("graph.truth.csv", graph.Truth);
        foreach ((string name, Action<Stream> write) in LogWriter.LandmarkFiles(log, truth))
        {
            yield return (Path.Combine("landmarks", name), write);
        }
    }

    /// <summary>
    /// A run as a SLAM method gets it: the encoders' mean velocity ten times a second, and sightings once.
    /// </summary>
    public static (LandmarkLog Log, SlamTruth Truth) Sightings(Recording run, SightingSensor sensor)
    {
        IEnumerable<TwistReading> readings = run.Turns.Skip(1).Chunk(CyclesPerReading).Select((turns, index) =>
        {
            var mean = new WheelPair(turns.Average(turn => turn.Left), turns.Average(turn => turn.Right));
            Twist twist = run.Robot.Drive.TwistOf(1 / Robot.Cycle * mean);
            return new TwistReading(Recording.TimeOf(index * CyclesPerReading), twist);
        });
        IEnumerable<Sighting> sightings = run.Truth.Index().Where(entry => entry.Index % CyclesPerSighting == 0)
            .SelectMany(entry => sensor.Look(Recording.TimeOf(entry.Index), entry.Item));
        int last = run.Truth.Count - 1;
        int[] read = [.. Enumerable.Range(0, last + 1).Where(cycle => cycle % CyclesPerReading == 0 || cycle == last)];
        var path = new Trajectory(
            PoseList.Of(Array.ConvertAll(read, cycle => run.Truth[cycle])),
            Times: Array.ConvertAll(read, Recording.TimeOf));
        return (
            new LandmarkLog([.. readings, new(Recording.TimeOf(last), default)], [.. sightings]),
            new SlamTruth(path, sensor.Map));
    }

    private static (string, Action<Stream>) Poses(string name, Trajectory path) =>
        (name, stream => TrajectoryWriter.Write(stream, path, PoseFormat.Csv));
}
