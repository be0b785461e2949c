using System.Buffers.Binary;
using System.IO.Hashing;
using System.Text;

namespace PoseGraph.Recordings.Streams;

/// <summary>
/// So many bytes of another stream, such as a record or a chunk. Reading past them is an
/// <see cref="InvalidDataException"/>, and so is an early end of that stream. Numbers are little-endian.
/// </summary>
/// <param name="source">It stays open.</param>
/// <param name="length">The bytes in the section.</param>
internal sealed class Section(Stream source, long length) : ForwardStream
{
    /// <summary>The length of a section that runs to the end of its stream.</summary>
    public const long Open = long.MaxValue;

    private const int SkipBytes = 4096;

    private readonly bool isOpen = length == Open;

    public long Remaining { get; private set; } = length;

    /// <summary>If set, it takes in every byte that is read or skipped.</summary>
    public Crc32? Checksum { get; init; }

    public override int Read(Span<byte> buffer)
    {
        buffer = buffer[..(int)Math.Min(buffer.Length, Remaining)];
        int count = buffer.IsEmpty ? 0 : source.Read(buffer);
        if (count == 0 && !buffer.IsEmpty && !isOpen)
        {
            throw Overrun();
        }

        Checksum?.Append(buffer[..count]);
        Remaining -= count;
        return count;
    }

    /// <summary>The next so many bytes, to be read or skipped before this section is used again.</summary>
    public Section Take(ulong count) =>
        count <= (ulong)Remaining && count < Open ? new Section(this, (long)count) : throw Overrun();

    public ushort ReadUInt16() => (ushort)ReadUnsigned(sizeof(ushort));

    public uint ReadUInt32() => (uint)ReadUnsigned(sizeof(uint));

    public ulong ReadUInt64() => ReadUnsigned(sizeof(ulong));

    /// <summary>Reads a 32-bit number, or gives false at the very end.</summary>
    public bool TryReadUInt32(out uint value)
    {
        int first = ReadByte();
        value = first < 0 ? 0 : (uint)first | (uint)ReadUnsigned(sizeof(uint) - 1) << 8;
        return first >= 0;
    }

    /// <summary>Reads a name that follows its 32-bit length.</summary>
    public string ReadName()
    {
        byte[] buffer = [];
        return Encoding.UTF8.GetString(Take(ReadUInt32()).ReadRest(ref buffer, RecordingLimits.NameBytes).Span);
    }

    /// <summary>Reads all that remains into a buffer, which is replaced if it is too small.</summary>
    public ReadOnlyMemory<byte> ReadRest(ref byte[] buffer, int limit)
    {
        if (Remaining > limit)
        {
            throw new InvalidDataException($"a length of {Remaining:N0} bytes is over the limit of {limit:N0}");
        }

        int count = (int)Remaining;
        if (buffer.Length < count)
        {
            buffer = GC.AllocateUninitializedArray<byte>(Math.Max(count, Math.Min(2 * buffer.Length, limit)));
        }

        ReadExactly(buffer, 0, count);
        return buffer.AsMemory(0, count);
    }

    public void SkipRest() => Skip(Remaining);

    private static InvalidDataException Overrun() => new("a record runs past the end of what holds it");

    private void Skip(long count)
    {
        if (Checksum is null && source is Section outer)
        {
            outer.Skip(count);
            Remaining -= count;
        }
        else if (Checksum is null && source.CanSeek && count > SkipBytes)
        {
            source.Position += count <= source.Length - source.Position ? count : throw Overrun();
            Remaining -= count;
        }
        else
        {
            Discard(count);
        }
    }

    private void Discard(long count)
    {
        Span<byte> waste = stackalloc byte[(int)Math.Min(count, SkipBytes)];
        while (count > 0)
        {
            int read = Read(waste[..(int)Math.Min(count, waste.Length)]);
            count -= read > 0 ? read : throw Overrun();
        }
    }

    private ulong ReadUnsigned(int size)
    {
        Span<byte> bytes = stackalloc byte[sizeof(ulong)];
        bytes.Clear();
        return ReadAtLeast(bytes[..size], size, throwOnEndOfStream: false) == size
            ? BinaryPrimitives.ReadUInt64LittleEndian(bytes)
            : throw Overrun();
    }
}
