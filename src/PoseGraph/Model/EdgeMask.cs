namespace PoseGraph.Model;

/// <summary>Names an edge by its place in <see cref="Graph.EdgeSets"/>. The pose-to-pose edges are set 0.</summary>
internal readonly record struct EdgeIndex(int Set, int Edge);

/// <summary>
/// Tells which edges of a graph are kept. It suits the same graph under any weights, and never changes.
/// </summary>
internal sealed class EdgeMask
{
    private readonly bool[][] isKept;

    private EdgeMask(bool[][] isKept) => this.isKept = isKept;

    /// <summary>There is an entry for each pose-to-pose edge. Nobody writes to it.</summary>
    public bool[] Relative => isKept[0];

    /// <summary>The edges that are not kept, rising.</summary>
    public IEnumerable<EdgeIndex> Excluded => isKept.SelectMany(
        (flags, set) =>
            Enumerable.Range(0, flags.Length).Where(edge => !flags[edge]).Select(edge => new EdgeIndex(set, edge)));

    public bool this[EdgeIndex index] => isKept[index.Set][index.Edge];

    public static EdgeMask All(Graph graph) =>
        new(Array.ConvertAll(graph.EdgeSets, edges => Enumerable.Repeat(true, edges.Count).ToArray()));

    /// <summary>Takes the array over, in place of <see cref="Relative"/>.</summary>
    public EdgeMask WithRelative(bool[] relative) => new([relative, .. isKept[1..]]);

    public EdgeMask With(IEnumerable<EdgeIndex> edges, bool kept)
    {
        bool[][] changed = Array.ConvertAll(isKept, flags => (bool[])flags.Clone());
        foreach (EdgeIndex index in edges)
        {
            changed[index.Set][index.Edge] = kept;
        }
        return new EdgeMask(changed);
    }

    /// <summary>Does the same for pose-to-pose edges.</summary>
    public EdgeMask With(IEnumerable<int> relative, bool kept) =>
        With(relative.Select(edge => new EdgeIndex(0, edge)), kept);

    /// <summary>Gives the graph with only the kept edges.</summary>
    public Graph ApplyTo(Graph graph) => graph.Keeping(Relative) with
    {
        OtherEdges = [.. graph.OtherEdges.Zip(isKept[1..], Subset).Where(edges => edges.Count > 0)],
    };

    private static EdgeSet Subset(EdgeSet edges, bool[] flags) =>
        flags.Contains(false) ? edges.Subset([.. Enumerable.Range(0, flags.Length).Where(edge => flags[edge])]) : edges;
}
