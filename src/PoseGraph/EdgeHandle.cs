using PoseGraph.Online;

namespace PoseGraph;

/// <summary>Stands for an edge that was added to an <see cref="IncrementalOptimizer"/>.</summary>
public sealed class EdgeHandle
{
    internal EdgeHandle(Smoother owner, OnlineEdge edge)
    {
        Owner = owner;
        Edge = edge;
    }

    /// <summary>
    /// Whether the edge counted in the last update. It does not before its first update, once it is removed, or while a
    /// robust optimizer holds it back.
    /// </summary>
    public bool IsActive => Edge.Index >= 0;

    internal Smoother Owner { get; }

    internal OnlineEdge Edge { get; }
}
