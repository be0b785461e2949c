namespace PoseGraph.Recordings.Streams;

/// <summary>A pipe whose first bytes were read to tell its format, and are now given out again.</summary>
internal sealed class PeekedStream(ReadOnlyMemory<byte> head, Stream rest) : ForwardStream
{
    /// <summary>Reads the start of a stream, and gives a stream that begins there again. It owns nothing.</summary>
    public static Stream Peek(Stream stream, int count, out ReadOnlyMemory<byte> head)
    {
        var bytes = new byte[count];
        head = bytes.AsMemory(0, stream.ReadAtLeast(bytes, count, throwOnEndOfStream: false));
        if (!stream.CanSeek)
        {
            return new PeekedStream(head, stream);
        }

        stream.Position -= head.Length;
        return stream;
    }

    public override int Read(Span<byte> buffer)
    {
        if (head.IsEmpty)
        {
            return rest.Read(buffer);
        }

        int count = Math.Min(buffer.Length, head.Length);
        head.Span[..count].CopyTo(buffer);
        head = head[count..];
        return count;
    }
}
