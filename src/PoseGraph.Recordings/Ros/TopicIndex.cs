using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.IO.Trajectories;
using PoseGraph.Recordings.Containers;

namespace PoseGraph.Recordings.Ros;

/// <summary>Decodes a recording's messages, and keeps all of them but the scans' ranges.</summary>
/// <param name="name">What messages call the recording.</param>
/// <param name="diagnostics">Takes the warnings.</param>
internal sealed class TopicIndex(string name, Diagnostics diagnostics)
{
    /// <summary>The fewest bytes of a header and a pose.</summary>
    private const int StampedPoseBytes = 68;

    private readonly OrderedDictionary<(string, MessageKind), Topic> topics = [];
    private long samples;

    /// <summary>The topics that have any usable message.</summary>
    public IEnumerable<Topic> Topics => topics.Values.Where(topic => topic.Count > 0);

    public FrameTree Frames { get; } = new();

    /// <summary>A header's stamp, or the time of recording if the sender left the stamp at zero.</summary>
    /// <remarks>A simulator's clock does start at zero, but then the time of recording is near zero as well.</remarks>
    public static double TimeOf(double stamp, Message message) =>
        stamp == 0 && message.LogTime > 1e6 ? message.LogTime : stamp;

    public void Add(Message message)
    {
        MessageKind kind = MessageKinds.Of(message.Channel);
        if (!topics.TryGetValue((message.Channel.Topic, kind), out Topic? topic))
        {
            topic = new Topic(Names.Printable(message.Channel.Topic), kind);
            topics[(message.Channel.Topic, kind)] = topic;
        }

        try
        {
            var reader = new MessageReader(message);
            Decode(ref reader, topic, message);
        }
        catch (InvalidDataException failure)
        {
            Warn("bad_message", $"a message on {topic.Name} cannot be read, as {failure.Message}", "it is left out");
        }

        RecordingLimits.Check(name, ++samples, RecordingLimits.Samples, "poses and scans");
        RecordingLimits.Check(name, Frames.Count, RecordingLimits.Names, "frames");
    }

    private static Pose3 Finite(Pose3? pose) => pose ?? throw new InvalidDataException("its pose is not finite");

    /// <summary>A message without a fix is normal indoors, and is dropped in silence.</summary>
    private static void ReadFix(ref MessageReader reader, Topic topic, double time)
    {
        bool hasFix = reader.ReadInt8() >= 0;
        reader.Skip(1, sizeof(ushort));
        double latitude = reader.ReadDouble();
        double longitude = reader.ReadDouble();
        double altitude = reader.ReadDouble();
        Span<double> covariance = stackalloc double[9];
        foreach (ref double entry in covariance)
        {
            entry = reader.ReadDouble();
        }

        var sigma = new Point3(Math.Sqrt(covariance[0]), Math.Sqrt(covariance[4]), Math.Sqrt(covariance[8]));
        bool isKnown =
            reader.ReadInt8() != 0 && sigma is { X: > 0, Y: > 0, Z: > 0, Length: < RecordingLimits.Position };
        if (hasFix && Math.Abs(latitude) <= 90 && Math.Abs(longitude) <= 360 && (latitude != 0 || longitude != 0))
        {
            altitude = Math.Abs(altitude) < RecordingLimits.Position ? altitude : double.NaN;
            var place = new Point3(latitude, longitude, altitude);
            topic.Fixes.Add(new GpsFix(time, place, isKnown ? sigma : null, Line: topic.Fixes.Count + 1));
        }
    }

    /// <summary>Each message holds the whole path so far, so the last one with any poses is kept.</summary>
    private static void ReadPath(ref MessageReader reader, Topic topic)
    {
        reader.ReadHeader();
        var path = new PoseSeries();
        for (int remaining = reader.ReadCount(StampedPoseBytes); remaining > 0; remaining--)
        {
            path.Add(reader.ReadHeader().Time, Finite(reader.ReadPose()));
        }

        if (path.Count > 0)
        {
            topic.Poses = path;
            topic.HasTimes = path.Times[0] < path.Times[^1];
        }
    }

    private void Decode(ref MessageReader reader, Topic topic, Message message)
    {
        if (topic.Kind == MessageKind.TransformList)
        {
            ReadTransforms(ref reader);
            return;
        }

        if (topic.Kind == MessageKind.Path)
        {
            ReadPath(ref reader, topic);
            return;
        }

        (double stamp, string frame) = reader.ReadHeader();
        double time = TimeOf(stamp, message);
        if (topic.Kind.IsScan())
        {
            topic.Beams += ScanDecoder.Read(ref reader, topic.Kind, time).Count;
            topic.ScanTimes.Add(time);
            topic.Frame = frame;
        }
        else if (topic.Kind == MessageKind.Fix)
        {
            ReadFix(ref reader, topic, time);
        }
        else
        {
            topic.Frame = topic.Kind == MessageKind.Pose ? "" : reader.ReadFrame();
            topic.Poses.Add(time, Finite(reader.ReadPose()));
        }

        if (time != stamp)
        {
            Warn("no_stamp", $"a message on {topic.Name} has no stamp", "the time of recording is used");
        }
    }

    private void ReadTransforms(ref MessageReader reader)
    {
        for (int remaining = reader.ReadCount(StampedPoseBytes); remaining > 0; remaining--)
        {
            (double time, string parent) = reader.ReadHeader();
            string child = reader.ReadFrame();
            if (reader.ReadPose() is { } pose)
            {
                Frames.Add(parent, child, time, pose);
                samples++;
            }
        }
    }

    private void Warn(string kind, string problem, string remedy) => diagnostics.Warn(kind, name, 0, problem, remedy);
}
