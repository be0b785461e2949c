namespace PoseGraph.Model;

/// <summary>The frame in which the translation residual of a 2D pose-to-pose edge is weighted.</summary>
internal enum ResidualFrame
{
    /// <summary>That of the measured pose, as in g2o.</summary>
    Local,

    /// <summary>That of the map, as in <c>EDGE_ODO</c> files.</summary>
    World,
}
