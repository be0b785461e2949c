namespace PoseGraph.Input;

/// <summary>Collects warnings about the input, and advice. Safe to share between threads.</summary>
/// <param name="strict">Turns each warning into a refusal.</param>
internal sealed class Diagnostics(bool strict = false)
{
    private readonly OrderedDictionary<(string Kind, string File), (string Message, int Count)> warnings = [];
    private readonly List<string> hints = [];
    private readonly Lock gate = new();

    /// <summary>The first warning of each kind in each file, with a count of the rest.</summary>
    public IReadOnlyList<string> Warnings =>
    [
        .. warnings.Values.Select(
            warning => warning.Count == 1 ? warning.Message : $"{warning.Message} ({warning.Count} times in all)"),
    ];

    public IReadOnlyList<string> Hints => hints;

    /// <summary>Records a fault that can be worked round; repeats of a kind in a file are only counted.</summary>
    public void Warn(string kind, string file, int line, string problem, string remedy, int count = 1)
    {
        if (strict)
        {
            throw new InputException(file, line, problem, $"{remedy} (refused because of --strict)");
        }

        lock (gate)
        {
            warnings[(kind, file)] = warnings.TryGetValue((kind, file), out (string Message, int Count) first)
                ? (first.Message, first.Count + count)
                : (InputException.Describe(file, line, problem, remedy), count);
        }
    }

    public void Hint(string advice)
    {
        lock (gate)
        {
            if (!hints.Contains(advice))
            {
                hints.Add(advice);
            }
        }
    }

    public void Clear()
    {
        warnings.Clear();
        hints.Clear();
    }
}
