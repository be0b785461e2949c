using System.IO.Compression;
using ICSharpCode.SharpZipLib.BZip2;
using K4os.Compression.LZ4.Streams;
using PoseGraph.Input;
using PoseGraph.IO.Text;
using ZstdSharp;

namespace PoseGraph.Recordings.Streams;

/// <summary>Decompresses the parts of one file as streams, and holds their total to the limit of expansion.</summary>
/// <param name="name">What messages call the file.</param>
/// <param name="packedBytes">The size of the file.</param>
internal sealed class Unpacker(string name, long packedBytes)
{
    private const int BufferBytes = 1 << 16;

    private long unpackedBytes;

    /// <summary>
    /// The compression that the bytes begin with, of those that wrap a whole file or message, or null.
    /// </summary>
    public static string? CompressionOf(ReadOnlySpan<byte> head) => head switch
    {
        [0x1F, 0x8B, ..] => "gzip",
        [0x28, 0xB5, 0x2F, 0xFD, ..] => "zstd",
        [(byte)'B', (byte)'Z', (byte)'h', ..] => "bz2",
        _ => null,
    };

    /// <summary>Refuses a part by the size that it declares, before any time goes into it.</summary>
    public void Expect(ulong bytes) => RecordingLimits.CheckExpansion(name, packedBytes, (double)unpackedBytes + bytes);

    /// <summary>The unpacked bytes. Damage is an <see cref="InvalidDataException"/>. The source stays open.</summary>
    public Stream Open(string compression, Stream packed) => new Guard(this, compression switch
    {
        "" or "none" => null,
        "gzip" => () => new GZipStream(packed, CompressionMode.Decompress, leaveOpen: true),
        "zstd" => () => new DecompressionStream(packed, leaveOpen: true),
        "lz4" => () => LZ4Stream.Decode(packed, leaveOpen: true, interactive: true),
        "bz2" => () => new BZip2InputStream(new BufferedStream(packed)) { IsStreamOwner = false },
        _ => throw new InvalidDataException(
            $"the compression '{TextFile.Excerpt(System.Text.Encoding.UTF8.GetBytes(compression))}' is unknown"),
    }, packed);

    private void Count(int bytes)
    {
        unpackedBytes += bytes;
        Expect(0);
    }

    /// <summary>Buffers a decoder, counts its output, and gives its many kinds of exception one type.</summary>
    private sealed class Guard(Unpacker owner, Func<Stream>? openDecoder, Stream packed) : ForwardStream
    {
        private readonly byte[] block = openDecoder is null ? [] : GC.AllocateUninitializedArray<byte>(BufferBytes);
        private Stream? decoder;
        private int start;
        private int end;

        public override int Read(Span<byte> buffer)
        {
            if (openDecoder is null)
            {
                return packed.Read(buffer);
            }

            if (start == end)
            {
                Refill(openDecoder);
            }

            int count = Math.Min(buffer.Length, end - start);
            block.AsSpan(start, count).CopyTo(buffer);
            start += count;
            return count;
        }

        protected override void Dispose(bool disposing)
        {
            decoder?.Dispose();
            base.Dispose(disposing);
        }

        private void Refill(Func<Stream> open)
        {
            try
            {
                decoder ??= open();
                end = decoder.Read(block, 0, block.Length);
                start = 0;
            }
            catch (Exception failure) when (failure is not (InputException or OutOfMemoryException))
            {
                throw new InvalidDataException("compressed data cannot be unpacked", failure);
            }

            owner.Count(end);
        }
    }
}
