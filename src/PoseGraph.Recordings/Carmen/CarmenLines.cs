using System.Text;
using PoseGraph.Input;
using PoseGraph.Recordings.Streams;

namespace PoseGraph.Recordings.Carmen;

/// <summary>Reads a CARMEN log a line at a time, in UTF-8 or UTF-16 and with any line ending.</summary>
internal sealed class CarmenLines
{
    private static readonly string[] Tags =
        ["FLASER", "RLASER", "ROBOTLASER1", "ROBOTLASER2", "RAWLASER1", "ODOM", "TRUEPOS", "PARAM"];

    private readonly Stream text;
    private readonly string name;
    private readonly byte[] buffer = GC.AllocateUninitializedArray<byte>(2 * InputLimits.LineBytes);
    private int start;
    private int end;
    private bool isExhausted;

    /// <param name="bytes">The log. It stays open.</param>
    /// <param name="name">What messages call it.</param>
    public CarmenLines(Stream bytes, string name)
    {
        this.name = name;
        bytes = PeekedStream.Peek(bytes, 2, out ReadOnlyMemory<byte> head);
        text = WideEncodingOf(head.Span) is { } wide
            ? Encoding.CreateTranscodingStream(bytes, wide, Encoding.UTF8, leaveOpen: true)
            : bytes;
    }

    /// <summary>The number of the line last read, counted from 1.</summary>
    public int Number { get; private set; }

    /// <summary>Whether the line last read ended with the file, and so may be cut short.</summary>
    public bool IsUnfinished { get; private set; }

    /// <summary>Whether the compressed data broke off.</summary>
    public bool IsCut { get; private set; }

    /// <summary>Whether a file that begins so has CARMEN's records and none of a graph's.</summary>
    public static bool Recognizes(ReadOnlySpan<byte> head)
    {
        string[] firstWords =
        [
            .. (WideEncodingOf(head) ?? Encoding.UTF8).GetString(head).Split('\n', '\r')
                .Select(line => line.TrimStart('\uFEFF', ' ', '\t').Split([' ', '\t'], 2)[0].ToUpperInvariant()),
        ];
        return firstWords.Any(Tags.Contains) && !firstWords.Any(word =>
            word.StartsWith("VERTEX", StringComparison.Ordinal) || word.StartsWith("EDGE", StringComparison.Ordinal));
    }

    /// <summary>Gives the next line, which lasts until the one after is read, or false at the end.</summary>
    public bool TryRead(out ReadOnlySpan<byte> line)
    {
        if (end - start <= InputLimits.LineBytes && !isExhausted)
        {
            Refill();
        }

        ReadOnlySpan<byte> rest = buffer.AsSpan(start, end - start);
        int length = rest.IndexOfAny((byte)'\n', (byte)'\r');
        line = length < 0 ? rest : rest[..length];
        if (++Number > InputLimits.Lines || line.Length > InputLimits.LineBytes)
        {
            throw Number > InputLimits.Lines ? InputLimits.TooManyLines(name) : InputLimits.LineTooLong(name, Number);
        }

        IsUnfinished = length < 0;
        start += line.Length + (IsUnfinished ? 0 : rest[length..].StartsWith("\r\n"u8) ? 2 : 1);
        line = line.StartsWith("\uFEFF"u8) ? line[3..] : line;
        return !rest.IsEmpty;
    }

    private static Encoding? WideEncodingOf(ReadOnlySpan<byte> head) => head switch
    {
        [0xFF, 0xFE, ..] or [not 0, 0, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] or [0, not 0, ..] => Encoding.BigEndianUnicode,
        _ => null,
    };

    private void Refill()
    {
        buffer.AsSpan(start, end - start).CopyTo(buffer);
        end -= start;
        start = 0;
        try
        {
            while (end < buffer.Length && !isExhausted)
            {
                int count = text.Read(buffer.AsSpan(end));
                isExhausted = count == 0;
                end += count;
            }
        }
        catch (InvalidDataException)
        {
            isExhausted = true;
            IsCut = true;
        }
    }
}
