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
    TightWeights,
    LooseWeights,
    UnbalancedWeights,
    WorstEdges,
}

internal enum Severity
{
    /// <summary>The file does not say what its author meant.</summary>
    Error,

    /// <summary>It may not.</summary>
    Warning,

    /// <summary>Worth knowing, and no fault.</summary>
    Note,
}

/// <summary>One suspect thing in a file.</summary>
/// <param name="Kind">What.</param>
/// <param name="Severity">How bad.</param>
/// <param name="Problem">What is wrong, with the evidence.</param>
/// <param name="Remedy">What to do.</param>
internal sealed record Finding(FindingKind Kind, Severity Severity, string Problem, string Remedy)
{
    private const int MostListed = 5;

    /// <summary>Of the file, the most telling first. Empty if it is about the whole file.</summary>
    public int[] Lines { get; init; } = [];

    /// <summary>Corrects a graph with the file's edges in the file's order. Null if that takes a person.</summary>
    public Func<Graph, Graph>? Correction { get; init; }

    /// <summary>The first few, and a count of the rest.</summary>
    public static string List<TItem>(IReadOnlyCollection<TItem> items) => string.Join(", ", items.Take(MostListed))
        + (items.Count > MostListed ? $" and {items.Count - MostListed} more" : "");

    /// <summary>Such as <c>0 to 12</c>, in the file's ids.</summary>
    public static string EndsOf(Graph graph, int edge) =>
        $"{graph.PoseIds[graph.Relative.From[edge]]} to {graph.PoseIds[graph.Relative.To[edge]]}";

    public Fault In(string file) => new(file, Lines.FirstOrDefault(), Problem, Remedy);
}
