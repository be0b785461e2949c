using PoseGraph.Input;
using PoseGraph.IO.Text;

namespace PoseGraph.IO.Graphs;

/// <summary>The fields of one line of a graph file. One instance is filled again for each line.</summary>
/// <param name="name">Messages call the file this.</param>
internal sealed class Record(string name)
{
    /// <summary>This is the triangle of the largest Ω.</summary>
    public const int MostWeights = 21;

    private readonly double[] values = new double[ValueFormat.MostNumbers];
    private readonly double[] tail = new double[MostWeights];

    public RecordType Type { get; private set; } = null!;

    public int Line { get; set; }

    /// <summary>The first <see cref="RecordType.IdCount"/> are in use.</summary>
    public ulong[] Ids { get; } = new ulong[4];

    /// <summary>
    /// It begins with the file's numbers, and has room for what <see cref="ValueFormat"/> makes of them.
    /// </summary>
    public Span<double> Values => values.AsSpan(0, Type.Values.StoredCount);

    /// <summary>It is false for an edge that stops after its measurement.</summary>
    public bool HasWeights { get; private set; }

    public ReadOnlySpan<double> Weights => tail.AsSpan(0, Type.TailCount);

    /// <summary>It is null unless the file tells loop closures from odometry.</summary>
    public bool? IsLoop { get; set; }

    public InputException Fault(string problem, Remedy remedy) => new(name, Line, problem, remedy);

    /// <summary>Fills it with numbers that have been parsed already.</summary>
    public void Set(
        RecordType type, ReadOnlySpan<ulong> ids, ReadOnlySpan<double> numbers, ReadOnlySpan<double> weights)
    {
        Begin(type, hasWeights: !weights.IsEmpty);
        ids.CopyTo(Ids);
        numbers.CopyTo(values);
        weights.CopyTo(tail);
    }

    /// <summary>Gives a copy that outlasts this line, as a type with the same fields.</summary>
    public Record CopyAs(RecordType type)
    {
        var copy = new Record(name) { Line = Line };
        copy.Set(type, Ids, Values, HasWeights ? Weights : []);
        return copy;
    }

    /// <summary>
    /// Reads a line of <see cref="PlainFields"/> that begins with the tag. False if it needs more care.
    /// </summary>
    public bool TryReadPlain(RecordType type, ReadOnlySpan<byte> text, Range line)
    {
        Begin(type, hasWeights: type.TailCount > 0);
        int at = line.Start.Value + type.Tag.Length;
        foreach (ref ulong id in Ids.AsSpan(0, type.IdCount))
        {
            at = PlainFields.ReadId(text, at, out id);
        }

        at = PlainFields.ReadNumbers(text, at, values.AsSpan(0, type.Values.Count));
        at = PlainFields.ReadNumbers(text, at, tail.AsSpan(0, type.TailCount));
        return PlainFields.EndLine(text[..line.End], at) >= 0;
    }

    /// <summary>Reads the fields of a tidied line after its tag, or says what is wrong with them.</summary>
    public void Read(RecordType type, ReadOnlySpan<byte> fields)
    {
        int bare = type.IdCount + type.Values.Count;
        int full = bare + type.TailCount;
        int count = 0;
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
            else if (count < bare)
            {
                values[count - type.IdCount] = ParseNumber(fields[range]);
            }
            else if (count < full)
            {
                tail[count - bare] = ParseNumber(fields[range]);
            }

            count++;
        }

        Begin(type, hasWeights: count > bare);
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
        if (isNumber && Math.Abs(value) <= InputLimits.LargestNumber)
        {
            return value;
        }

        string quoted = $"'{TextFile.Excerpt(field)}'";
        throw isNumber ? Fault($"{quoted} is beyond the limit of 1e50", "check the units")
            : field.IsEmpty ? Fault("a cell is empty", "fill it in")
            : NumberParser.IsNotFinite(field) ? Fault($"{quoted} is NaN or infinite", "correct it or delete the line")
            : Fault($"{quoted} is not a number", "write numbers such as -1250.5 or 1.2e-3, with no units or grouping");
    }

    private void Begin(RecordType type, bool hasWeights)
    {
        Type = type;
        HasWeights = hasWeights;
        IsLoop = type.IsLoop;
    }
}
