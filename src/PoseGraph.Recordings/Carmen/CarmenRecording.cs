using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.IO.Trajectories;
using PoseGraph.Recordings.Streams;

namespace PoseGraph.Recordings.Carmen;

/// <summary>
/// A CARMEN log. Its topics are the tags of its records. Stamps may step back, so the order is the file's.
/// </summary>
internal sealed class CarmenRecording : Recording
{
    private static readonly TopicChoice PoseChoice = new("poses", "--topic", "FLASER", "ROBOTLASER1", "ODOM");
    private static readonly TopicChoice ScanChoice = new("laser scans", "--scan-topic", "ROBOTLASER1", "FLASER");

    private readonly RecordingFile file;
    private readonly Diagnostics diagnostics;
    private readonly OrderedDictionary<string, Series> topics = [];

    public CarmenRecording(RecordingFile file, Diagnostics diagnostics)
    {
        this.file = file;
        this.diagnostics = diagnostics;
        long count = 0;
        foreach (CarmenRecord record in CarmenParser.Read(file, diagnostics))
        {
            RecordingLimits.Check(file.Name, ++count, RecordingLimits.Samples, "poses and scans");
            if (!topics.TryGetValue(record.Tag, out Series? series))
            {
                series = new Series(record.Robot.Between(record.Laser));
                topics[record.Tag] = series;
            }

            series.Add(record);
        }
    }

    public override TrajectoryFile ReadPath(string? topic)
    {
        string chosen = PoseChoice.Pick(file.Name, [.. topics.Keys], topic, diagnostics) ?? throw Lacks("poses");
        Series series = topics[chosen];
        PoseList poses = PoseList.Of([.. series.Records.Select(series.PoseOf)]);
        return new TrajectoryFile(file.Name, new Trajectory(poses, Times: [.. series.Records.Select(one => one.Time)]));
    }

    public override GpsLog ReadFixes(string? topic) => throw Lacks("GPS fixes");

    public override ScanSource ReadScans(string? scanTopic, string? odometryTopic)
    {
        string[] candidates = [.. topics.Keys.Where(tag => topics[tag].Beams > 0)];
        string chosen = ScanChoice.Pick(file.Name, candidates, scanTopic, diagnostics) ?? throw Lacks("laser scans");
        if (odometryTopic is not (null or "none") && odometryTopic != chosen)
        {
            throw new InputException(
                file.Name, 0, "each scan of a CARMEN log has its own odometry", "drop --odometry-topic");
        }

        Series series = topics[chosen];
        bool hasOdometry = odometryTopic != "none" && series.Moves;
        IEnumerable<RecordedScan> scans = CarmenParser.Read(file, new Diagnostics())
            .Where(record => record.Tag == chosen)
            .Take(series.Records.Count)
            .Select(record => new RecordedScan(series.ScanOf(record), hasOdometry ? series.PoseOf(record) : null));
        return ScanSource.Of(file.Name, series.Records.Count, series.Beams, scans) with
        {
            Topic = chosen,
            OdometryTopic = hasOdometry ? chosen : null,
        };
    }

    private InputException Lacks(string content) =>
        new(file.Name, 0, $"there are no {content} in this log", "give a log with FLASER or ROBOTLASER1 records");

    /// <summary>The records of one tag, without their scans.</summary>
    /// <param name="mount">The laser as seen from the robot in the first.</param>
    private sealed class Series(Pose2 mount)
    {
        private double longest;
        private int strays;

        public List<CarmenRecord> Records { get; } = [];

        public long Beams { get; private set; }

        public bool Moves => Records.Exists(record => PoseOf(record) != PoseOf(Records[0]));

        /// <summary>
        /// A corrected log moves the laser's poses and leaves the robot's, so they are no longer one body.
        /// </summary>
        private bool IsRigid => 2 * strays < Records.Count;

        public void Add(CarmenRecord record)
        {
            Records.Add(record with { Scan = null });
            Pose2 stray = mount.Between(record.Robot.Between(record.Laser));
            strays += stray.Position.Length + Math.Abs(stray.Theta) > 0.02 ? 1 : 0;
            foreach (double range in record.Scan?.Ranges ?? [])
            {
                longest = double.IsFinite(range) && range > longest ? range : longest;
                Beams++;
            }
        }

        public Pose2 PoseOf(CarmenRecord record) => IsRigid ? record.Robot : record.Laser;

        public LidarScan ScanOf(CarmenRecord record)
        {
            // The older records do not state their laser's reach, so it is taken from the longest range in the log.
            double reach = record.Tag is "FLASER" or "RLASER" ? CarmenParser.ReturnShare * longest : double.MaxValue;
            foreach (ref double range in record.Scan!.Ranges.AsSpan())
            {
                range = range < reach ? range : double.PositiveInfinity;
            }

            return record.Scan with { Mount = IsRigid ? mount : Pose2.Identity };
        }
    }
}
