using PoseGraph.Input;

namespace PoseGraph.Formats;

/// <summary>The fields of one line of a graph file. One instance is filled again for each line.</summary>
/// <param name="name">What messages call the file.</param>
internal sealed class Record(string name)
{
    /// <summary>Products of numbers up to this size cannot overflow a cost or a normal equation.</summary>
    public const double LargestNumber = 1e50;

    private readonly double[] values = new double[7], weights = new double[21];

    /// <summary>Where in the file the numbers now in <see cref="weights"/> were spelled, and how many there are.</summary>
    private (int Start, int Length, int Count) weightText;

    public RecordType Type { get; private set; } = null!;

    public int Line { get; set; }

    /// <summary>The first <see cref="RecordType.IdCount"/> are in use.</summary>
    public ulong[] Ids { get; } = new ulong[3];

    public Span<double> Values => values.AsSpan(0, Type.ValueCount);

    /// <summary>False for an edge that stops after its measurement.</summary>
    public bool HasWeights { get; private set; }

    public ReadOnlySpan<double> Weights => weights.AsSpan(0, Type.WeightCount);

    public InputException Fault(string problem, string remedy) => new(name, Line, problem, remedy);

    /// <summary>
    /// The fast path: reads plain numbers between blanks, from the end of the tag to <paramref name="end"/>. It takes
    /// the whole text, so that digits can be loaded eight at a time. False means only that the line needs more care.
    /// </summary>
    public bool TryReadPlain(RecordType type, ReadOnlySpan<byte> text, int at, int end)
    {
        Type = type;
        while (end > at && IsBlank(text[end - 1]))
        {
            end--;
        }

        foreach (ref ulong id in Ids.AsSpan(0, type.IdCount))
        {
            if (!SkipBlanks(text, ref at) || (at = NumberParser.ReadId(text, at, out id)) < 0)
            {
                return false;
            }
        }

        at = ReadPlainNumbers(text, at, Values);
        HasWeights = type.WeightCount > 0;
        return HasWeights ? at >= 0 && TryReadPlainWeights(text, at, end) : at == end;
    }

    /// <summary>Reads the fields of a tidied line after its tag, or says what is wrong with them.</summary>
    public void Read(RecordType type, ReadOnlySpan<byte> fields)
    {
        (Type, weightText) = (type, default);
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
                (count < bare ? ref values[count - type.IdCount] : ref weights[count - bare]) = ParseNumber(fields[range]);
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
        throw isNumber ? Fault($"{quoted} is beyond the limit of 1e50", "check the units, and the program that wrote it")
            : field.IsEmpty ? Fault("a cell is empty", "fill it in")
            : NumberParser.IsNotFinite(field) ? Fault($"{quoted} is NaN or infinite", "correct the value or delete the line")
            : Fault($"{quoted} is not a number", "write numbers such as -1250.5 or 1.2e-3, with no units or grouping");
    }

    private static bool IsBlank(byte letter) => letter is (byte)' ' or (byte)'\t';

    private static bool SkipBlanks(ReadOnlySpan<byte> text, ref int at)
    {
        int start = at;
        while ((uint)at < (uint)text.Length && IsBlank(text[at]))
        {
            at++;
        }

        return at > start;
    }

    /// <summary>Returns where the last number ends, or -1.</summary>
    private static int ReadPlainNumbers(ReadOnlySpan<byte> text, int at, Span<double> numbers)
    {
        foreach (ref double number in numbers)
        {
            if (!SkipBlanks(text, ref at) || (at = NumberParser.Read(text, at, out double value)) < 0
                || Math.Abs(value) > LargestNumber)
            {
                return -1;
            }

            number = value;
        }

        return at;
    }

    /// <summary>Many files repeat one matrix, which is then compared instead of parsed.</summary>
    private bool TryReadPlainWeights(ReadOnlySpan<byte> text, int at, int end)
    {
        if (weightText.Count == Type.WeightCount && text[at..end].SequenceEqual(text.Slice(weightText.Start, weightText.Length)))
        {
            return true;
        }

        bool read = ReadPlainNumbers(text, at, weights.AsSpan(0, Type.WeightCount)) == end;
        weightText = read ? (at, end - at, Type.WeightCount) : default;
        return read;
    }
}
