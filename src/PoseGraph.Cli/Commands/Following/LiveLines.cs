using System.Buffers;
using System.Collections.Concurrent;
using PoseGraph.Input;
using PoseGraph.IO.Text;

namespace PoseGraph.Cli.Commands.Following;

/// <summary>
/// Splits a stream into lines as they arrive. A thread of its own reads, since a read cannot be cancelled.
/// </summary>
internal static class LiveLines
{
    private const int ChunkBytes = 1 << 16;

    /// <summary>A faster writer waits once this many chunks are unread.</summary>
    private const int MostChunks = 16;

    /// <summary>
    /// Gives each line without its ending, and valid until the next. One beyond <see cref="InputLimits.LineBytes"/> is
    /// cut to a byte more than that. After a cancellation, the whole lines that have arrived are still given.
    /// </summary>
    public static IEnumerable<ReadOnlyMemory<byte>> Of(Stream stream, string name, CancellationToken cancellation)
    {
        var line = new ArrayBufferWriter<byte>();
        bool followsReturn = false;
        foreach (ReadOnlyMemory<byte> chunk in Decoded(Chunks(stream, cancellation), name))
        {
            for (ReadOnlyMemory<byte> rest = chunk; !rest.IsEmpty;)
            {
                int end = rest.Span.IndexOfAny((byte)'\n', (byte)'\r');
                int length = end < 0 ? rest.Length : end;
                line.Write(rest.Span[..Math.Min(length, InputLimits.LineBytes + 1 - line.WrittenCount)]);
                bool continuesEnding = followsReturn && end == 0 && rest.Span[0] == '\n';
                followsReturn = end >= 0 && rest.Span[end] == '\r';
                rest = rest[Math.Min(length + 1, rest.Length)..];
                if (end >= 0 && !continuesEnding)
                {
                    yield return line.WrittenMemory.Span.StartsWith(
                        "\uFEFF"u8) ? line.WrittenMemory[3..] : line.WrittenMemory;
                    line.ResetWrittenCount();
                }
            }
        }
        if (line.WrittenCount > 0 && !cancellation.IsCancellationRequested)
        {
            yield return line.WrittenMemory;
        }
    }

    /// <summary>
    /// Gzip, UTF-16 and UTF-32 come from a saved file and not from a robot, so they are read to the end first.
    /// </summary>
    private static IEnumerable<ReadOnlyMemory<byte>> Decoded(IEnumerable<byte[]> chunks, string name)
    {
        using var whole = new MemoryStream();
        bool? isEncoded = null;
        foreach (byte[] chunk in chunks)
        {
            isEncoded ??= chunk is [0x1F, 0x8B, ..] or [0xFF, 0xFE, ..] or [0xFE, 0xFF, ..];
            if (isEncoded.Value)
            {
                InputLimits.CheckSize(name, whole.Length + chunk.Length);
                whole.Write(chunk);
            }
            else
            {
                yield return chunk;
            }
        }
        whole.Position = 0;
        yield return TextFile.Read(whole, name);
    }

    private static IEnumerable<byte[]> Chunks(Stream stream, CancellationToken cancellation)
    {
        // The thread may outlive this method inside a read, so the queue is left to the collector.
        var queue = new BlockingCollection<byte[]>(MostChunks);
        new Thread(() => Fill(queue, stream)) { IsBackground = true }.Start();
        using CancellationTokenRegistration registration = cancellation.Register(queue.CompleteAdding);
        try
        {
            foreach (byte[] chunk in queue.GetConsumingEnumerable(CancellationToken.None))
            {
                yield return chunk;
            }
        }
        finally
        {
            queue.CompleteAdding();
        }
    }

    private static void Fill(BlockingCollection<byte[]> queue, Stream stream)
    {
        byte[] buffer = new byte[ChunkBytes];
        try
        {
            while (stream.Read(buffer) is > 0 and int length)
            {
                queue.Add(buffer[..length]);
            }
        }
        catch (Exception failure)
            when (failure is IOException or InvalidOperationException or UnauthorizedAccessException)
        {
            // A terminal that has hung up ends the input, and so does a queue that takes no more.
        }
        queue.CompleteAdding();
    }
}
