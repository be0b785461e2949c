namespace PoseGraph.Input;

/// <summary>Bounds far above real use, past which input is refused before it can exhaust memory.</summary>
internal static class InputLimits
{
    /// <summary>Products of numbers up to this size cannot overflow a cost or a normal equation.</summary>
    public const double LargestNumber = 1e50;

    public const int LineBytes = 1_000_000;

    public const int Lines = 50_000_000;

    /// <summary>After any decompression.</summary>
    public const int FileBytes = 2_000_000_000;

    /// <summary>Smaller files are read without asking how much memory there is.</summary>
    private const int SmallFileBytes = 4_000_000;

    /// <summary>
    /// The bytes that arrays may take: the machine's memory or the container's share, and under <c>ulimit -v</c> the
    /// half of the address space that .NET keeps for its heap. Asking is slow enough to avoid for small work.
    /// </summary>
    public static long AvailableMemory => Math.Min(GC.GetGCMemoryInfo().TotalAvailableMemoryBytes, AddressSpace() / 2);

    /// <summary>Refuses text above <see cref="FileBytes"/>, or above a third of the memory that we may use.</summary>
    public static void CheckSize(string name, long bytes)
    {
        if (bytes <= SmallFileBytes)
        {
            return;
        }

        long share = AvailableMemory / 3;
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

    /// <summary>Refuses records that would take over three quarters of the memory that we may use.</summary>
    public static void CheckRecords(string name, int records, long bytes)
    {
        if (bytes > 4 * SmallFileBytes && AvailableMemory / 4 * 3 is var share && bytes > share)
        {
            throw new InputException(
                name,
                0,
                $"its {records:N0} records need {bytes / 1_000_000:N0} MB, over the limit of "
                    + $"{share / 1_000_000:N0} MB, three quarters of the memory available",
                "split the file or allow more memory");
        }
    }

    public static InputException LineTooLong(string name, int line) => new(
        name, line, $"the line is longer than the limit of {LineBytes:N0} bytes", "put each record on its own line");

    public static InputException TooManyLines(string name) =>
        new(name, 0, $"there are more lines than the limit of {Lines:N0}", "split the file");

    private static long AddressSpace()
    {
        const string Limits = "/proc/self/limits", Label = "Max address space";
        string? line = File.Exists(Limits)
            ? Array.Find(File.ReadAllLines(Limits), row => row.StartsWith(Label, StringComparison.Ordinal))
            : null;
        return long.TryParse(line?[Label.Length..].TrimStart().Split(' ')[0], out long bytes) ? bytes : long.MaxValue;
    }
}
