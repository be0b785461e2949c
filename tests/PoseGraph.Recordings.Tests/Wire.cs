using System.Text;
using PoseGraph.Geometry;

namespace PoseGraph.Recordings.Tests;

public enum WireFormat
{
    Ros1,
    Cdr,
    BigEndianCdr,
}

/// <summary>A message to record: its topic, its type, and its fields in order.</summary>
internal sealed record Wire(string Topic, string Type, params object[] Fields)
{
    /// <summary>The time of recording, which differs from every stamp.</summary>
    public const uint LogSeconds = 1_700_000_000;

    public static Wire Odometry(string topic, double time, Pose2 pose) => new(
        topic, "nav_msgs/Odometry", new Header(time, "odom"), "base_link", pose.Lift(), Zeros(36 + 6 + 36));

    public static Wire Pose(string topic, double time, Pose3 pose) =>
        new(topic, "geometry_msgs/PoseStamped", new Header(time, "map"), pose);

    public static Wire Path(params (double Time, Pose2 Pose)[] poses) => new(
        "/path",
        "nav_msgs/Path",
        new Header(1, "map"),
        poses.Length,
        poses.Select(entry => new object[] { new Header(entry.Time, "map"), entry.Pose.Lift() }).ToArray());

    /// <summary>Its beams start at −1 rad, 0.5 rad apart, and count between 0.1 and 10 m.</summary>
    public static Wire Scan(string topic, double time, params float[] ranges) => new(
        topic,
        "sensor_msgs/LaserScan",
        new Header(time, "/laser"),
        new object[] { -1f, 1f, 0.5f, 0.001f, 0.1f, 0.1f, 10f },
        ranges.Length,
        ranges.Cast<object>().ToArray(),
        0);

    public static Wire Transform(double time, string parent, string child, Pose3 pose) =>
        new("/tf", "tf2_msgs/TFMessage", 1, new Header(time, parent), child, pose);

    public static Wire Fix(double time, sbyte status, double latitude, double longitude, double variance) => new(
        "/fix",
        "sensor_msgs/NavSatFix",
        new Header(time, "gps"),
        status,
        (ushort)1,
        new object[] { latitude, longitude, 50.0, variance, 0.0, 0.0, 0.0, variance, 0.0, 0.0, 0.0, 4 * variance },
        (sbyte)2);

    public byte[] Encode(WireFormat format)
    {
        List<byte> bytes = [];
        Add(Fields);
        return format == WireFormat.Ros1 ? [.. bytes] : [0, (byte)(format == WireFormat.Cdr ? 1 : 0), 0, 0, .. bytes];

        void Add(object field)
        {
            switch (field)
            {
                case object[] fields:
                    Array.ForEach(fields, Add);
                    break;
                case Header(double time, string frame):
                    Add(format == WireFormat.Ros1 ? 7 : Array.Empty<object>());
                    Add(new object[] { (int)time, (int)Math.Round(time % 1 * 1e9), frame });
                    break;
                case Pose3(Point3 place, Rotation3 turn):
                    Add(new object[] { place.X, place.Y, place.Z, turn.X, turn.Y, turn.Z, turn.W });
                    break;
                case string text:
                    byte[] letters = Encoding.UTF8.GetBytes(format == WireFormat.Ros1 ? text : $"{text}\0");
                    Add(letters.Length);
                    bytes.AddRange(letters);
                    break;
                default:
                    byte[] number = BytesOf(field);
                    bytes.AddRange(new byte[format == WireFormat.Ros1 ? 0 : -bytes.Count & (number.Length - 1)]);
                    bytes.AddRange(format == WireFormat.BigEndianCdr ? Enumerable.Reverse(number) : number);
                    break;
            }
        }
    }

    /// <summary>A number in little-endian order, or bytes as they are.</summary>
    public static byte[] BytesOf(object field) => field switch
    {
        sbyte number => [(byte)number],
        ushort number => BitConverter.GetBytes(number),
        int number => BitConverter.GetBytes(number),
        long number => BitConverter.GetBytes(number),
        float number => BitConverter.GetBytes(number),
        double number => BitConverter.GetBytes(number),
        _ => (byte[])field,
    };

    private static object[] Zeros(int count) => [.. Enumerable.Repeat<object>(0.0, count)];

    private sealed record Header(double Time, string Frame);
}
