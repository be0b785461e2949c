namespace PoseGraph.Input;

/// <summary>Something that is wrong with an input: where it is, and what to do about it.</summary>
public sealed class Fault
{
    internal Fault(string? file, int line, string problem, Remedy remedy)
    {
        File = file;
        Line = line;
        Problem = problem;
        Advice = remedy;
    }

    /// <summary>The name of the file, or null for a fault in an option.</summary>
    public string? File { get; }

    /// <summary>The line, counted from 1. It is 0 for a fault of the whole file.</summary>
    public int Line { get; }

    /// <summary>Says what is wrong.</summary>
    public string Problem { get; }

    /// <summary>Says what to do, or what was done to work round it.</summary>
    public string Remedy => Advice.Text;

    /// <summary>How often a fault of this kind occurs in the file. The other properties describe the first.</summary>
    public int Count { get; internal set; } = 1;

    internal Remedy Advice { get; }

    /// <summary>Warnings of one kind in one file are counted together.</summary>
    internal string Kind { get; init; } = "";

    /// <summary>Gives the fault as <c>file:line: problem; remedy</c>.</summary>
    public override string ToString() => Describe(Remedy);

    /// <summary>Gives the same with the caller's wording of the remedy.</summary>
    internal string Describe(string remedy)
    {
        string place = File is null ? "" : Line > 0 ? $"{File}:{Line}: " : $"{File}: ";
        string repeats = Count > 1 ? $" ({Count} times in all)" : "";
        return $"{place}{Problem}{(remedy is "" ? "" : "; ")}{remedy}{repeats}";
    }
}
