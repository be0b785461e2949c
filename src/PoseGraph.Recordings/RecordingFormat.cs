using PoseGraph.Input;
using PoseGraph.Recordings.Carmen;
using PoseGraph.Recordings.Containers;
using PoseGraph.Recordings.Streams;

namespace PoseGraph.Recordings;

internal enum RecordingFormat
{
    Carmen,
    Bag,
    Mcap,
    Sqlite,
}

/// <summary>Tells a recording's format by its first bytes, whatever its name.</summary>
internal static class RecordingFormats
{
    /// <summary>Enough bytes to get past the comments at the top of a CARMEN log.</summary>
    public const int HeadBytes = 16384;

    /// <summary>
    /// Whether a file that begins so is to be opened as a recording. A zstd or bzip2 file is, since its start cannot be
    /// unpacked alone and nothing else is read in those forms.
    /// </summary>
    public static bool Recognizes(ReadOnlyMemory<byte> head)
    {
        string? compression = Unpacker.CompressionOf(head.Span);
        if (compression != "gzip")
        {
            return compression is not null || OfUnpacked(head.Span) is not null;
        }

        using Stream unpacked = new Unpacker("", head.Length).Open(compression, new PeekedStream(head, Stream.Null));
        return Of(unpacked) is not null;
    }

    /// <summary>The same, but false where it might be any packed file, or another program's database.</summary>
    public static bool IsSurely(ReadOnlyMemory<byte> head) => head.Span.StartsWith(SqliteContainer.Magic)
        ? head.Span.IndexOf("serialization_format"u8) >= 0
        : Unpacker.CompressionOf(head.Span) is null or "gzip" && Recognizes(head);

    public static RecordingFormat? Of(RecordingFile file)
    {
        using FileContent content = file.Open();
        return Of(content.Bytes);
    }

    public static InputException Unknown(string name) => new(
        name, 0, "this is not a recording", "give a CARMEN log, a ROS .bag 2.0, a rosbag2 folder, a .db3 or an .mcap");

    private static RecordingFormat? Of(Stream unpacked)
    {
        var head = new byte[HeadBytes];
        try
        {
            return OfUnpacked(head.AsSpan(0, unpacked.Read(head)));
        }
        catch (InvalidDataException)
        {
            return null;
        }
    }

    private static RecordingFormat? OfUnpacked(ReadOnlySpan<byte> head) =>
        head.StartsWith(BagContainer.Magic) ? RecordingFormat.Bag
        : head.StartsWith(McapContainer.Magic) ? RecordingFormat.Mcap
        : head.StartsWith(SqliteContainer.Magic) ? RecordingFormat.Sqlite
        : CarmenLines.Recognizes(head) ? RecordingFormat.Carmen
        : null;
}
