namespace PoseGraph.Input;

/// <summary>Bounds far above real use, past which input is refused before it can exhaust memory.</summary>
internal static class InputLimits
{
    public const int LineBytes = 1_000_000;

    public const int Lines = 50_000_000;

    /// <summary>After any decompression.</summary>
    public const int FileBytes = 2_000_000_000;

    /// <summary>Smaller files are read without asking how much memory there is.</summary>
    private const int SmallFileBytes = 4_000_000;

    /// <summary>Refuses text above <see cref="FileBytes"/>, or above a third of the memory that we may use.</summary>
    public static void CheckSize(string name, long bytes)
    {
        if (bytes <= SmallFileBytes)
        {
            return;
        }

        long share = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 3;
        if (bytes > Math.Min(FileBytes, share))
        {
            throw share < FileBytes
                ? new InputException(
                    name,
                    0,
                    $"the text is over the limit of {share / 1_000_000:N0} MB, a third of the memory available",
                    "split the file or allow more memory")
                : new InputException(
                    name, 0, $"the text is over the limit of {FileBytes / 1_000_000:N0} MB", "split the file");
        }
    }

    /// <summary>Refuses a graph whose text and arrays would not fit the memory that we may use.</summary>
    public static void CheckGraphSize(string name, int records, long bytes)
    {
        if (bytes > SmallFileBytes && GC.GetGCMemoryInfo().TotalAvailableMemoryBytes is var available && bytes > available)
        {
            throw new InputException(
                name,
                0,
                $"its {records:N0} records need {bytes / 1_000_000:N0} MB, over the limit of the "
                    + $"{available / 1_000_000:N0} MB available",
                "split the file or allow more memory");
        }
    }

    public static InputException LineTooLong(string name, int line) => new(
        name, line, $"the line is longer than the limit of {LineBytes:N0} bytes", "put each record on its own line");

    public static InputException TooManyLines(string name) =>
        new(name, 0, $"there are more lines than the limit of {Lines:N0}", "split the file");
}
