using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.IO.Text;

namespace PoseGraph.IO.Graphs;

/// <summary>The fields of one line of a graph file. One instance is filled again for each line.</summary>
/// <param name="name">What messages call the file.</param>
internal sealed class Record(string name)
{
    /// <summary>Products of numbers up to this size cannot overflow a cost or a normal equation.</summary>
    public const double LargestNumber = 1e50;

    private readonly double[] values = new double[7], weights = new double[21];

    public RecordType Type { get; private set; } = null!;

    public int Line { get; set; }

    /// <summary>The first <see cref="RecordType.IdCount"/> are in use.</summary>
    public ulong[] Ids { get; } = new ulong[3];

    public Span<double> Values => values.AsSpan(0, Type.ValueCount);

    /// <summary>False for an edge that stops after its measurement.</summary>
    public bool HasWeights { get; private set; }

    public ReadOnlySpan<double> Weights => weights.AsSpan(0, Type.WeightCount);

    public InputException Fault(string problem, Remedy remedy) => new(name, Line, problem, remedy);

    /// <summary>
    /// Wraps an angle or scales a quaternion; what is already so is kept bit for bit. False for a zero quaternion.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryNormalize(RecordType type, Span<double> numbers)
    {
        if (type.EndsInAngle)
        {
            numbers[2] = Angle.Wrap(numbers[2]);
        }

        return !type.EndsInQuaternion || TryScale(ref MemoryMarshal.Cast<double, Rotation3>(numbers[3..])[0]);
    }

    /// <summary>
    /// Reads a line of <see cref="PlainFields"/> that begins with the tag, or says that it needs more care.
    /// </summary>
    public bool TryReadPlain(RecordType type, ReadOnlySpan<byte> text, Range line)
    {
        int at = line.Start.Value + type.Tag.Length;
        (Type, HasWeights) = (type, type.WeightCount > 0);
        foreach (ref ulong id in Ids.AsSpan(0, type.IdCount))
        {
            at = PlainFields.ReadId(text, at, out id);
        }

        at = PlainFields.ReadNumbers(text, at, Values);
        at = PlainFields.ReadNumbers(text, at, weights.AsSpan(0, type.WeightCount));
        return PlainFields.EndLine(text[..line.End], at) >= 0;
    }

    /// <summary>Reads the fields of a tidied line after its tag, or says what is wrong with them.</summary>
    public void Read(RecordType type, ReadOnlySpan<byte> fields)
    {
        Type = type;
        int count = 0, bare = type.IdCount + type.ValueCount, full = bare + type.WeightCount;
        foreach (Range range in fields.Split((byte)' '))
        {
            if (fields.IsEmpty)
            {
                break;
            }

            if (count < type.IdCount)
            {
                Ids[count] = ParseId(fields[range]);
            }
            else if (count < full)
            {
                (count < bare ? ref values[count - type.IdCount] : ref weights[count - bare]) =
                    ParseNumber(fields[range]);
            }

            count++;
        }

        HasWeights = count > bare;
        if (count != bare && count != full)
        {
            throw Fault(
                $"the line is too {(count < full ? "short" : "long")}: {type.Name} takes {full} fields, not {count}",
                $"write {type.Name} {type.Layout}");
        }
    }

    public ulong ParseId(ReadOnlySpan<byte> field) => NumberParser.TryParseId(field, out ulong id)
        ? id
        : throw Fault(
            field.IsEmpty ? "a cell is empty" : $"'{TextFile.Excerpt(field)}' is not an id",
            $"write ids in full, as whole numbers from 0 to {ulong.MaxValue}");

    public double ParseNumber(ReadOnlySpan<byte> field)
    {
        bool isNumber = NumberParser.TryParse(field, out double value);
        if (isNumber && Math.Abs(value) <= LargestNumber)
        {
            return value;
        }

        string quoted = $"'{TextFile.Excerpt(field)}'";
        throw isNumber ? Fault($"{quoted} is beyond the limit of 1e50", "check the units")
            : field.IsEmpty ? Fault("a cell is empty", "fill it in")
            : NumberParser.IsNotFinite(field) ? Fault($"{quoted} is NaN or infinite", "correct it or delete the line")
            : Fault($"{quoted} is not a number", "write numbers such as -1250.5 or 1.2e-3, with no units or grouping");
    }

    private static bool TryScale(ref Rotation3 rotation)
    {
        double norm = rotation.Norm;
        rotation = Math.Abs(norm - 1) < 1e-15 ? rotation : rotation.Normalized();
        return norm >= 1e-9;
    }
}
