using System.Buffers.Binary;
using System.Text;
using PoseGraph.Geometry;
using PoseGraph.Recordings.Containers;

namespace PoseGraph.Recordings.Ros;

/// <summary>
/// Reads the fields of a message in order, in ROS 1's packed encoding or in ROS 2's aligned one, CDR. A message that is
/// too short for its fields is an <see cref="InvalidDataException"/>.
/// </summary>
internal ref struct MessageReader
{
    private readonly ReadOnlySpan<byte> bytes;
    private readonly bool isBigEndian;

    /// <summary>The widest alignment of a field: 8 in CDR, 4 in its second version, and 1 in ROS 1.</summary>
    private readonly int alignment = 1;
    private int position;

    public MessageReader(Message message)
    {
        bytes = message.Data.Span;
        if (message.Channel.Encoding == "cdr")
        {
            byte representation = Next(4, 1)[1];
            alignment = representation switch
            {
                0 or 1 => 8,
                6 or 7 => 4,
                _ => throw new InvalidDataException("its encoding is unknown"),
            };
            isBigEndian = representation % 2 == 0;
            bytes = bytes[position..];
            position = 0;
        }
    }

    public sbyte ReadInt8() => (sbyte)Next(1, 1)[0];

    public uint ReadUInt32() => isBigEndian
        ? BinaryPrimitives.ReadUInt32BigEndian(Next(4, 4))
        : BinaryPrimitives.ReadUInt32LittleEndian(Next(4, 4));

    public float ReadSingle() => BitConverter.UInt32BitsToSingle(ReadUInt32());

    public double ReadDouble() => isBigEndian
        ? BinaryPrimitives.ReadDoubleBigEndian(Next(8, 8))
        : BinaryPrimitives.ReadDoubleLittleEndian(Next(8, 8));

    /// <summary>Passes over so many numbers of one size.</summary>
    public void Skip(int count, int size) => Next(count * size, size);

    /// <summary>Reads the length of an array whose items take at least so many bytes each.</summary>
    public int ReadCount(int itemBytes)
    {
        uint count = ReadUInt32();
        return count <= (bytes.Length - position) / itemBytes ? (int)count : throw TooShort();
    }

    /// <summary>Reads the name of a frame, without the leading slash that old programs give it.</summary>
    public string ReadFrame()
    {
        ReadOnlySpan<byte> text = Next(ReadCount(1), 1);
        return text.Length <= RecordingLimits.NameBytes
            ? Names.Printable(Encoding.UTF8.GetString(text.TrimEnd((byte)0).TrimStart((byte)'/')))
            : throw new InvalidDataException("a frame's name is too long");
    }

    public (double Time, string Frame) ReadHeader()
    {
        if (alignment == 1)
        {
            Skip(1, sizeof(uint));
        }

        double time = ReadUInt32() + 1e-9 * ReadUInt32();
        return (time, ReadFrame());
    }

    /// <summary>Reads a pose or a transform, or gives null if it is not finite. A zero quaternion is no turn.</summary>
    public Pose3? ReadPose()
    {
        var place = new Point3(ReadDouble(), ReadDouble(), ReadDouble());
        var rotation = new Rotation3(ReadDouble(), ReadDouble(), ReadDouble(), ReadDouble());
        return place.Length < RecordingLimits.Position && double.IsFinite(rotation.Norm)
            ? new Pose3(place, rotation.Norm > 1e-6 ? rotation.Normalized() : Rotation3.Identity)
            : null;
    }

    private static InvalidDataException TooShort() => new("it is too short for its type");

    private ReadOnlySpan<byte> Next(int length, int size)
    {
        int start = position + (-position & (Math.Min(size, alignment) - 1));
        position = length <= bytes.Length - start ? start + length : throw TooShort();
        return bytes[start..position];
    }
}
