using System.Text;
using PoseGraph.Geometry;

namespace PoseGraph.Recordings.Ros;

/// <summary>
/// Encodes ROS 2 messages in little-endian CDR, and gives the definitions that a reader of them needs.
/// </summary>
internal sealed class MessageWriter : BinaryWriter
{
    private const int PreambleBytes = 4, CovarianceEntries = 36;

    private static readonly string HeaderParts =
        Part("std_msgs/Header", "builtin_interfaces/Time stamp", "string frame_id")
        + Part("builtin_interfaces/Time", "int32 sec", "uint32 nanosec");

    private static readonly string PoseParts =
        Part("geometry_msgs/Pose", "Point position", "Quaternion orientation")
        + Part("geometry_msgs/Point", "float64 x", "float64 y", "float64 z")
        + Part("geometry_msgs/Quaternion", "float64 x", "float64 y", "float64 z", "float64 w");

    private MessageWriter(double time, string frame)
        : base(new MemoryStream())
    {
        Write([0, 1, 0, 0]);
        (long seconds, long nanoseconds) = Math.DivRem(Nanoseconds(time), 1_000_000_000);
        Write((int)seconds);
        Write((uint)nanoseconds);
        WriteName(frame);
    }

    public static (string Type, string Definition) ScanSchema { get; } = (
        "sensor_msgs/msg/LaserScan",
        "std_msgs/Header header\nfloat32 angle_min\nfloat32 angle_max\nfloat32 angle_increment\n"
            + "float32 time_increment\nfloat32 scan_time\nfloat32 range_min\nfloat32 range_max\n"
            + $"float32[] ranges\nfloat32[] intensities\n{HeaderParts}");

    public static (string Type, string Definition) PoseSchema { get; } =
        ("geometry_msgs/msg/PoseStamped", $"std_msgs/Header header\nPose pose\n{HeaderParts}{PoseParts}");

    public static (string Type, string Definition) OdometrySchema { get; } = (
        "nav_msgs/msg/Odometry",
        "std_msgs/Header header\nstring child_frame_id\ngeometry_msgs/PoseWithCovariance pose\n"
            + $"geometry_msgs/TwistWithCovariance twist\n{HeaderParts}{PoseParts}"
            + Part("geometry_msgs/PoseWithCovariance", "Pose pose", "float64[36] covariance")
            + Part("geometry_msgs/TwistWithCovariance", "Twist twist", "float64[36] covariance")
            + Part("geometry_msgs/Twist", "Vector3 linear", "Vector3 angular")
            + Part("geometry_msgs/Vector3", "float64 x", "float64 y", "float64 z"));

    public static long Nanoseconds(double seconds) => (long)Math.Round(1e9 * seconds);

    /// <summary>A scan without its intensities.</summary>
    public static byte[] Scan(LidarScan scan, string frame, double longestRange)
    {
        using var writer = new MessageWriter(scan.Time, frame);
        double[] fields =
            [scan.FirstAngle, scan.AngleOf(scan.Count - 1), scan.AngleStep, scan.BeamInterval, 0, 0, longestRange];
        Array.ForEach(fields, field => writer.Write((float)field));
        writer.Write(scan.Count);
        Array.ForEach(scan.Ranges, range => writer.Write((float)range));
        writer.Write(0);
        return writer.ToArray();
    }

    public static byte[] Pose(double time, string frame, Pose2 pose)
    {
        using var writer = new MessageWriter(time, frame);
        writer.WritePose(pose);
        return writer.ToArray();
    }

    /// <summary>Odometry whose velocity and covariances are left at zero.</summary>
    public static byte[] Odometry(double time, string frame, string robotFrame, Pose2 pose)
    {
        using var writer = new MessageWriter(time, frame);
        writer.WriteName(robotFrame);
        writer.WritePose(pose);
        writer.Write(new byte[(CovarianceEntries + 6 + CovarianceEntries) * sizeof(double)]);
        return writer.ToArray();
    }

    private static string Part(string type, params string[] fields) =>
        $"{new string('=', 80)}\nMSG: {type}\n{string.Join('\n', fields)}\n";

    private byte[] ToArray() => ((MemoryStream)OutStream).ToArray();

    private void Align(int size) => Write(new byte[(PreambleBytes - OutStream.Position) & (size - 1)]);

    private void WriteName(string name)
    {
        byte[] text = Encoding.UTF8.GetBytes($"{name}\0");
        Write(text.Length);
        Write(text);
        Align(sizeof(uint));
    }

    private void WritePose(Pose2 pose)
    {
        Align(sizeof(double));
        (double sine, double cosine) = Math.SinCos(pose.Theta / 2);
        Array.ForEach([pose.X, pose.Y, 0, 0, 0, sine, cosine], Write);
    }
}
