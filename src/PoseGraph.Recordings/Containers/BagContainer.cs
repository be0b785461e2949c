using System.Buffers.Binary;
using System.Text;
using PoseGraph.Recordings.Streams;

namespace PoseGraph.Recordings.Containers;

/// <summary>A ROS 1 bag, format 2.0.</summary>
internal sealed class BagContainer(RecordingFile file, Func<Channel, bool> wants) : Container(file, wants)
{
    private const byte MessageData = 2, BagHeader = 3, Chunk = 5, ChunkInfo = 6, Connection = 7;

    private byte[] headerBuffer = [];
    private byte[] dataBuffer = [];
    private long indexRecordsToCome = -1;
    private long indexPosition = -1;

    public static ReadOnlySpan<byte> Magic => "#ROSBAG V2.0\n"u8;

    protected override IEnumerable<Message> Messages()
    {
        using FileContent content = File.Open();
        using var all = new Section(content.Bytes, Section.Open);
        all.Take((ulong)Magic.Length).SkipRest();
        foreach (Message message in Records(all, content, isChunk: false))
        {
            yield return message;
        }

        if (IsFinished)
        {
            throw new InvalidDataException("a record runs over the index");
        }

        IsFinished = indexRecordsToCome == 0;
    }

    /// <summary>The value of a header's field. Each is a 32-bit length and then <c>name=value</c>.</summary>
    private static ReadOnlySpan<byte> Field(ReadOnlyMemory<byte> header, ReadOnlySpan<byte> name, int? size = null)
    {
        ReadOnlySpan<byte> rest = header.Span;
        while (BinaryPrimitives.TryReadUInt32LittleEndian(rest, out uint length) && length <= rest.Length - 4)
        {
            ReadOnlySpan<byte> field = rest.Slice(4, (int)length);
            int valueLength = field.Length - name.Length - 1;
            if (valueLength is >= 0 and <= RecordingLimits.NameBytes
                && valueLength == (size ?? valueLength)
                && field.StartsWith(name)
                && field[name.Length] == '=')
            {
                return field[^valueLength..];
            }

            rest = rest[(4 + field.Length)..];
        }

        throw new InvalidDataException($"a record lacks its field '{Encoding.UTF8.GetString(name)}'");
    }

    private static uint Number(ReadOnlyMemory<byte> header, ReadOnlySpan<byte> name) =>
        BinaryPrimitives.ReadUInt32LittleEndian(Field(header, name, sizeof(uint)));

    private static string Text(ReadOnlyMemory<byte> header, ReadOnlySpan<byte> name) =>
        Encoding.UTF8.GetString(Field(header, name));

    private static double TimeOf(ReadOnlyMemory<byte> header)
    {
        ulong time = BinaryPrimitives.ReadUInt64LittleEndian(Field(header, "time"u8, sizeof(ulong)));
        return (uint)time + 1e-9 * (time >> 32);
    }

    private IEnumerable<Message> Records(Section records, FileContent content, bool isChunk)
    {
        while (records.TryReadUInt32(out uint headerLength))
        {
            ReadOnlyMemory<byte> header =
                records.Take(headerLength).ReadRest(ref headerBuffer, RecordingLimits.HeaderBytes);
            byte kind = Field(header, "op"u8, 1)[0];
            Section data = records.Take(records.ReadUInt32());
            switch (kind)
            {
                case BagHeader when !isChunk:
                    ReadBagHeader(header, content.Bytes);
                    break;
                case Chunk when !isChunk:
                    foreach (Message message in Unpack(header, data, records, content))
                    {
                        yield return message;
                    }

                    break;
                case Connection:
                    string type = Text(data.ReadRest(ref dataBuffer, RecordingLimits.HeaderBytes), "type"u8);
                    Declare(Number(header, "conn"u8), new Channel(Text(header, "topic"u8), type, "ros1"));
                    break;
                case MessageData when Wanted(Number(header, "conn"u8)) is { } channel:
                    yield return new Message(
                        channel, TimeOf(header), data.ReadRest(ref dataBuffer, RecordingLimits.MessageBytes));
                    break;
                case ChunkInfo:
                    indexRecordsToCome--;
                    break;
            }

            data.SkipRest();

            // Every message lies before the index, so a fault from there on costs nothing.
            if (!isChunk && IsFinished && content.Bytes.Position == indexPosition)
            {
                IsFinished = false;
            }
        }
    }

    /// <summary>The recorder fills in the place of the index when it closes the bag.</summary>
    private void ReadBagHeader(ReadOnlyMemory<byte> header, Stream bytes)
    {
        ulong index = BinaryPrimitives.ReadUInt64LittleEndian(Field(header, "index_pos"u8, sizeof(ulong)));
        indexRecordsToCome = index == 0 ? -1 : Number(header, "chunk_count"u8);
        IsFinished = index > 0 && bytes.CanSeek && index <= (ulong)bytes.Length;
        indexPosition = IsFinished ? (long)index : -1;
    }

    private IEnumerable<Message> Unpack(ReadOnlyMemory<byte> header, Section data, Section rest, FileContent content)
    {
        // The sizes of the chunk that was open at a crash are still zero, and it runs to the end of the file.
        bool wasOpen = data.Remaining == 0 && indexRecordsToCome < 0;
        uint size = Number(header, "size"u8);
        content.Unpacker.Expect(size);
        using Stream unpacked = content.Unpacker.Open(Text(header, "compression"u8), wasOpen ? rest : data);
        using var records = new Section(unpacked, wasOpen ? Section.Open : size);
        foreach (Message message in Records(records, content, isChunk: true))
        {
            yield return message;
        }

        if (unpacked.ReadByte() >= 0)
        {
            throw new InvalidDataException("a chunk is longer than it says");
        }
    }
}
