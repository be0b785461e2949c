using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.IO.Text;

namespace PoseGraph.Recordings.Carmen;

/// <summary>Reads the fields of one line of a CARMEN log in order, and refuses a line that lacks them.</summary>
internal ref struct Fields(ReadOnlySpan<byte> line, string name, int number)
{
    private ReadOnlySpan<byte> rest = line;

    /// <summary>The next field, which is empty at the end of the line.</summary>
    public ReadOnlySpan<byte> Word()
    {
        int start = 0;
        while (start < rest.Length && rest[start] <= ' ')
        {
            start++;
        }

        int end = start;
        while (end < rest.Length && rest[end] > ' ')
        {
            end++;
        }

        ReadOnlySpan<byte> word = rest[start..end];
        rest = rest[end..];
        return word;
    }

    public double Number()
    {
        ReadOnlySpan<byte> word = Word();
        return NumberParser.TryParse(word, out double value) ? value : throw NotANumber(word);
    }

    public int Count()
    {
        double count = Number();
        return count is >= 0 and <= RecordingLimits.Beams && double.IsInteger(count)
            ? (int)count
            : throw Fault($"the count of beams is not a whole number up to {RecordingLimits.Beams:N0}");
    }

    public Pose2 Pose()
    {
        var pose = new Pose2(Number(), Number(), Angle.Wrap(Number()));
        return pose.Position.Length < RecordingLimits.Position ? pose : throw Fault("a position is impossibly far");
    }

    /// <summary>
    /// Reads a count and so many ranges. Those that are not between zero and the longest are no return.
    /// </summary>
    public double[] Ranges(double longest)
    {
        var ranges = new double[Count()];
        foreach (ref double range in ranges.AsSpan())
        {
            ReadOnlySpan<byte> word = Word();
            if (!NumberParser.TryParse(word, out range) && !NumberParser.IsNotFinite(word))
            {
                throw NotANumber(word);
            }

            range = range > 0 && range < longest ? range : double.PositiveInfinity;
        }

        return ranges;
    }

    /// <summary>Reads the end of a record: its time, the host, and the logger's time, which may be missing.</summary>
    public double Stamp()
    {
        double time = Number();
        Skip(1);
        Word();
        ReadOnlySpan<byte> more = Word();
        return more.IsEmpty || more[0] == '#' ? time : throw Fault("the record is too long for its counts");
    }

    public void Skip(int count)
    {
        for (int field = 0; field < count; field++)
        {
            if (Word().IsEmpty)
            {
                throw NotANumber([]);
            }
        }
    }

    public void SkipToLast(int count)
    {
        Fields ahead = this;
        int remaining = 0;
        while (!ahead.Word().IsEmpty)
        {
            remaining++;
        }

        Skip(remaining - count);
    }

    private readonly InputException NotANumber(ReadOnlySpan<byte> word) =>
        Fault(word.IsEmpty ? "the record is too short for its counts" : $"'{TextFile.Excerpt(word)}' is not a number");

    private readonly InputException Fault(string problem) => new(name, number, problem, "mend or delete this line");
}
