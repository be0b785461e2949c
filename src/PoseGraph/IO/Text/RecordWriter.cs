using System.Globalization;
using System.Text;
using PoseGraph.Geometry;

namespace PoseGraph.IO.Text;

/// <summary>Writes lines of separated fields through one small buffer. End with <see cref="Flush"/>.</summary>
/// <param name="stream">Stays open.</param>
/// <param name="separator">Goes between the fields of a line.</param>
/// <param name="beforeFlush">Is called before anything goes to the stream.</param>
internal sealed class RecordWriter(Stream stream, char separator = ' ', Action? beforeFlush = null)
{
    private readonly byte[] buffer = GC.AllocateUninitializedArray<byte>(1 << 16);
    private int length;
    private bool lineHasFields;
    private (double[] Numbers, byte[] Text, int Length) repeated = ([], [], 0);

    /// <summary>Another writer to the same stream, with a buffer of its own.</summary>
    public RecordWriter Sibling(Action beforeFlush) => new(stream, separator, beforeFlush);

    public RecordWriter Add(double number)
    {
        Span<byte> room = StartField(NumberFormatter.Room);
        length += NumberFormatter.Write(number, room);
        return this;
    }

    public RecordWriter Add(ReadOnlySpan<double> numbers)
    {
        foreach (double number in numbers)
        {
            Add(number);
        }

        return this;
    }

    /// <summary>For numbers that are often those of the last call, such as an Ω, whose text is then reused.</summary>
    public RecordWriter AddRepeating(ReadOnlySpan<double> numbers)
    {
        if (numbers.SequenceEqual(repeated.Numbers))
        {
            return AddText(repeated.Text.AsSpan(0, repeated.Length));
        }

        int room = numbers.Length * (NumberFormatter.Room + 1);
        if (numbers.Length != repeated.Numbers.Length)
        {
            repeated = (new double[numbers.Length], new byte[room], 0);
        }

        MakeRoom(room);
        int start = length + (lineHasFields ? 1 : 0);
        Add(numbers);
        numbers.CopyTo(repeated.Numbers);
        buffer.AsSpan(start..length).CopyTo(repeated.Text);
        repeated.Length = length - start;
        return this;
    }

    /// <summary>x y θ with θ in ]-π, π], or x y z qx qy qz qw with qw ≥ 0.</summary>
    public RecordWriter AddPose(PoseList poses, int index)
    {
        if (poses.Dimension == 3)
        {
            return AddPose(poses.Spatial[index]);
        }

        Pose2 pose = poses.Planar[index];
        return Add(pose.X).Add(pose.Y).Add(Angle.Wrap(pose.Theta));
    }

    public RecordWriter AddPose(in Pose3 pose)
    {
        (double x, double y, double z, double w) = pose.Rotation.Canonical();
        return Add([pose.Position.X, pose.Position.Y, pose.Position.Z, x, y, z, w]);
    }

    public RecordWriter AddId(ulong id)
    {
        id.TryFormat(StartField(NumberFormatter.Room), out int written, default, CultureInfo.InvariantCulture);
        length += written;
        return this;
    }

    /// <summary>Text that needs no quoting, such as a tag or a header.</summary>
    public RecordWriter AddText(ReadOnlySpan<byte> text)
    {
        StartField(0);
        Copy(text);
        return this;
    }

    public RecordWriter AddText(string text) => AddText(Encoding.UTF8.GetBytes(text));

    public void EndLine()
    {
        MakeRoom(1);
        buffer[length++] = (byte)'\n';
        lineHasFields = false;
    }

    /// <summary>Writes bytes as they are, such as whole lines with their endings.</summary>
    public void Copy(ReadOnlySpan<byte> text)
    {
        MakeRoom(text.Length);
        if (text.Length > buffer.Length)
        {
            stream.Write(text);
            return;
        }

        text.CopyTo(buffer.AsSpan(length));
        length += text.Length;
    }

    public void Flush()
    {
        beforeFlush?.Invoke();
        int filled = length;
        length = 0;
        stream.Write(buffer, 0, filled);
    }

    private Span<byte> StartField(int room)
    {
        MakeRoom(room + 1);
        if (lineHasFields)
        {
            buffer[length++] = (byte)separator;
        }

        lineHasFields = true;
        return buffer.AsSpan(length);
    }

    private void MakeRoom(int bytes)
    {
        if (bytes > buffer.Length - length)
        {
            Flush();
        }
    }
}
