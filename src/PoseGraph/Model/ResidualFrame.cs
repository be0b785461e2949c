namespace PoseGraph;

/// <summary>The frame in which the translation residual of a 2D pose-to-pose edge is weighted.</summary>
public enum ResidualFrame
{
    /// <summary>It is the frame of the measured pose, as in g2o.</summary>
    Local,

    /// <summary>It is the frame of the map, as in <c>EDGE_ODO</c> files.</summary>
    World,
}
