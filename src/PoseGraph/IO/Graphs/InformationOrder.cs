namespace PoseGraph;

/// <summary>The order of the six numbers of a 2D pose-to-pose Ω in a file.</summary>
public enum InformationOrder
{
    /// <summary>The order is xx xy xθ yy yθ θθ.</summary>
    G2o,

    /// <summary>The order is xx xy yy θθ xθ yθ.</summary>
    Toro,
}
