using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.Mapping.Calibration;
using PoseGraph.Mapping.Grids;
using PoseGraph.Mapping.Loops;
using PoseGraph.Mapping.Tracking;
using PoseGraph.Model;
using PoseGraph.Recordings;

namespace PoseGraph.Mapping;

/// <summary>
/// Makes a map from laser scans: it tracks them, finds loops, selects the true ones, and solves the graph.
/// </summary>
/// <param name="source">The scans.</param>
/// <param name="threads">Null for all. The result is the same.</param>
/// <param name="observer">Is told of the progress.</param>
internal sealed class Mapper(ScanSource source, int? threads = null, Action<MapProgress>? observer = null)
{
    /// <summary>
    /// The scale, the mount and the order of a sweep are estimated from this many scans at the start.
    /// </summary>
    private const int SurveyedScans = 5000;

    /// <summary>A gain in fit that is no chance, and so may overrule the order of sweep that a driver states.</summary>
    private const double ClearGain = 0.005;

    private const int MostCorrections = 4;

    public LaserMap Run()
    {
        IEnumerable<RecordedScan> surveyed =
            source.Scans.Where(recorded => recorded.Scan.Ranges.Any(double.IsFinite)).Take(SurveyedScans);
        double cell = MapScale.CellOf(surveyed.Select(recorded => recorded.Scan)) ?? throw new InputException(
            source.Name, 0, $"the scans of {source.Topic} have no returns", "check the lidar and its limits of range");
        MountEstimate? mount = source is { HasMount: false, OdometryTopic: not null }
            ? MountEstimate.Of(surveyed, cell, Reporter("placing the lidar", Math.Min(source.Count, SurveyedScans)))
            : null;
        IEnumerable<RecordedScan> scans = mount is null ? source.Scans : source.Scans.Select(mount.ApplyTo);
        Track asRecorded = Tracker.Follow(scans, cell, Reporter("matching scans", source.Count));
        Track track = CorrectSweeps(scans, asRecorded);

        var closing = new LoopClosing(track, threads);
        Graph graph = closing.Run(progress => observer?.Invoke(progress));
        Pose2[] poses = graph.Vertices.Poses.Planar.ToArray();
        PosedScan[] kept = [.. poses.Zip(track.Keyframes, (pose, frame) => new PosedScan(pose, frame.Recorded.Scan))];
        var path = new Trajectory(
            PoseList.Of(track.PathThrough(poses)), Times: Array.ConvertAll(track.Scans, scan => scan.Time));
        Doubt[] doubts = Doubt.Find(track, kept, closing.Rejected);
        return new LaserMap(path, graph with { Name = source.Name }, kept, closing.Rejected.Count, doubts)
        {
            Cell = cell,
            Mount = mount,
            IsSweepCorrected = !ReferenceEquals(track, asRecorded),
        };
    }

    private Action<int> Reporter(string stage, int total) => done => observer?.Invoke(new(stage, done, total));

    /// <summary>
    /// Drivers often misstate the timing of their beams, so a correction must improve the fit to be kept.
    /// </summary>
    private Track CorrectSweeps(IEnumerable<RecordedScan> scans, Track asRecorded)
    {
        if (!new SweepCorrection(asRecorded, isReversed: false).IsNeeded)
        {
            return asRecorded;
        }

        bool isReversed = TrialFit(reversed: true) > TrialFit(reversed: false) + ClearGain;
        Track best = asRecorded;
        for (int round = 0; round < MostCorrections; round++)
        {
            // Scans that are much bent give poor velocities, so a correction that helped is made again.
            Track track = Follow(new SweepCorrection(best, isReversed) { IsRefinement = round > 0 }, source.Count);
            double gain = track.MeanFit - best.MeanFit;
            best = gain > 0 ? track : best;
            if (gain < ClearGain)
            {
                break;
            }
        }

        return best;

        double TrialFit(bool reversed) =>
            Follow(new SweepCorrection(asRecorded, reversed), Math.Min(source.Count, SurveyedScans)).MeanFit;

        Track Follow(SweepCorrection correction, int count) =>
            Tracker.Follow(correction.ApplyTo(scans.Take(count)), asRecorded.Cell, Reporter("straightening", count));
    }
}
