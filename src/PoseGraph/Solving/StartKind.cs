namespace PoseGraph;

/// <summary>Where the search begins.</summary>
public enum StartKind
{
    /// <summary>The solver chooses, and may go on from other starts.</summary>
    Auto,

    /// <summary>One linear solve gives the rotations, and another the positions.</summary>
    Chordal,

    /// <summary>The poses are chained along the odometry.</summary>
    Odometry,

    /// <summary>The search begins at the graph's own values: a file's vertices, or those given to a builder.</summary>
    File,
}
