using System.IO.Compression;
using System.Text;
using ICSharpCode.SharpZipLib.BZip2;
using K4os.Compression.LZ4.Streams;
using Microsoft.Data.Sqlite;
using ZstdSharp;

namespace PoseGraph.Recordings.Tests;

/// <summary>Writes each container from its specification, with no code of the readers.</summary>
internal static class Recorder
{
    private const int MessagesInChunk = 10;
    private const long LogTime = Wire.LogSeconds * 1_000_000_000L;

    private static readonly byte[] McapMagic = [0x89, .. "MCAP0\r\n"u8];

    /// <summary>The bytes of a kind such as <c>bag lz4</c>, <c>mcap zstd</c> or <c>db3</c>.</summary>
    public static byte[] Record(string kind, params Wire[] messages) => kind.Split(' ') switch
    {
        [var packing, "of", .. var inner] => Pack(packing, Record(string.Join(' ', inner), messages)),
        ["bag", var compression] => Bag(compression, messages),
        ["mcap", "big-endian"] => Mcap("", WireFormat.BigEndianCdr, messages),
        ["mcap", var compression] => Mcap(compression == "none" ? "" : compression, WireFormat.Cdr, messages),
        ["db3", var compression] => Database(compression, messages),
        _ => throw new ArgumentException(kind, nameof(kind)),
    };

    public static byte[] Pack(string compression, byte[] bytes, int copies = 1)
    {
        var packed = new MemoryStream();
        using (Stream stream = compression switch
        {
            "gzip" => new GZipStream(packed, CompressionLevel.Fastest),
            "zstd" => new CompressionStream(packed, level: 1),
            "lz4" => LZ4Stream.Encode(packed),
            "bz2" => new BZip2OutputStream(packed, 1),
            _ => packed,
        })
        {
            for (int copy = 0; copy < copies; copy++)
            {
                stream.Write(bytes);
            }
        }

        return packed.ToArray();
    }

    public static byte[] McapOf(params byte[][] records) =>
        Join(McapMagic, McapRecord(1, "ros2", ""), Join(records), McapRecord(2, new byte[20]), McapMagic);

    public static byte[] McapRecord(byte kind, params object[] fields) =>
        [kind, .. Join(Join(fields).LongLength), .. Join(fields)];

    public static byte[] McapChunk(string compression, long size, byte[] packed) =>
        McapRecord(6, LogTime, LogTime, size, 0, compression, packed.LongLength, packed);

    /// <summary>Strings follow their lengths.</summary>
    public static byte[] Join(params object[] fields) =>
    [
        .. fields.SelectMany(field => field is string text ? Sized(Encoding.UTF8.GetBytes(text)) : Wire.BytesOf(field)),
    ];

    private static byte[] Sized(byte[] bytes) => Join(bytes.Length, bytes);

    private static List<(string Topic, string Type)> TopicsOf(Wire[] messages) =>
        [.. messages.Select(message => (message.Topic, message.Type)).Distinct()];

    private static string Ros2(string type) => type.Replace("/", "/msg/", StringComparison.Ordinal);

    private static byte[] Mcap(string compression, WireFormat format, Wire[] messages)
    {
        List<(string Topic, string Type)> topics = TopicsOf(messages);
        return McapOf(
        [
            .. topics.Select((topic, id) => Join(
                McapRecord(3, (ushort)(id + 1), Ros2(topic.Type), "ros2msg", ""),
                McapRecord(4, (ushort)id, (ushort)(id + 1), topic.Topic, "cdr", 0))),
            .. messages.Chunk(MessagesInChunk)
                .Select(chunk => Join([.. chunk.Select(Message)]))
                .Select(records => McapChunk(compression, records.Length, Pack(compression, records))),
        ]);

        byte[] Message(Wire message) => McapRecord(
            5, (ushort)topics.IndexOf((message.Topic, message.Type)), 0, LogTime, LogTime, message.Encode(format));
    }

    private static byte[] Bag(string compression, Wire[] messages)
    {
        List<(string Topic, string Type)> topics = TopicsOf(messages);
        byte[] connections = Join([.. topics.Select((topic, id) =>
            BagRecord(7, Header(("type", topic.Type), ("md5sum", "*")), ("conn", id), ("topic", topic.Topic)))]);
        byte[][] chunks =
        [
            .. messages.Chunk(MessagesInChunk)
                .Select((chunk, index) => Join(index == 0 ? connections : [], Join([.. chunk.Select(Message)])))
                .Select(records =>
                    BagRecord(5, Pack(compression, records), ("compression", compression), ("size", records.Length))),
        ];
        long index = Start(0).Length + chunks.Sum(chunk => chunk.Length);
        return Join(Start(index), Join(chunks), connections, Join([.. chunks.Select(_ => BagRecord(6, []))]));

        byte[] Start(long position) =>
            [.. "#ROSBAG V2.0\n"u8, .. BagRecord(3, [], ("index_pos", position), ("chunk_count", chunks.Length))];

        byte[] Message(Wire message) => BagRecord(
            2,
            message.Encode(WireFormat.Ros1),
            ("conn", topics.IndexOf((message.Topic, message.Type))),
            ("time", (long)Wire.LogSeconds));
    }

    private static byte[] BagRecord(sbyte kind, byte[] data, params (string, object)[] fields) =>
        Join(Sized(Header([("op", kind), .. fields])), Sized(data));

    private static byte[] Header(params (string Name, object Value)[] fields) => Join([.. fields.Select(field => Sized(
    [
        .. Encoding.UTF8.GetBytes($"{field.Name}="),
        .. field.Value is string text ? Encoding.UTF8.GetBytes(text) : Wire.BytesOf(field.Value),
    ]))]);

    private static byte[] Database(string compression, Wire[] messages)
    {
        List<(string Topic, string Type)> topics = TopicsOf(messages);
        return Database(
            "CREATE TABLE topics(id INTEGER PRIMARY KEY, name TEXT, type TEXT, serialization_format TEXT);"
            + "CREATE TABLE messages(id INTEGER PRIMARY KEY, topic_id INTEGER, timestamp INTEGER, data BLOB);"
            + string.Concat(topics.Select((topic, id) =>
                $"INSERT INTO topics VALUES({id}, '{topic.Topic}', '{Ros2(topic.Type)}', 'cdr');"))
            + string.Concat(messages.Select(message =>
                $"INSERT INTO messages VALUES(NULL, {topics.IndexOf((message.Topic, message.Type))}, {LogTime}, "
                + $"x'{Convert.ToHexString(Pack(compression, message.Encode(WireFormat.Cdr)))}');")));
    }

    public static byte[] Database(string statements)
    {
        string path = Path.GetTempFileName();
        using (var database = new SqliteConnection($"Data Source={path};Pooling=False"))
        {
            database.Open();
            using SqliteCommand command = database.CreateCommand();
            command.CommandText = $"PRAGMA synchronous = OFF; BEGIN; {statements} COMMIT;";
            command.ExecuteNonQuery();
        }

        byte[] bytes = File.ReadAllBytes(path);
        File.Delete(path);
        return bytes;
    }
}
