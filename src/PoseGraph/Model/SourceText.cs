using System.Runtime.InteropServices;

namespace PoseGraph.Model;

/// <summary>
/// The text that a graph was read from. Copying an edge's line is far quicker than spelling it again.
/// </summary>
/// <param name="Text">The whole file.</param>
/// <param name="PoseIds">As read.</param>
/// <param name="Relative">As read.</param>
/// <param name="Lines">
/// For each relative edge, its line without the ending; empty unless g2o reads it as we did.
/// </param>
internal sealed record SourceText(ReadOnlyMemory<byte> Text, ulong[] PoseIds, EdgeSet Relative, Range[] Lines)
{
    /// <summary>A longer text is not kept: it would add a tenth to the peak memory, to save less of the time.</summary>
    public const int MostBytes = 8 << 20;

    /// <summary>Whether the lines still say what the graph's relative edges hold, apart from their weights.</summary>
    public bool Describes(Graph graph) =>
        Same(PoseIds, graph.PoseIds)
        && Same(Relative.From, graph.Relative.From)
        && Same(Relative.To, graph.Relative.To)
        && Same(Relative.Measurements, graph.Relative.Measurements)
        && Relative.Losses == graph.Relative.Losses;

    /// <summary>The line of an edge of a graph that this describes; empty if the edge must be spelled again.</summary>
    public Range LineOf(EdgeSet edges, int edge) =>
        edges.Information == Relative.Information
            || edges.InformationOf(edge).SequenceEqual(Relative.InformationOf(edge))
            ? Lines[edge]
            : default;

    private static bool Same<TValue>(TValue[] first, TValue[] second)
        where TValue : unmanaged =>
        first == second || MemoryMarshal.AsBytes(first.AsSpan()).SequenceEqual(MemoryMarshal.AsBytes(second.AsSpan()));
}
