namespace PoseGraph.Input;

/// <summary>Collects warnings about the input, and advice. Safe to share between threads.</summary>
/// <param name="strict">Turns each warning into a refusal.</param>
/// <param name="listener">It is told of the first warning of each kind in each file.</param>
internal sealed class Diagnostics(bool strict = false, Action<Fault>? listener = null)
{
    private readonly OrderedDictionary<(string Kind, string? File), Fault> warnings = [];
    private readonly List<string> hints = [];
    private readonly Lock gate = new();

    /// <summary>The first warning of each kind in each file, with a count of the rest.</summary>
    public IReadOnlyList<Fault> Warnings => [.. warnings.Values];

    public IReadOnlyList<string> Hints => hints;

    /// <summary>Records a fault that can be worked round; repeats of a kind in a file are only counted.</summary>
    public void Warn(string kind, string file, int line, string problem, Remedy remedy, int count = 1) =>
        Add(new Fault(file, line, problem, remedy) { Kind = kind, Count = count });

    /// <summary>Does the same for a warning that was collected elsewhere.</summary>
    public void Add(Fault warning)
    {
        if (strict)
        {
            var remedy = new Remedy($"{warning.Remedy}; strict mode refuses this", "Strict");
            throw new InputException(new Fault(warning.File, warning.Line, warning.Problem, remedy));
        }
        Record(warning);
    }

    /// <summary>Warns of something about an output. The input is not at fault, so strict mode lets it pass.</summary>
    public void Notify(string kind, string file, string problem, Remedy remedy) =>
        Record(new Fault(file, 0, problem, remedy) { Kind = kind });

    private void Record(Fault warning)
    {
        lock (gate)
        {
            if (warnings.TryAdd((warning.Kind, warning.File), warning))
            {
                listener?.Invoke(warning);
            }
            else
            {
                warnings[(warning.Kind, warning.File)].Count += warning.Count;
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
