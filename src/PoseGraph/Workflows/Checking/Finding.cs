using PoseGraph.Input;
using PoseGraph.Model;

namespace PoseGraph.Workflows.Checking;

/// <summary>What a finding is about. Users name these in scripts.</summary>
internal enum FindingKind
{
    ReadingWarnings,
    UnconnectedParts,
    OdometryGap,
    OdometryJump,
    Undetermined,
    DegreesForRadians,
    ReversedLoops,
    NegatedLoops,
    CovarianceForInformation,
    FalseOdometry,
    FalseLoops,
    FalsePriors,
    FoldedMap,
    Unproved,
    TightWeights,
    LooseWeights,
    UnbalancedWeights,
    WorstEdges,
}

internal enum Severity
{
    /// <summary>The file does not say what its author meant.</summary>
    Error,

    /// <summary>The file may not say what its author meant.</summary>
    Warning,

    /// <summary>It is worth knowing, and no fault.</summary>
    Note,
}

/// <summary>One suspect thing in a file.</summary>
/// <param name="Kind">It tells what is suspect.</param>
/// <param name="Severity">It tells how bad that is.</param>
/// <param name="Problem">It says what is wrong, with the evidence.</param>
/// <param name="Remedy">It says what to do.</param>
internal sealed record Finding(FindingKind Kind, Severity Severity, string Problem, string Remedy)
{
    private const int MostListed = 5;

    /// <summary>They are lines of the file, the most telling first. There are none for the whole file.</summary>
    public int[] Lines { get; init; } = [];

    /// <summary>
    /// Corrects a graph with the file's edges in the file's order. It is null if that takes a person.
    /// </summary>
    public Func<Graph, Graph>? Correction { get; init; }

    /// <summary>Lists the first few items, and counts the rest.</summary>
    public static string List<TItem>(IReadOnlyCollection<TItem> items) => string.Join(", ", items.Take(MostListed))
        + (items.Count > MostListed ? $" and {items.Count - MostListed} more" : "");

    /// <summary>Gives the ends of an edge in the file's ids, such as <c>0 to 12</c>.</summary>
    public static string EndsOf(Graph graph, int edge) =>
        $"{graph.PoseIds[graph.Relative.From[edge]]} to {graph.PoseIds[graph.Relative.To[edge]]}";

    public Fault In(string file) => new(file, Lines.FirstOrDefault(), Problem, Remedy);
}
