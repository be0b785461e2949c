using System.Text;
using PoseGraph.Input;
using PoseGraph.IO.Text;

namespace PoseGraph.IO.Graphs;

/// <summary>
/// Finds the records in a graph file's text and hands each to a <see cref="GraphAssembler"/>. Clean lines are parsed in
/// place; any other line is tidied first, and only then judged.
/// </summary>
internal sealed class RecordScanner(
    ReadOnlyMemory<byte> text, string name, ReadOptions options, Diagnostics diagnostics)
{
    private readonly Record record = new(name);
    private readonly LineTidier tidier = new();
    private bool pastTitles;
    private bool hasDecimalComma;
    private bool hasDecimalPoint;

    /// <param name="assembler">It gets every record, in the file's order.</param>
    /// <param name="runs">These parts of the text may be offered whole.</param>
    public void Feed(GraphAssembler assembler, ReadOnlyMemory<PlainRun> runs)
    {
        var lines = new LineReader(text.Span, name);
        RecordType? type = null;
        while (lines.TryRead(out ReadOnlySpan<byte> line))
        {
            if (!runs.IsEmpty && runs.Span[0].Start == lines.Start && FeedRuns(assembler, ref runs) is { } last)
            {
                lines.SkipTo(last.End, last.FirstLine + last.Poses + last.Edges);
                continue;
            }

            record.Line = lines.Number;
            bool isExact = RecordTable.Identify(line, ref type);
            int start = lines.Start;
            int end = start + line.Length;
            if (isExact && type!.IdCount > 0 && record.TryReadPlain(type, text.Span, start..end))
            {
                NotePlain(line);
                assembler.Add(record, start..end);
            }
            else if (isExact && type!.Role == RecordRole.Scan && IsPlainText(line))
            {
                NotePlain(line);
                assembler.AddScan(record, text[start..end]);
            }
            else if (tidier.Tidy(line) is [_, ..] tidy)
            {
                FeedTidied(tidy, assembler);
            }
        }

        if (hasDecimalComma && hasDecimalPoint)
        {
            RefuseDoubtfulMarks();
        }
    }

    private static bool IsPlainText(ReadOnlySpan<byte> line) =>
        !line.ContainsAnyExceptInRange((byte)' ', (byte)'z') && !line.ContainsAny(",;\"#"u8);

    private static bool IsNumber(ReadOnlySpan<byte> field) =>
        NumberParser.TryParse(field, out _) || NumberParser.IsNotFinite(field);

    /// <summary>
    /// A title is whatever does not look like a record, even a damaged one: a word and then only numbers, a line that
    /// is mostly numbers, or one that ends in four. A table's header may also number its columns from 0 or 1.
    /// </summary>
    public static bool IsTitle(ReadOnlySpan<byte> tag, ReadOnlySpan<byte> fields, bool isKnown)
    {
        bool isHeader = NumberParser.TryParse(tag, out double column) && column is 0 or 1;
        int numbers = 0;
        int words = 0;
        int lastNumbers = 0;
        foreach (Range range in fields.Split((byte)' '))
        {
            numbers += IsNumber(fields[range]) ? 1 : 0;
            words += IsNumber(fields[range]) || fields[range].IsEmpty ? 0 : 1;
            lastNumbers = IsNumber(fields[range]) ? lastNumbers + 1 : 0;
            column++;
            isHeader &= NumberParser.TryParse(fields[range], out double next) && next == column;
        }

        if (fields.IsEmpty)
        {
            return !(isKnown && tag.Contains((byte)'_'));
        }

        return isHeader || (words > 0 && lastNumbers < 4 && numbers <= (isKnown ? words : 3 * words));
    }

    /// <summary>
    /// Offers the first runs that adjoin, and returns the last that was taken. One failure ends all offers.
    /// </summary>
    private PlainRun? FeedRuns(GraphAssembler assembler, ref ReadOnlyMemory<PlainRun> runs)
    {
        ReadOnlySpan<PlainRun> all = runs.Span;
        int count = 1;
        while (count < all.Length && all[count].Start == all[count - 1].End)
        {
            count++;
        }

        int taken = assembler.AddRuns(runs[..count]);
        runs = taken == count ? runs[count..] : default;
        if (taken == 0)
        {
            return null;
        }

        NotePlain(text.Span[all[0].Start..all[taken - 1].End]);
        return all[taken - 1];
    }

    private void NotePlain(ReadOnlySpan<byte> records)
    {
        pastTitles = true;
        hasDecimalPoint = hasDecimalPoint || records.Contains((byte)'.');
    }

    private void FeedTidied(ReadOnlySpan<byte> line, GraphAssembler assembler)
    {
        int space = line.IndexOf((byte)' ');
        ReadOnlySpan<byte> tag = space < 0 ? line : line[..space];
        ReadOnlySpan<byte> fields = space < 0 ? [] : line[(space + 1)..];
        RecordType? type = RecordTable.Find(tag);
        if (!pastTitles && IsTitle(tag, fields, type is not null))
        {
            return;
        }

        if (type is null)
        {
            SkipOrRefuse(tag);
            if (Ascii.EqualsIgnoreCase(tag[..Math.Min(tag.Length, 6)], "VERTEX"u8)
                && NumberParser.ReadId(fields, 0, out ulong id) >= 0)
            {
                assembler.Links.AddSkippedVertex(id);
            }

            return;
        }

        pastTitles = true;
        hasDecimalComma |= tidier.HasDecimalComma;
        hasDecimalPoint |= tidier.HasDecimalPoint;
        switch (type.Role)
        {
            case RecordRole.Scan:
                assembler.AddScan(record, (byte[])[.. type.Tag, (byte)' ', .. fields]);
                break;
            case RecordRole.Fix when fields.IsEmpty:
                throw record.Fault("the line is too short: FIX names no vertex", "write FIX and one or more ids");
            case RecordRole.Fix:
                foreach (Range range in fields.Split((byte)' '))
                {
                    assembler.Links.AddFix(record.ParseId(fields[range]), record.Line);
                }

                break;
            default:
                record.Read(type, fields);
                assembler.Add(record, default);
                break;
        }
    }

    private void SkipOrRefuse(ReadOnlySpan<byte> tag)
    {
        string quoted = $"'{TextFile.Excerpt(tag)}'";
        if (options.SkipUnknown)
        {
            diagnostics.Warn(
                "unknown_record", name, record.Line, $"unknown record {quoted}", "unknown records are skipped");
            return;
        }

        throw IsNumber(tag)
            ? record.Fault($"the line starts with the number {quoted}", "start each line with a tag such as EDGE_SE2")
            : record.Fault(
                $"unknown record {quoted}", new Remedy("correct its tag, or skip unknown records", "SkipUnknown"));
    }

    /// <summary>Where both marks occur, one of them may be grouping thousands, and 1,250 could be either.</summary>
    private void RefuseDoubtfulMarks()
    {
        var lines = new LineReader(text.Span, name);
        while (lines.TryRead(out ReadOnlySpan<byte> line))
        {
            ReadOnlySpan<byte> tidy = tidier.Tidy(line);
            if (tidier.DoubtfulMark is >= 0 and int mark && RecordTable.OfLine(tidy) is not null)
            {
                string whole = TextFile.Excerpt(tidy[(tidy[..mark].LastIndexOf((byte)' ') + 1)..mark]);
                string rest = TextFile.Excerpt(tidy.Slice(mark + 1, 3));
                throw new InputException(
                    name,
                    lines.Number,
                    $"the numbers have both commas and points, so this could be {whole}.{rest} or {whole}{rest}",
                    "use one decimal mark throughout, and no thousands separators");
            }
        }
    }
}
