namespace PoseGraph.Input;

/// <summary>Collects warnings about the input, and advice. Safe to share between threads.</summary>
/// <param name="strict">Turns each warning into a refusal.</param>
internal sealed class Diagnostics(bool strict = false)
{
    private readonly OrderedDictionary<(string Kind, string File), Fault> warnings = [];
    private readonly List<string> hints = [];
    private readonly Lock gate = new();

    /// <summary>The first warning of each kind in each file, with a count of the rest.</summary>
    public IReadOnlyList<Fault> Warnings => [.. warnings.Values];

    public IReadOnlyList<string> Hints => hints;

    /// <summary>Records a fault that can be worked round; repeats of a kind in a file are only counted.</summary>
    public void Warn(string kind, string file, int line, string problem, Remedy remedy, int count = 1)
    {
        if (strict)
        {
            throw new InputException(
                file, line, problem, new Remedy($"{remedy.Text}; strict mode refuses this", "Strict"));
        }
        lock (gate)
        {
            if (!warnings.TryAdd((kind, file), new Fault(file, line, problem, remedy) { Count = count }))
            {
                warnings[(kind, file)].Count += count;
            }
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
