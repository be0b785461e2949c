using PoseGraph.Cli.Shell;
using PoseGraph.Input;

namespace PoseGraph.Cli.Common.Robots;

/// <summary>A line with its ending, or a piece of one that is over the limit.</summary>
internal readonly record struct LiveLine(byte[] Bytes, bool IsWhole)
{
    public bool IsBlank => IsWhole && !Bytes.AsSpan().ContainsAnyExcept(" \t\r\n"u8);
}

/// <summary>Reads the lines of a stream as they arrive, and never waits for more than the line at hand.</summary>
internal static class LiveLines
{
    public static IEnumerable<LiveLine> Of(Stream stream)
    {
        byte[] buffer = new byte[1 << 16];
        var line = new List<byte>();
        bool isWhole = true;
        for (int length = Read(stream, buffer); length > 0; length = Read(stream, buffer))
        {
            for (int start = 0, end; start < length; start = end)
            {
                int ending = Array.IndexOf(buffer, (byte)'\n', start, length - start);
                end = ending < 0 ? length : ending + 1;
                line.AddRange(buffer.AsSpan(start..end));
                bool isOver = line.Count > InputLimits.LineBytes;
                if (ending >= 0 || isOver)
                {
                    yield return new LiveLine([.. line], isWhole && !isOver);
                    line.Clear();
                    isWhole = ending >= 0;
                }
            }
        }

        if (line.Count > 0)
        {
            yield return new LiveLine([.. line], isWhole);
        }
    }

    /// <summary>Takes standard output for rows, so that a summary in words goes to standard error.</summary>
    public static void ClaimStandardOutput(this Job job)
    {
        if (!job.WantsJson())
        {
            job.Outputs.Write("-", _ => { });
        }
    }

    public static bool WantsJson(this Job job) => job.Words.Contains("--json");

    /// <summary>Writes a line that has its ending to standard output, at once.</summary>
    public static void Send(this Job job, byte[] line)
    {
        try
        {
            job.Terminal.Output.Write(line);
            job.Terminal.Output.Flush();
        }
        catch (IOException failure)
        {
            throw OutputFiles.CannotWrite("-", failure);
        }
    }

    private static int Read(Stream stream, byte[] buffer)
    {
        try
        {
            return stream.Read(buffer);
        }
        catch (IOException failure)
        {
            throw new InputException(
                "stdin", 0, $"cannot read ({failure.Message})", "check the program that writes it");
        }
    }
}
