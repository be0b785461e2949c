using PoseGraph.Input;
using PoseGraph.IO.Graphs;

namespace PoseGraph;

/// <summary>What you may say about a graph file. The defaults suit nearly every file.</summary>
public sealed class GraphLoadOptions
{
    /// <summary>Whether records of unknown kinds are skipped with a warning, instead of refused.</summary>
    public bool SkipUnknown { get; init; }

    /// <summary>Null leaves the order to each record's tag, and to what is valid.</summary>
    public InformationOrder? InformationOrder { get; init; }

    /// <summary>Null tells iSAM's square roots from the other meanings of its tags by the numbers.</summary>
    public Dialect? Dialect { get; init; }

    /// <summary>Null uses every processor. The graph does not depend on it.</summary>
    public int? Threads { get; init; }

    /// <summary>
    /// It is told of the first fault of each kind that is worked round. It may throw to refuse the file.
    /// </summary>
    public Action<Fault>? OnWarning { get; init; }

    internal ReadOptions ToReadOptions() => Threads < 1
        ? throw new InputException("Threads is below 1", "leave it null for the default")
        : new(SkipUnknown, InformationOrder, Threads: Threads, Dialect: Dialect);
}
