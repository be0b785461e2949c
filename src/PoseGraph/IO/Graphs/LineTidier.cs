using System.Buffers;
using System.Text;

namespace PoseGraph.IO.Graphs;

/// <summary>
/// Rewrites a line as spreadsheets, word processors and other locales leave it into plain fields with one space between
/// them. An empty cell inside the line becomes an empty field.
/// </summary>
internal sealed class LineTidier
{
    private byte[] plain = [];
    private byte[] tidy = [];

    /// <summary>Whether the last line had a decimal comma.</summary>
    public bool HasDecimalComma { get; private set; }

    /// <summary>Whether the last line had a decimal point.</summary>
    public bool HasDecimalPoint { get; private set; }

    /// <summary>The place in the last result of a mark that could also group thousands, as in 1,250, or -1.</summary>
    public int DoubtfulMark { get; private set; }

    /// <summary>The result is empty for a blank or comment line, and lasts until the next call.</summary>
    public ReadOnlySpan<byte> Tidy(ReadOnlySpan<byte> line)
    {
        if (plain.Length < line.Length)
        {
            plain = new byte[2 * line.Length];
            tidy = new byte[2 * line.Length];
        }

        HasDecimalComma = false;
        HasDecimalPoint = false;
        DoubtfulMark = -1;
        ReadOnlySpan<byte> text = Simplify(line).Trim(" ,;"u8);
        if (text is [(byte)'"', .. var inner, (byte)'"'] && !inner.Contains((byte)'"'))
        {
            text = inner;
        }

        return text is [(byte)'%', ..] or [(byte)'/', (byte)'/', ..] ? [] : Split(text, CommasSeparate(text));
    }

    /// <summary>Commas separate if one follows the tag or precedes a space, or if nothing else does.</summary>
    private static bool CommasSeparate(ReadOnlySpan<byte> text)
    {
        int afterTag = text.IndexOfAny(" ,"u8);
        if (afterTag < 0 || text.Contains((byte)';'))
        {
            return false;
        }

        ReadOnlySpan<byte> rest = text[afterTag..].TrimStart((byte)' ');
        return rest.StartsWith((byte)',') || !rest.Contains((byte)' ') || rest.IndexOf(", "u8) >= 0;
    }

    private static bool CouldGroupThousands(ReadOnlySpan<byte> before, ReadOnlySpan<byte> after)
    {
        before = before[(before.LastIndexOfAnyExceptInRange((byte)'0', (byte)'9') + 1)..];
        int digits = after.IndexOfAnyExceptInRange((byte)'0', (byte)'9');
        return before.Length is >= 1 and <= 3 && before[0] != '0'
            && (digits < 0 ? after.Length == 3 : digits == 3 && (after[3] | 0x20) != 'e');
    }

    /// <summary>Drops a comment, and puts ASCII for each kind of blank, minus sign and quotation mark.</summary>
    private ReadOnlySpan<byte> Simplify(ReadOnlySpan<byte> line)
    {
        int length = 0;
        while (!line.IsEmpty && !StartsComment(line, length))
        {
            Rune letter = new(line[0]);
            int size = 1;
            if (!letter.IsAscii && Rune.DecodeFromUtf8(line, out letter, out size) != OperationStatus.Done)
            {
                letter = new Rune('?');
            }

            Rune simple = letter.Value switch
            {
                0x200B or 0xFEFF => new Rune(' '),
                0x2212 or (>= 0x2010 and <= 0x2013) => new Rune('-'),
                '\'' or 0x2018 or 0x2019 or 0x201C or 0x201D => new Rune('"'),
                '|' => new Rune(';'),
                _ => Rune.IsWhiteSpace(letter) ? new Rune(' ') : letter,
            };
            length += simple.EncodeToUtf8(plain.AsSpan(length));
            line = line[size..];
        }

        return plain.AsSpan(0, length);
    }

    /// <summary>The # of an old Windows program's <c>1.#INF</c> or a spreadsheet's <c>#N/A</c> starts none.</summary>
    private bool StartsComment(ReadOnlySpan<byte> rest, int length) => rest[0] == '#' && plain.AsSpan(0, length) switch
    {
        [.., (byte)'.'] => false,
        [.., (byte)',' or (byte)';'] => rest is not [_, >= (byte)'A' and <= (byte)'Z', ..],
        _ => true,
    };

    private ReadOnlySpan<byte> Split(ReadOnlySpan<byte> text, bool commasSeparate)
    {
        int length = 0;
        int separators = 0;
        bool quoted = false;
        bool gap = false;
        for (int at = 0; at < text.Length; at++)
        {
            byte letter = text[at];
            bool separates = letter == ';' || (letter == ',' && commasSeparate && !quoted);
            if (separates || letter is (byte)' ' or (byte)'"')
            {
                quoted ^= letter == '"';
                gap = true;
                separators += separates ? 1 : 0;
                continue;
            }

            for (int spaces = gap && length > 0 ? Math.Max(separators, 1) : 0; spaces > 0; spaces--)
            {
                tidy[length++] = (byte)' ';
            }

            if (letter is (byte)',' or (byte)'.')
            {
                HasDecimalComma |= letter == ',';
                HasDecimalPoint |= letter == '.';
                DoubtfulMark = CouldGroupThousands(text[..at], text[(at + 1)..]) ? length : DoubtfulMark;
                letter = (byte)'.';
            }

            tidy[length++] = letter;
            gap = false;
            separators = 0;
        }

        return tidy.AsSpan(0, length);
    }
}
