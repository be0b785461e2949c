using System.IO.Hashing;
using System.Text;
using PoseGraph.Geometry;
using PoseGraph.Recordings.Containers;
using PoseGraph.Recordings.Ros;
using ZstdSharp;

namespace PoseGraph.Recordings;

/// <summary>Saves a simulated drive as ROS 2 would record it, in an MCAP file with zstd chunks and no index.</summary>
internal static class McapWriter
{
    private const string RobotFrame = "base_link";
    private const int ScansInChunk = 1000, CompressionLevel = 12;

    /// <summary>
    /// Writes the topics <c>/scan</c>, <c>/odom</c> and <c>/truth</c>, with a message on each for each scan.
    /// </summary>
    /// <param name="stream">It stays open.</param>
    /// <param name="drive">
    /// Scans from the robot's centre by rising time, with the odometry and the truth at each.
    /// </param>
    /// <param name="longestRange">The lidar's reach, in metres.</param>
    public static void Write(
        Stream stream, IEnumerable<(LidarScan Scan, Pose2 Odometry, Pose2 Truth)> drive, double longestRange)
    {
        stream.Write(McapContainer.Magic);
        Record(stream, McapRecord.Header, "ros2", "posegraph");
        Declare(stream, 1, "/scan", MessageWriter.ScanSchema);
        Declare(stream, 2, "/odom", MessageWriter.OdometrySchema);
        Declare(stream, 3, "/truth", MessageWriter.PoseSchema);
        using var compressor = new Compressor(CompressionLevel);
        foreach ((LidarScan Scan, Pose2 Odometry, Pose2 Truth)[] part in drive.Chunk(ScansInChunk))
        {
            using var chunk = new MemoryStream();
            foreach ((LidarScan scan, Pose2 odometry, Pose2 truth) in part)
            {
                Message(chunk, 1, scan.Time, MessageWriter.Scan(scan, RobotFrame, longestRange));
                Message(chunk, 2, scan.Time, MessageWriter.Odometry(scan.Time, "odom", RobotFrame, odometry));
                Message(chunk, 3, scan.Time, MessageWriter.Pose(scan.Time, "map", truth));
            }

            byte[] records = chunk.ToArray();
            byte[] packed = compressor.Wrap(records).ToArray();
            long first = MessageWriter.Nanoseconds(part[0].Scan.Time);
            long last = MessageWriter.Nanoseconds(part[^1].Scan.Time);
            uint checksum = Crc32.HashToUInt32(records);
            long size = records.Length;
            Record(stream, McapRecord.Chunk, first, last, size, checksum, "zstd", packed.LongLength, packed);
        }

        Record(stream, McapRecord.DataEnd, 0u);
        Record(stream, McapRecord.Footer, 0L, 0L, 0u);
        stream.Write(McapContainer.Magic);
    }

    private static void Declare(Stream stream, ushort id, string topic, (string Type, string Definition) schema)
    {
        Record(stream, McapRecord.Schema, id, schema.Type, "ros2msg", schema.Definition);
        Record(stream, McapRecord.Channel, id, id, topic, "cdr", 0u);
    }

    private static void Message(Stream stream, ushort channel, double time, byte[] data)
    {
        long stamp = MessageWriter.Nanoseconds(time);
        Record(stream, McapRecord.Message, channel, 0u, stamp, stamp, data);
    }

    private static void Record(Stream stream, McapRecord kind, params object[] fields)
    {
        byte[][] encoded = Array.ConvertAll(fields, Encode);
        stream.WriteByte((byte)kind);
        stream.Write(Encode(encoded.Sum(field => field.LongLength)));
        Array.ForEach(encoded, field => stream.Write(field));
    }

    /// <summary>A field takes the size of its type, and a string follows its length.</summary>
    private static byte[] Encode(object field) => field switch
    {
        ushort number => BitConverter.GetBytes(number),
        uint number => BitConverter.GetBytes(number),
        long number => BitConverter.GetBytes(number),
        string text => [.. Encode((uint)Encoding.UTF8.GetByteCount(text)), .. Encoding.UTF8.GetBytes(text)],
        _ => (byte[])field,
    };
}
