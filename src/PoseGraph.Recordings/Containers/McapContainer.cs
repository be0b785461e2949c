using System.IO.Hashing;
using PoseGraph.Recordings.Streams;

namespace PoseGraph.Recordings.Containers;

/// <summary>An MCAP file.</summary>
internal sealed class McapContainer(RecordingFile file, Func<Channel, bool> wants) : Container(file, wants)
{
    private readonly Dictionary<int, string> types = [];
    private byte[] buffer = [];
    private bool hasSeenFooter;

    public static ReadOnlySpan<byte> Magic => [0x89, (byte)'M', (byte)'C', (byte)'A', (byte)'P', (byte)'0', 13, 10];

    protected override IEnumerable<Message> Messages()
    {
        using FileContent content = File.Open();
        IsFinished = EndsWithMagic(content.Bytes);
        using var all = new Section(content.Bytes, Section.Open);
        all.Take((ulong)Magic.Length).SkipRest();
        foreach (Message message in Records(all, content.Unpacker, isChunk: false))
        {
            yield return message;
        }

        if (!hasSeenFooter)
        {
            throw new InvalidDataException("it ends before its footer");
        }

        IsFinished = true;
    }

    private static bool EndsWithMagic(Stream bytes)
    {
        if (!bytes.CanSeek || bytes.Length < 2 * Magic.Length)
        {
            return false;
        }

        Span<byte> end = stackalloc byte[Magic.Length];
        bytes.Position = bytes.Length - end.Length;
        bytes.ReadExactly(end);
        bytes.Position = 0;
        return end.SequenceEqual(Magic);
    }

    private IEnumerable<Message> Records(Section records, Unpacker unpacker, bool isChunk)
    {
        for (int kind = records.ReadByte(); kind >= 0 && !hasSeenFooter; kind = records.ReadByte())
        {
            Section record = records.Take(records.ReadUInt64());
            switch ((McapRecord)kind)
            {
                case McapRecord.Invalid:
                    throw new InvalidDataException("a record has no kind");
                case McapRecord.Footer when !isChunk:
                    hasSeenFooter = true;
                    break;
                case McapRecord.Schema:
                    types[record.ReadUInt16()] = record.ReadName();
                    break;
                case McapRecord.Channel:
                    ReadChannel(record);
                    break;
                case McapRecord.Message when Wanted(record.ReadUInt16()) is { } channel:
                    yield return ReadMessage(channel, record);
                    break;
                case McapRecord.Chunk when !isChunk:
                    foreach (Message message in Unpack(record, unpacker))
                    {
                        yield return message;
                    }

                    break;
            }

            record.SkipRest();
        }
    }

    private void ReadChannel(Section record)
    {
        int id = record.ReadUInt16();
        string type = types.GetValueOrDefault(record.ReadUInt16(), "");
        string topic = record.ReadName();
        Declare(id, new Channel(topic, type, record.ReadName()));
    }

    private Message ReadMessage(Channel channel, Section record)
    {
        // The sequence number comes before the time of logging, and the time of publishing after it.
        record.ReadUInt32();
        double logTime = 1e-9 * record.ReadUInt64();
        record.ReadUInt64();
        return new Message(channel, logTime, record.ReadRest(ref buffer, RecordingLimits.MessageBytes));
    }

    private IEnumerable<Message> Unpack(Section chunk, Unpacker unpacker)
    {
        // The times of the first and last messages come first.
        chunk.Take(2 * sizeof(ulong)).SkipRest();
        ulong size = chunk.ReadUInt64();
        uint checksum = chunk.ReadUInt32();
        string compression = chunk.ReadName();
        unpacker.Expect(size);
        using Stream unpacked = unpacker.Open(compression, chunk.Take(chunk.ReadUInt64()));
        using var records = new Section(unpacked, (long)size) { Checksum = checksum == 0 ? null : new Crc32() };
        foreach (Message message in Records(records, unpacker, isChunk: true))
        {
            yield return message;
        }

        if (unpacked.ReadByte() >= 0)
        {
            throw new InvalidDataException("a chunk is longer than it says");
        }

        if ((records.Checksum?.GetCurrentHashAsUInt32() ?? 0) != checksum)
        {
            throw new InvalidDataException("a chunk fails its checksum");
        }
    }
}
