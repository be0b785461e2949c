using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.IO.Trajectories;
using PoseGraph.Recordings.Containers;

namespace PoseGraph.Recordings.Ros;

/// <summary>A recording of ROS messages, in any container. A pair of frames is named <c>/tf:PARENT.CHILD</c>.</summary>
internal sealed class RosRecording : Recording
{
    private const string FramePrefix = "/tf:";

    /// <summary>A scan this many seconds beyond either end of the odometry has none.</summary>
    private const double OdometryMargin = 0.3;

    private static readonly TopicChoice PoseChoice = new("poses", "--topic");
    private static readonly TopicChoice FixChoice = new("GPS fixes", "--topic");
    private static readonly TopicChoice ScanChoice = new("laser scans", "--scan-topic", "/scan", "/base_scan");
    private static readonly TopicChoice OdometryChoice = new("odometry poses", "--odometry-topic", "/odom");

    private readonly string name;
    private readonly MessageSource source;
    private readonly Diagnostics diagnostics;
    private readonly TopicIndex index;
    private readonly SortedSet<string> allTopics = new(StringComparer.Ordinal);

    public RosRecording(string name, MessageSource source, Diagnostics diagnostics)
    {
        this.name = name;
        this.source = source;
        this.diagnostics = diagnostics;
        index = new TopicIndex(name, diagnostics);
        foreach (Message message in source.Read(Wants, diagnostics))
        {
            index.Add(message);
        }

        bool Wants(Channel channel)
        {
            allTopics.Add(Names.Printable($"{channel.Topic} ({channel.Type})"));
            return MessageKinds.Of(channel) != MessageKind.Other;
        }
    }

    public override TrajectoryFile ReadPath(string? topic)
    {
        // Fixes are a path too, but they do not compete with poses when no topic is named.
        string[] candidates = NamesOf(found => found.Poses.Count > 0);
        if (topic is not null || candidates.Length == 0)
        {
            candidates = NamesOf(found => found.Poses.Count + found.Fixes.Count > 0);
        }

        if (topic is null ? candidates.Length == 0 : topic is "/tf" or "tf")
        {
            candidates = [.. index.Frames.Moving.Select(link => $"{FramePrefix}{link.Parent}.{link.Child}")];
            topic = null;
        }

        Topic chosen = PosesOf(PoseChoice, candidates, topic) ?? throw Lacks("poses");
        return chosen.Fixes.Count > 0
            ? LogOf(chosen).ToFile()
            : new TrajectoryFile(name, chosen.Poses.ToTrajectory(chosen.HasTimes));
    }

    public override GpsLog ReadFixes(string? topic) =>
        LogOf(Pick(FixChoice, found => found.Fixes.Count > 0, topic) ?? throw Lacks("GPS fixes"));

    public override ScanSource ReadScans(string? scanTopic, string? odometryTopic)
    {
        Topic scans = Pick(ScanChoice, found => found.Kind.IsScan(), scanTopic) ?? throw Lacks("laser scans");
        Topic? odometry = FindOdometry(scans, odometryTopic);
        string robot = odometry?.Frame is { Length: > 0 } moved
            ? moved
            : index.Frames.Ancestry(scans.Frame).FindLast(IsRobot) ?? scans.Frame;
        Pose3? mount = index.Frames.Lookup(robot, scans.Frame, scans.ScanTimes[0]);
        if (Math.Abs(UpOf(mount ?? Pose3.Identity)) < 0.9)
        {
            diagnostics.Warn(
                "tilted_lidar", name, 0, $"the lidar of {scans.Name} is not level", "the map may be wrong");
        }

        if (odometry is not null && !scans.ScanTimes.Exists(time => Covers(odometry, time)))
        {
            diagnostics.Warn(
                "clocks_apart",
                name,
                0,
                $"the stamps of {scans.Name} and {odometry.Name} do not overlap",
                "the odometry is not used");
            odometry = null;
        }

        IEnumerable<RecordedScan> recorded = InOrder(scans).Select(scan => new RecordedScan(
            Mounted(scan, mount ?? Pose3.Identity),
            odometry is not null && Covers(odometry, scan.Time) ? odometry.Poses.At(scan.Time).Flatten() : null));
        return ScanSource.Of(name, scans.Count, scans.Beams, recorded) with
        {
            Topic = scans.Name,
            OdometryTopic = odometry?.Name,
            HasMount = mount is not null,
        };
    }

    private static bool IsRobot(string frame) =>
        frame.EndsWith("base_link", StringComparison.Ordinal)
        || frame.EndsWith("base_footprint", StringComparison.Ordinal);

    private static bool Covers(Topic odometry, double time) =>
        time >= odometry.Poses.Times[0] - OdometryMargin && time <= odometry.Poses.Times[^1] + OdometryMargin;

    /// <summary>How far up a lidar's own z axis points: 1 if it is level, and −1 if it is upside down.</summary>
    private static double UpOf(Pose3 mount) => mount.Rotation.Rotate(new Point3(0, 0, 1)).Z;

    /// <summary>Seen from above, a lidar that hangs upside down sweeps the other way.</summary>
    private static LidarScan Mounted(LidarScan scan, Pose3 mount) => UpOf(mount) >= 0
        ? scan with { Mount = mount.Flatten() }
        : scan with { Mount = mount.Flatten(), FirstAngle = -scan.FirstAngle, AngleStep = -scan.AngleStep };

    private static LidarScan? TryDecode(Message message, MessageKind kind)
    {
        try
        {
            var reader = new MessageReader(message);
            return ScanDecoder.Read(ref reader, kind, TopicIndex.TimeOf(reader.ReadHeader().Time, message));
        }
        catch (InvalidDataException)
        {
            // The index has warned of it.
            return null;
        }
    }

    /// <summary>An odometry topic, or else the transform above the lidar that leads out of an odometry frame.</summary>
    private Topic? FindOdometry(Topic scans, string? wanted)
    {
        if (wanted == "none")
        {
            return null;
        }

        string[] candidates = wanted is null
            ? NamesOf(found => found.Kind == MessageKind.Odometry)
            : NamesOf(found => found.Poses.Count > 0 && found.HasTimes);
        if (wanted is null ? candidates.Length == 0 : wanted is "/tf" or "tf")
        {
            List<string> above = index.Frames.Ancestry(scans.Frame);
            candidates =
            [
                .. index.Frames.Moving.Where(link => above.Contains(link.Child))
                    .OrderByDescending(link => link.Parent.Contains("odom", StringComparison.Ordinal))
                    .ThenByDescending(link => IsRobot(link.Child))
                    .Take(1)
                    .Select(link => $"{FramePrefix}{link.Parent}.{link.Child}"),
            ];
            wanted = candidates.Length > 0 ? null : wanted;
        }

        return PosesOf(OdometryChoice, candidates, wanted);
    }

    private Topic? PosesOf(TopicChoice choice, string[] candidates, string? wanted)
    {
        string? chosen = wanted?.StartsWith(FramePrefix, StringComparison.Ordinal) == true
            ? wanted
            : choice.Pick(name, candidates, wanted, diagnostics);
        if (chosen?.StartsWith(FramePrefix, StringComparison.Ordinal) != true)
        {
            return index.Topics.FirstOrDefault(found => found.Name == chosen && !found.Kind.IsScan());
        }

        return chosen[FramePrefix.Length..].Split('.', 2) is [var parent, var child]
            && index.Frames.Series(parent, child) is { } poses
                ? new Topic(chosen, MessageKind.Transform) { Poses = poses, Frame = child }
                : throw new InputException(
                    name,
                    0,
                    $"no transforms join the frames of {chosen}",
                    $"name two frames of one tree, as in {choice.Option} {FramePrefix}odom.base_link");
    }

    /// <summary>
    /// A receiver without a height reports NaN or zero. If any has one, the fixes without are left out.
    /// </summary>
    private GpsLog LogOf(Topic topic)
    {
        bool hasHeights = topic.Fixes.Exists(fix => Math.Abs(fix.Position.Z) > 0);
        IEnumerable<GpsFix> fixes = hasHeights
            ? topic.Fixes.Where(fix => !double.IsNaN(fix.Position.Z))
            : topic.Fixes.Select(fix => fix with { Position = fix.Position with { Z = 0 } });
        return GpsLog.FromGeodetic(name, fixes) with { HasHeights = hasHeights };
    }

    private string[] NamesOf(Func<Topic, bool> fits) =>
        [.. index.Topics.Where(fits).Select(found => found.Name).Distinct().Order(StringComparer.Ordinal)];

    private Topic? Pick(TopicChoice choice, Func<Topic, bool> fits, string? wanted)
    {
        string? chosen = choice.Pick(name, NamesOf(fits), wanted, diagnostics);
        return index.Topics.Where(fits).FirstOrDefault(found => found.Name == chosen);
    }

    private InputException Lacks(string content) => new(
        name,
        0,
        $"there are no {content} in this recording",
        allTopics.Count == 0 ? "it is empty" : $"its topics are {TopicChoice.List(allTopics)}");

    /// <summary>Reads the scans again, and holds back only those that the file has ahead of their time.</summary>
    private IEnumerable<LidarScan> InOrder(Topic topic)
    {
        int[] order = [.. Enumerable.Range(0, topic.Count).OrderBy(scan => topic.ScanTimes[scan])];
        Dictionary<int, LidarScan> waiting = [];
        int arrived = 0;
        int given = 0;
        foreach (Message message in source.Read(IsTopic, new Diagnostics()))
        {
            if (TryDecode(message, topic.Kind) is { } scan)
            {
                waiting[arrived++] = scan;
            }

            while (waiting.Remove(order[given], out LidarScan? next))
            {
                yield return next;
                if (++given == order.Length)
                {
                    yield break;
                }
            }
        }

        bool IsTopic(Channel channel) =>
            Names.Printable(channel.Topic) == topic.Name && MessageKinds.Of(channel) == topic.Kind;
    }
}
