using PoseGraph.Input;

namespace PoseGraph.IO.Text;

/// <summary>Splits text at LF, CRLF or CR, within <see cref="InputLimits"/>. Blank lines are returned too.</summary>
/// <param name="text">As <see cref="TextFile.Read"/> gives it.</param>
/// <param name="name">What messages call the file.</param>
internal ref struct LineReader(ReadOnlySpan<byte> text, string name)
{
    private readonly ReadOnlySpan<byte> text = text;

    /// <summary>Of the line last read, counted from 1.</summary>
    public int Number { get; private set; }

    /// <summary>Where in the text the line last read begins.</summary>
    public int Start { get; private set; }

    /// <summary>Where the next line begins.</summary>
    public int Next { get; private set; }

    /// <summary>Gives the next line without its ending, or false at the end of the text.</summary>
    public bool TryRead(out ReadOnlySpan<byte> line)
    {
        Start = Next;
        line = text[Start..];
        if (line.IsEmpty)
        {
            return false;
        }

        int length = line.IndexOfAny((byte)'\n', (byte)'\r');
        if (length < 0)
        {
            Next = text.Length;
        }
        else
        {
            Next += length + (line[length] == '\n' ? 1 : LengthOfEnding(line[length..]));
            line = line[..length];
        }

        if (++Number > InputLimits.Lines || line.Length > InputLimits.LineBytes)
        {
            throw Number > InputLimits.Lines ? InputLimits.TooManyLines(name) : InputLimits.LineTooLong(name, Number);
        }

        return true;
    }

    /// <summary>Goes on at a later line, given where it begins and its number.</summary>
    public void SkipTo(int start, int number) => (Next, Number) = (start, number - 1);

    /// <summary>CR CR LF is what CRLF becomes when it passes through a Windows text stream.</summary>
    private static int LengthOfEnding(ReadOnlySpan<byte> rest) =>
        rest.StartsWith("\r\n"u8) ? 2 : rest.StartsWith("\r\r\n"u8) ? 3 : 1;
}
