using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Unicode;
using PoseGraph.Input;

namespace PoseGraph.IO.Text;

/// <summary>Reads text however it was saved: gzipped or not, as UTF-8, UTF-16, UTF-32 or Latin-1.</summary>
internal static class TextFile
{
    /// <summary>Over twice the longest line in UTF-16, so a full block without a line end proves a fault.</summary>
    private const int LargestBlock = 1 << 22;

    /// <summary>
    /// The rest of the stream as UTF-8 with no byte-order mark; split it with a <see cref="LineReader"/>. Refuses
    /// binary and oversized input. The stream stays open.
    /// </summary>
    public static ReadOnlyMemory<byte> Read(Stream stream, string name)
    {
        try
        {
            ReadOnlyMemory<byte> bytes = ReadAll(stream, name);
            return Decode(IsGzip(bytes.Span) ? Decompress(bytes, name) : bytes, name);
        }
        catch (InvalidDataException)
        {
            throw new InputException(name, 0, "the gzip data is damaged or cut short", "copy or download it again");
        }
        catch (IOException failure)
        {
            throw new InputException(name, 0, $"cannot read ({failure.Message})", "check the file and its disk");
        }
    }

    /// <summary>With the no-break spaces of spreadsheets and web pages made plain ones.</summary>
    public static ReadOnlyMemory<byte> WithPlainSpaces(ReadOnlyMemory<byte> text) =>
        text.Span.IndexOf("\u00A0"u8) >= 0 || text.Span.IndexOf("\u202F"u8) >= 0
            ? Encoding.UTF8.GetBytes(Encoding.UTF8.GetString(text.Span).Replace('\u00A0', ' ').Replace('\u202F', ' '))
            : text;

    /// <summary>A piece of a file, shortened and without control characters, to quote in a message.</summary>
    public static string Excerpt(ReadOnlySpan<byte> text)
    {
        const int Longest = 40;
        string start = Encoding.UTF8.GetString(text[..Math.Min(text.Length, Longest)]);
        return string.Concat(start.Select(letter => char.IsControl(letter) ? '?' : letter))
            + (text.Length > Longest ? "..." : "");
    }

    private static bool IsGzip(ReadOnlySpan<byte> bytes) => bytes is [0x1F, 0x8B, ..];

    private static ReadOnlyMemory<byte> Decompress(ReadOnlyMemory<byte> bytes, string name)
    {
        MemoryMarshal.TryGetArray(bytes, out ArraySegment<byte> packed);
        using var gzip = new GZipStream(
            new MemoryStream(packed.Array!, packed.Offset, packed.Count), CompressionMode.Decompress);
        return ReadAll(gzip, name);
    }

    /// <summary>
    /// A file takes one block. Pipes take several, and are checked as they come, since they may never end.
    /// </summary>
    private static ReadOnlyMemory<byte> ReadAll(Stream stream, string name)
    {
        long expected = stream.CanSeek ? stream.Length - stream.Position : 0;
        InputLimits.CheckSize(name, expected);
        List<ReadOnlyMemory<byte>> blocks = [];
        long total = 0, lines = 0;
        for (int size = expected > 0 ? (int)expected + 1 : 1 << 16; ; size = (int)Math.Min(4L * size, LargestBlock))
        {
            byte[] block = GC.AllocateUninitializedArray<byte>(size);
            int length = stream.ReadAtLeast(block, size, throwOnEndOfStream: false);
            blocks.Add(block.AsMemory(0, length));
            InputLimits.CheckSize(name, total += length);
            if (length < size)
            {
                return blocks.Count == 1 ? blocks[0] : Join(blocks, (int)total);
            }

            if (!IsGzip(blocks[0].Span))
            {
                RefuseBinary(blocks.Count == 1 && WideEncodingOf(block) is null ? block : [], name);
                int ends = Math.Max(block.AsSpan().Count((byte)'\n'), block.AsSpan().Count((byte)'\r'));
                if (ends == 0 && size == LargestBlock)
                {
                    Decode(blocks[0], name);
                    throw InputLimits.LineTooLong(name, (int)lines + 1);
                }

                lines = lines + ends <= InputLimits.Lines ? lines + ends : throw InputLimits.TooManyLines(name);
            }
        }
    }

    private static byte[] Join(List<ReadOnlyMemory<byte>> blocks, int total)
    {
        byte[] whole = GC.AllocateUninitializedArray<byte>(total);
        int filled = 0;
        foreach (ReadOnlyMemory<byte> block in blocks)
        {
            block.CopyTo(whole.AsMemory(filled));
            filled += block.Length;
        }

        return whole;
    }

    private static ReadOnlyMemory<byte> Decode(ReadOnlyMemory<byte> bytes, string name)
    {
        if (WideEncodingOf(bytes.Span) is { } wide)
        {
            bytes = Transcode(bytes.Span, wide, name);
        }

        while (bytes.Span.StartsWith("\uFEFF"u8))
        {
            bytes = bytes[3..];
        }

        // Ctrl-Z ends the files of some old Windows programs.
        bytes = bytes.TrimEnd((byte)0x1A);
        RefuseBinary(bytes.Span, name);
        return Utf8.IsValid(bytes.Span) ? bytes : Transcode(bytes.Span, Encoding.Latin1, name);
    }

    private static void RefuseBinary(ReadOnlySpan<byte> bytes, string name)
    {
        if (bytes[..Math.Min(bytes.Length, 1024)].ContainsAnyInRange((byte)0, (byte)8) || bytes.Contains((byte)0))
        {
            throw new InputException(
                name, 0, "this is a binary file, not text", "unpack it, or export it as plain text");
        }
    }

    private static byte[] Transcode(ReadOnlySpan<byte> bytes, Encoding encoding, string name)
    {
        InputLimits.CheckSize(name, 2L * bytes.Length);
        return Encoding.UTF8.GetBytes(encoding.GetString(bytes));
    }

    /// <summary>Without a byte-order mark, UTF-16 shows as a zero beside most characters.</summary>
    private static Encoding? WideEncodingOf(ReadOnlySpan<byte> bytes)
    {
        int pairs = Math.Min(bytes.Length / 2, 256), zeroFirst = 0, zeroSecond = 0;
        for (int pair = 0; pair < pairs; pair++)
        {
            zeroFirst += bytes[2 * pair] == 0 ? 1 : 0;
            zeroSecond += bytes[2 * pair + 1] == 0 ? 1 : 0;
        }

        return bytes switch
        {
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
            [0xFF, 0xFE, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode,
            _ when 2 * zeroSecond > pairs => Encoding.Unicode,
            _ when 2 * zeroFirst > pairs => Encoding.BigEndianUnicode,
            _ => null,
        };
    }
}
