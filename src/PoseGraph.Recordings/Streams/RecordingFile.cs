using PoseGraph.IO.Text;

namespace PoseGraph.Recordings.Streams;

/// <summary>One file of a recording, which can be read again and again. It may be compressed as a whole.</summary>
/// <param name="Name">What messages call it.</param>
/// <param name="Path">Where it is.</param>
internal sealed record RecordingFile(string Name, string Path)
{
    /// <summary>Opens the content. It can seek unless it is compressed.</summary>
    public FileContent Open() => new(Name, InputFile.Open(Path));
}

/// <summary>An open file of a recording.</summary>
internal sealed class FileContent : IDisposable
{
    private readonly Stream file;

    public FileContent(string name, Stream opened)
    {
        file = new BufferedStream(opened, 1 << 16);
        Unpacker = new Unpacker(name, file.Length);
        PeekedStream.Peek(file, 4, out ReadOnlyMemory<byte> head);
        Bytes = Unpacker.CompressionOf(head.Span) is { } compression ? Unpacker.Open(compression, file) : file;
    }

    public Stream Bytes { get; }

    /// <summary>Unpacks the file's chunks and messages.</summary>
    public Unpacker Unpacker { get; }

    public void Dispose()
    {
        Bytes.Dispose();
        file.Dispose();
    }
}
