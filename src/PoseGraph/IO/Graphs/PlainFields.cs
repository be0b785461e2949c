using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using PoseGraph.Input;
using PoseGraph.IO.Text;

namespace PoseGraph.IO.Graphs;

/// <summary>
/// Reads fields as programs write them: C's numbers after spaces or tabs. Each method takes the whole text, so that it
/// can load many bytes at once, and returns where it stopped. -1 means only that the line needs more care.
/// </summary>
internal static class PlainFields
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int ReadId(ReadOnlySpan<byte> text, int at, out ulong id)
    {
        id = 0;
        int start = SkipBlanks(text, at);
        return start > at ? NumberParser.ReadId(text, start, out id) : -1;
    }

    public static int ReadNumbers(ReadOnlySpan<byte> text, int at, Span<double> numbers)
    {
        foreach (ref double number in numbers)
        {
            if ((uint)at < (uint)text.Length && text[at] == ' ' && text.Length - at > 16)
            {
                // Most entries of an information matrix are a lone zero.
                if (BinaryPrimitives.ReadUInt16LittleEndian(text.Slice(at + 1, 2)) == ('0' | ' ' << 8))
                {
                    number = 0;
                    at += 2;
                    continue;
                }

                if (ShortNumber.Read(text, at + 1, out number) is >= 0 and int end)
                {
                    at = end;
                    continue;
                }
            }

            at = ReadNumber(text, at, out number);
        }

        return at;
    }

    /// <summary>Passes trailing blanks and an LF or CRLF, or else reaches the end of the text.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int EndLine(ReadOnlySpan<byte> text, int at)
    {
        at = SkipBlanks(text, at);
        return at < 0 ? -1 : text[at..] switch
        {
            [(byte)'\n', ..] => at + 1,
            [(byte)'\r', (byte)'\n', ..] => at + 2,
            [] => at,
            _ => -1,
        };
    }

    /// <summary>Leaves -1 as it is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int SkipBlanks(ReadOnlySpan<byte> text, int at)
    {
        while ((uint)at < (uint)text.Length && (text[at] == ' ' || text[at] == '\t'))
        {
            at++;
        }

        return at;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static int ReadNumber(ReadOnlySpan<byte> text, int at, out double number)
    {
        number = 0;
        int start = SkipBlanks(text, at);
        int end = start > at ? NumberParser.Read(text, start, out number) : -1;
        return Math.Abs(number) <= InputLimits.LargestNumber ? end : -1;
    }
}
