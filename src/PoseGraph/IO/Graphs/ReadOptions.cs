namespace PoseGraph.IO.Graphs;

/// <summary>What a user may say about a graph file.</summary>
/// <param name="SkipUnknown">Count records of unknown kinds instead of refusing them.</param>
/// <param name="InformationOrder">Null leaves it to each record's tag, and to what is valid.</param>
/// <param name="EdgesAreOptional">Accept a file of vertices alone, for work that solves nothing.</param>
/// <param name="Threads">Null for all. The graph does not depend on it.</param>
/// <param name="InDegrees">Take the angle of each 2D pose as degrees.</param>
/// <param name="Dialect">Null leaves it to what the numbers suggest.</param>
internal readonly record struct ReadOptions(
    bool SkipUnknown = false,
    InformationOrder? InformationOrder = null,
    bool EdgesAreOptional = false,
    int? Threads = null,
    bool InDegrees = false,
    Dialect? Dialect = null);
