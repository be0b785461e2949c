namespace PoseGraph.Workflows.Generation;

/// <summary>Where a simulated robot drives.</summary>
internal enum World
{
    /// <summary>2D: one floor of corridors and rooms.</summary>
    Building,

    /// <summary>3D: storeys of aisles, joined by a spiral ramp.</summary>
    Garage,
}
