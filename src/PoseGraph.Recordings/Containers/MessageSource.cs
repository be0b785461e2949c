using PoseGraph.Input;
using PoseGraph.Recordings.Streams;

namespace PoseGraph.Recordings.Containers;

/// <summary>The messages of a recording's files, one file after another.</summary>
internal sealed class MessageSource(IReadOnlyList<RecordingFile> files)
{
    /// <summary>The messages of the wanted channels, unpacked if rosbag2 compressed each by itself.</summary>
    public IEnumerable<Message> Read(Func<Channel, bool> wants, Diagnostics diagnostics)
    {
        foreach (RecordingFile file in files)
        {
            var unpacker = new Unpacker(file.Name, new FileInfo(file.Path).Length);
            foreach (Message message in ContainerOf(file, wants).Read(diagnostics))
            {
                bool isPacked =
                    message.Channel.Encoding == "cdr" && Unpacker.CompressionOf(message.Data.Span) == "zstd";
                yield return isPacked ? message with { Data = Unpack(message.Data, unpacker) } : message;
            }
        }
    }

    private static Container ContainerOf(RecordingFile file, Func<Channel, bool> wants) =>
        RecordingFormats.Of(file) switch
        {
            RecordingFormat.Bag => new BagContainer(file, wants),
            RecordingFormat.Mcap => new McapContainer(file, wants),
            RecordingFormat.Sqlite => new SqliteContainer(file, wants),
            _ => throw RecordingFormats.Unknown(file.Name),
        };

    /// <summary>A message that is damaged or too long comes out empty, and its decoder then says so.</summary>
    private static ReadOnlyMemory<byte> Unpack(ReadOnlyMemory<byte> packed, Unpacker unpacker)
    {
        using Stream unpacked = unpacker.Open("zstd", new PeekedStream(packed, Stream.Null));
        using var bytes = new MemoryStream();
        Span<byte> block = stackalloc byte[4096];
        try
        {
            for (int count = unpacked.Read(block); count > 0; count = unpacked.Read(block))
            {
                bytes.Write(block[..count]);
                if (bytes.Length > RecordingLimits.MessageBytes)
                {
                    return default;
                }
            }
        }
        catch (InvalidDataException)
        {
            return default;
        }

        return bytes.GetBuffer().AsMemory(0, (int)bytes.Length);
    }
}
